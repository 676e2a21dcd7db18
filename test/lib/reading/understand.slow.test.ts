import { expect, it } from 'vitest';
import { runRecipe, temporaryFile } from '../../support/pipeline.js';

const day = (index: number) => new Date(Date.UTC(2024, 0, 1 + 3 * index)).toISOString().slice(0, 10);
const lines = (header: string, count: number, row: (i: number) => unknown[] | unknown[][]) =>
  [
    header,
    ...Array.from({ length: count }, (_, i) => row(i)).flatMap((rows) => (Array.isArray(rows[0]) ? rows : [rows])),
  ]
    .map((cells) => (Array.isArray(cells) ? cells.join() : cells))
    .join('\n');
/** Twenty orders of ten customers, worth 10 to 29: 390 in all. */
const orders = (
  header: string,
  row: (order: { id: number; who: string; when: string; worth: number; i: number }) => unknown[],
) => lines(header, 20, (i) => row({ id: 1000 + i, who: `c${i % 10}`, when: day(i), worth: 10 + i, i }));
const plain = (header: string) => orders(header, ({ id, who, when, worth }) => [id, who, when, worth]);
const withStatus = (header: string, [paid, unpaid, refunded]: string[]) =>
  orders(header, ({ id, who, when, worth, i }) => [id, who, when, worth, [unpaid, refunded][i] ?? paid]);

const ALL = { customers: 10, orders: 20, net: 390 };
const LESS_TWO = { customers: 10, orders: 19, net: 369 };
const QUICK = { segments: null, queries: null, cohorts: null, rfm: null, lifetimeValue: null, models: null };

function run(content: string, draft = {}, set = {}) {
  return runRecipe({ input: temporaryFile('export.csv', content), draft, set: { ...QUICK, ...set } });
}

