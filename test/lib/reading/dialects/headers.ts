import type { Dialect } from './dialect.js';

/** For each field, its names in English exports, and then in German, Spanish, Polish, Turkish and Finnish. */
const NAMES = {
  order: [
    'Order ID|Invoice No|Receipt Number|Transaction ID|Order Ref',
    'Bestellnummer|Pedido|Nr zamówienia|Sipariş No|Tilausnumero',
  ],
  time: ['Order Date|Date|Created At|Purchased On|Txn Date', 'Datum|Fecha|Data|Tarih|Päivämäärä'],
  customer: [
    'Customer ID|Client No|Cust|Buyer ID|Member ID|User ID',
    'Kundennummer|Cliente|Nr klienta|Müşteri No|Asiakasnumero',
  ],
  email: ['Email|Customer Email|Buyer Email', 'E-Mail|Correo|Adres e-mail|E-posta|Sähköposti'],
  name: ['Customer Name|Customer|Billing Name|Client', 'Kundenname|Nombre del cliente|Nabywca|Müşteri Adı|Asiakas'],
  firstName: ['First Name|Billing First Name|Given Name', 'Vorname|Nombre|Imię|Ad|Etunimi'],
  lastName: ['Last Name|Billing Last Name|Surname', 'Nachname|Apellido|Nazwisko|Soyad|Sukunimi'],
  product: ['Product|Item|SKU|Description', 'Artikel|Producto|Towar|Ürün|Tuote'],
  quantity: ['Quantity|Qty|Units|Units Sold', 'Menge|Cantidad|Ilość|Adet|Määrä'],
  price: ['Unit Price|Price|Item Price|Price Each|Rate', 'Einzelpreis|Precio unitario|Cena|Birim Fiyat|Yksikköhinta'],
  subtotal: ['Subtotal|Goods Value|Items Subtotal', 'Zwischensumme|Subtotal|Wartość towarów|Ara Toplam|Välisumma'],
  discount: ['Discount|Discount Amount|Promo Savings', 'Rabatt|Descuento|Rabat|İndirim|Alennus'],
  discountRate: ['Discount|Discount Rate|Disc Pct', 'Rabattsatz|Descuento|Rabat|İndirim Oranı|Alennus'],
  tax: ['Tax|VAT|Sales Tax|Tax Amount', 'MwSt|IVA|Podatek|KDV|ALV'],
  postage: ['Shipping|Postage|Delivery Fee|Freight', 'Versand|Envío|Dostawa|Kargo|Toimituskulut'],
  total: [
    'Total|Order Total|Grand Total|Amount|Amount Paid',
    'Gesamtbetrag|Importe total|Do zapłaty|Toplam Tutar|Yhteensä',
  ],
  lineTotal: ['Line Total|Amount|Sales|Total|Ext Price', 'Betrag|Importe|Wartość|Tutar|Summa'],
  refund: ['Refunded Amount|Refund|Amount Refunded', 'Erstattet|Reembolso|Kwota zwrotu|İade Tutarı|Hyvitetty'],
  status: ['Status|Payment Status|Order Status|State', 'Status|Estado|Stan|Durum|Tila'],
  type: ['Type|Transaction Type|Kind', 'Belegart|Tipo|Rodzaj|İşlem Türü|Tyyppi'],
  test: ['Is Test|Test|Test Order', 'Testbestellung|Es prueba|Testowe|Deneme|Testitilaus'],
  deleted: ['Is Deleted|Deleted|Voided', 'Gelöscht|Eliminado|Usunięte|Silindi|Poistettu'],
  chargeback: [
    'Chargeback|Is Chargeback|Charged Back',
    'Rückbuchung|Contracargo|Obciążenie zwrotne|Ters İbraz|Takaisinperintä',
  ],
  age: ['Age|Customer Age', 'Alter|Edad|Wiek|Yaş|Ikä'],
  postalCode: ['Zip|Postal Code|Billing Zip', 'PLZ|Código postal|Kod pocztowy|Posta Kodu|Postinumero'],
  newsletter: ['Newsletter|Accepts Marketing', 'Newsletter|Boletín|Zgoda marketingowa|Bülten|Uutiskirje'],
  balance: ['Balance|Account Balance|Store Credit Left', 'Kontostand|Saldo|Saldo|Bakiye|Saldo'],
  rating: ['Rating|Review Score|Stars', 'Bewertung|Valoración|Ocena|Puan|Arvosana'],
  store: ['Store|Branch|Location', 'Filiale|Tienda|Sklep|Mağaza|Myymälä'],
  cashier: ['Cashier|Sales Rep|Staff Name', 'Verkäufer|Vendedor|Kasjer|Kasiyer|Myyjä'],
  paymentMethod: ['Payment Method|Tender|Paid With', 'Zahlungsart|Forma de pago|Płatność|Ödeme Şekli|Maksutapa'],
  paymentId: ['Payment ID|Payment Type ID', 'Zahlart-ID|ID de pago|ID płatności|Ödeme Kodu|Maksukoodi'],
  cost: ['Cost|COGS|Cost of Goods', 'Einkaufspreis|Coste|Koszt|Maliyet|Ostohinta'],
  shipped: [
    'Ship Date|Shipped At|Delivery Date',
    'Lieferdatum|Fecha de envío|Data wysyłki|Teslim Tarihi|Toimituspäivä',
  ],
};

/** The values of a status or a type, laid out like the names. */
const WORDS = {
  paid: ['paid|Completed|succeeded|Delivered', 'bezahlt|pagado|opłacone|ödendi|maksettu'],
  failed: ['failed|Cancelled|declined|Canceled', 'storniert|cancelado|anulowane|iptal|peruttu'],
  refunded: ['refunded|Refunded|refunded|Returned', 'erstattet|reembolsado|zwrócone|iade edildi|hyvitetty'],
  sale: ['sale|Payment|Invoice', 'Rechnung|venta|sprzedaż|satış|myynti'],
  refund: ['refund|Refund|Credit Note', 'Gutschrift|devolución|zwrot|iade|palautus'],
};

export type Field = keyof typeof NAMES;

const SPELLINGS = [
  (name: string) => name,
  (name: string) => name.toLowerCase().replaceAll(' ', '_'),
  (name: string) => name.replaceAll(' ', ''),
  (name: string) => name.toUpperCase().replaceAll(' ', '_'),
];

/** Undefined stands for a file with no line of headers. */
const MEANINGLESS = [
  (at: number) => `col${at + 1}`,
  (at: number) => String.fromCharCode(65 + at),
  (at: number) => `x${((at + 3) * 7919).toString(36)}`,
  undefined,
];

function nth(alternatives: string, turn: number) {
  const all = alternatives.split('|');
  return all[turn % all.length];
}

export function wordFor(meaning: keyof typeof WORDS, { headers, wording }: Dialect) {
  return nth(WORDS[meaning][headers === 'foreign' ? 1 : 0], wording);
}

export function headersOf(fields: Field[], moneyFields: Field[], { headers, wording, cents }: Dialect) {
  if (headers === 'foreign') return fields.map((field) => nth(NAMES[field][1], wording));
  if (headers === 'meaningless') {
    const nameAt = MEANINGLESS[wording % MEANINGLESS.length];
    return nameAt && fields.map((_, at) => nameAt(at));
  }
  return fields.map((field, at) => {
    const name = nth(NAMES[field][0], Math.floor(wording / (at + 2)));
    return SPELLINGS[wording % SPELLINGS.length](cents && moneyFields.includes(field) ? `${name} Cents` : name);
  });
}