it.each([
  [
    'Vietnamese',
    withStatus('Mã đơn hàng,Mã khách hàng,Ngày đặt hàng,Tổng tiền,Trạng thái', [
      'Hoàn thành',
      'Đã hủy',
      'Đã hoàn tiền',
    ]),
    LESS_TWO,
  ],
  [
    'German',
    withStatus('Bestell-Nr.,Kunden-Nr.,Bestelldatum,Umsatz (€),Status', ['bezahlt', 'storniert', 'erstattet']),
    LESS_TWO,
  ],
  [
    'French',
    withStatus('N° commande,id_client,Date de commande,Montant TTC,Statut', ['Payée', 'Annulée', 'Remboursée']),
    LESS_TWO,
  ],
  ['Spanish', withStatus('Pedido,Cliente,Fecha,Importe,Estado', ['Pagado', 'Cancelado', 'Reembolsado']), LESS_TWO],
  [
    'Portuguese',
    withStatus('Número do pedido,CPF,Data da compra,Valor total,Situação', ['Pago', 'Cancelado', 'Estornado']),
    LESS_TWO,
  ],
  ['Japanese', withStatus('注文番号,顧客ID,注文日,合計金額,ステータス', ['完了', 'キャンセル', '返金済み']), LESS_TWO],
  [
    'Korean',
    withStatus('주문번호,회원번호,주문일자,결제금액,주문상태', ['결제완료', '주문취소', '환불완료']),
    LESS_TWO,
  ],
  [
    'WooCommerce',
    withStatus('order_id,billing_email,order_date,order_total,status', ['wc-completed', 'wc-pending', 'wc-refunded']),
    LESS_TWO,
  ],
  [
    'a status column with an unusual name',
    withStatus('invoice,client,day,sales,outcome', ['Paid', 'Declined', 'Refunded']),
    LESS_TWO,
  ],
  ['names that only contain the usual words', plain('web_order_no,crm_customer_key,booked_date,basket_revenue'), ALL],
  [
    'an order id that only its values show',
    orders('voucher,customer,date,what,total', ({ id, who, when, worth }) =>
      ['a', 'b'].map((item) => [`v${id}`, who, when, item, worth]),
    ),
    ALL,
  ],
  [
    'a repeated total and no order id',
    orders('customer,date,item,order_total', ({ who, when, worth }) =>
      ['a', 'b'].map((item) => [who, when, item, worth]),
    ),
    ALL,
  ],
  [
    'an order id that a spreadsheet has shortened',
    orders('basket_id,customer,date,amount', ({ id, who, when, worth, i }) =>
      [1, worth - 1].map((part) => [i ? id : '4.0128e+10', who, when, part]),
    ),
    ALL,
  ],
  ['a column called customer', plain('order_id,customer,date,amount'), ALL],
  [
    'guests without an id but with an address',
    orders('order_id,customer_id,email,date,total', ({ id, who, when, worth, i }) => [
      id,
      i % 10 < 5 ? 0 : 7 + (i % 10),
      `${who}@x.org`,
      when,
      worth,
    ]),
    ALL,
  ],
  [
    'a real customer 0',
    orders('order_id,customer_id,date,total', ({ id, when, worth, i }) => [id, i % 10, when, worth]),
    ALL,
  ],
  [
    'walk-in customers',
    orders('order_id,customer,date,total', ({ id, who, when, worth, i }) => [id, i < 2 ? 'Walk-in' : who, when, worth]),
    { customers: 10, orders: 18, net: 369 },
  ],
  [
    'a total that is repeated under a plain name',
    orders('order_id,customer_id,date,item,amount', ({ id, who, when, worth }) =>
      ['a', 'b'].map((item) => [id, who, when, item, worth]),
    ),
    ALL,
  ],
  [
    'equal lines whose price times quantity is their amount',
    orders('order_id,customer_id,date,item,qty,price,total', ({ id, who, when, worth }) =>
      ['a', 'b'].map((item) => [id, who, when, item, 2, worth / 4, worth / 2]),
    ),
    ALL,
  ],
  [
    'the customer, date and status on the first line only',
    orders('order_id,email,date,status,qty,price', ({ id, who, when, worth, i }) => [
      [id, `${who}@x.org`, when, ['voided', 'refunded'][i] ?? 'paid', 1, worth - 4],
      [id, '', '', '', 2, 2],
    ]),
    LESS_TWO,
  ],
  [
    "Amazon's price of a whole line",
    orders(
      'order-id,purchase-date,buyer-email,sku,quantity-purchased,currency,item-price,item-tax,shipping-price',
      ({ id, who, when, worth, i }) => [`1-${id}`, when, `${who}@x.org`, `s${i}`, 1 + (i % 3), 'USD', worth, 1, 3],
    ),
    ALL,
  ],
  [
    'a discount as a share',
    orders('OrderID,CustomerID,OrderDate,UnitPrice,Quantity,Discount', ({ id, who, when, worth }) => [
      id,
      who,
      when,
      worth,
      2,
      0.5,
    ]),
    ALL,
  ],
  [
    "Square's sales, and a refund as an event",
    `${orders(
      'Date,Time,Gross Sales,Discounts,Net Sales,Tax,Total Collected,Fees,Transaction ID,Event Type,Customer ID',
      ({ id, who, when, worth }) => [
        when,
        '10:15:00',
        `$${worth + 1}.00`,
        '-$1.00',
        `$${worth}.00`,
        '$2.00',
        `$${worth + 2}.00`,
        '-$0.50',
        `t${id}`,
        'Payment',
        who,
      ],
    )}\n2024-03-01,09:00:00,-$11.00,$1.00,-$10.00,-$2.00,-$12.00,$0.50,t1000,Refund,c0`,
    { ...ALL, net: 380 },
  ],
  [
    "PayPal's withdrawals, and a refund that is both a status and a row",
    `${orders(
      'Date,Name,Type,Status,Currency,Gross,Fee,Net,From Email Address,Transaction ID',
      ({ id, who, when, worth, i }) => [
        when,
        who,
        'Website Payment',
        i === 0 ? 'Refunded' : 'Completed',
        'USD',
        worth,
        -1,
        worth - 1,
        `${who}@x.org`,
        `T${id}`,
      ],
    )}\n2024-03-01,c0,Payment Refund,Completed,USD,-10,1,-9,c0@x.org,T1\n2024-03-02,,General Withdrawal,Completed,USD,-300,0,-300,shop@x.org,T2`,
    { ...ALL, net: 380 },
  ],
  [
    'refunds with positive amounts and a type',
    `${orders('transaction_id,user_id,date,amount,type', ({ id, who, when, worth }) => [id, who, when, worth, 'sale'])}\n2000,c1,2024-03-01,7,refund`,
    { ...ALL, net: 383 },
  ],
  [
    "the cents of Stripe's API",
    orders('id,customer,created,amount,amount_refunded,currency,status', ({ id, who, when, worth, i }) => [
      `ch_${id}`,
      `cus_${who}`,
      Date.parse(when) / 1000,
      100 * worth,
      i === 0 ? 250 : 0,
      'usd',
      'succeeded',
    ]),
    { ...ALL, net: 387.5 },
  ],
  [
    'an amount in several currencies beside one in dollars',
    orders('order_id,customer_id,date,amount,currency,amount_usd', ({ id, who, when, worth, i }) => [
      id,
      who,
      when,
      i % 2 ? 150 * worth : worth,
      i % 2 ? 'JPY' : 'USD',
      worth,
    ]),
    ALL,
  ],
  [
    'a log in which a basket has a value too',
    `${orders('user_id,event_time,event_type,revenue', ({ who, when, worth }) => ['add_to_cart', 'purchase'].map((event) => [who, when, event, worth]))}\nlooker,2024-01-05,view,`,
    { ...ALL, customers: 11 },
  ],
  [
    'a date of signing up before the date of the order',
    orders('customer_id,created_at,visited_on,amount', ({ who, when, worth, i }) => [
      who,
      day(-50 - (i % 10)),
      when,
      worth,
    ]),
    ALL,
  ],
  [
    'columns with no names but a product among them',
    orders('customer,day,a,b,c', ({ who, when, worth, i }) => [who, when, 2 ** (i % 3), worth / 2 ** (i % 3), worth]),
    ALL,
  ],
  [
    'an order for each customer',
    orders('order_id,customer_id,date,total', ({ id, when, worth, i }) => [id, `c${i}`, when, worth]),
    { ...ALL, customers: 20 },
  ],
])('understands an export with %s', async (_, content, expected) => {
  const { result } = await run(content);
  expect({ customers: result.entities, orders: result.sales?.orders, net: result.sales?.net }).toEqual(expected);
  expect(result.input.period.to >= day(19)).toBe(true);
  expect(result.warnings.map(({ code }) => code)).not.toContain('mixed-currency');
  expect(result.warnings.map(({ code }) => code)).not.toContain('features-not-per-entity');
});

const TWO_CURRENCIES = orders('order_id,customer_id,date,amount,currency', ({ id, who, when, worth, i }) => [
  id,
  who,
  when,
  i % 2 ? 2 * worth : worth,
  i % 2 ? 'nzd' : 'EUR',
]);

it.each([
  {
    doubt: 'two amounts',
    content: orders('order_id,customer_id,date,amount,revenue', ({ id, who, when, worth }) => [
      id,
      who,
      when,
      worth,
      worth - 1,
    ]),
    message: /is amount .*revenue 390.*--amount amount.*is revenue .*revenue 370.*--amount revenue/s,
    draft: { amount: 'amount' },
  },
  {
    doubt: 'a few orders with equal lines',
    content: orders('order_id,customer_id,date,item,amount', ({ id, who, when, worth, i }) =>
      (i < 2 ? ['a', 'b'] : ['a']).map((item) => [id, who, when, item, worth]),
    ),
    message: /summed over the rows: revenue 411.*once per order: revenue 390.*--total amount/s,
    draft: { total: 'amount' },
  },
  {
    doubt: 'an amount that may be a quantity',
    content: orders('order_id,customer_id,date,amount,price', ({ id, who, when, worth }) => [
      id,
      who,
      when,
      2,
      worth / 2,
    ]),
    message: /is amount .*revenue 40,.*is amount × price.*revenue 390/s,
    draft: { amount: 'amount * price' },
  },
  {
    doubt: 'two currencies',
    content: TWO_CURRENCIES,
    message: /several currencies \(EUR and NZD\).*sales\.rates/,
    set: { 'sales.rates': { EUR: 1, NZD: 0.5 } },
  },
  {
    doubt: 'two signs',
    content: orders('order_id,customer_id,date,amount', ({ id, who, when, worth, i }) => [
      id,
      who,
      when,
      i % 2 ? `£${worth / 2}` : `$${worth}`,
    ]),
    message: /several currencies \(\$ and £\).*input\.columns\.amount\.rates/,
    set: { 'input.columns.amount.rates': { $: 1, '£': 2 } },
  },
])('stops on $doubt, and runs once told', async ({ content, message, draft, set }) => {
  await expect(run(content)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  expect((await run(content, draft, set)).result.sales.net).toBe(390);
});

it.each([
  ['time', lines('order_id,customer_id,total', 20, (i) => [i, `c${i % 10}`, 5]), /No time was found.*--time/],
  [
    'money',
    lines('customer_id,date,postal_code', 20, (i) => [`c${i % 10}`, day(i), 90_000 + i]),
    /No money was found.*--amount/,
  ],
  [
    'customer',
    lines('order_id,date,total', 20, (i) => [i, day(i), 5]),
    /^20 orders.*Revenue 100.*says who bought.*--id/s,
  ],
])('says so when it finds no %s', async (_, content, message) => {
  expect((await run(content)).result.understood.join('\n')).toMatch(message);
});

it('lets a flag overrule each guess', async () => {
  const content = orders(
    'order_id,customer_id,date,amount,status,refund,basket,card,seen,due',
    ({ id, who, when, worth, i }) => [id, who, when, 1, 'failed', 1, i >> 1, `k${(i >> 1) % 5}`, day(i + 100), worth],
  );
  const { result } = await run(content, {
    id: 'card',
    time: 'seen',
    order: 'basket',
    amount: 'due * 2',
    status: 'none',
    refund: 'none',
  });
  expect([result.entities, result.sales.orders, result.sales.net, result.input.period.to.slice(0, 10)]).toEqual([
    5,
    10,
    780,
    day(119),
  ]);
  expect((await run(content, { rows: true })).result.entities).toBe(20);
});

it('gives value and RFM for a table of customers with their totals', async () => {
  const content = lines('Customer ID,Total Spent,Total Orders,Last Order Date', 40, (i) => [
    `c${i}`,
    10 * i,
    1 + (i % 7),
    day(i),
  ]);
  const { result, customers } = await runRecipe({ input: temporaryFile('customers.csv', content) });
  expect([result.entities, result.sales, result.run.recipe.value]).toEqual([40, undefined, 'Total Spent']);
  expect((await customers()).at(-1)).toMatchObject({ 'Customer ID': 'c39', recency: 0, r_score: 5, m_score: 5 });
});

it.each(['14:05', '2:05 PM', '14:05:09.250', '14:05:09Z'])(
  'joins a date with a time of day such as %s',
  async (clock) => {
    const content = orders('order_id,customer_id,date,time,total', ({ id, who, when, worth }) => [
      id,
      who,
      when,
      clock,
      worth,
    ]);
    const { result } = await run(content);
    expect(result.input.period?.from).toMatch(/^2024-01-01 14:05/);
  },
);
