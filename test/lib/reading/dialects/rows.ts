import { type Dialect, hasLines, sharesTotal } from './dialect.js';
import { type Field, wordFor } from './headers.js';
import { DAY, type Fate, type Line, type Order } from './ledger.js';

/** Money is in cents. */
export type Row = Partial<Record<Field, string | number | Date>>;

/** An order or a credit note as the export has it, with what it truly adds to the revenue. */
export interface Entry {
  rows: Row[];
  revenue: number;
  revenueBeforeTax: number;
}

type Document = Order & { isCreditNote?: boolean };

const TAX_RATE = 0.19;
const SPOIL_EVERY = 90;

export function entriesOf(ledger: Order[], dialect: Dialect): Entry[] {
  const documents = withCreditNotes(
    ledger.map((order) => ({
      ...order,
      fate: shows(order.fate, dialect) ? order.fate : 'paid',
      lines: dialect.layout === 'orders of one product' ? order.lines.slice(0, 1) : order.lines,
    })),
    dialect,
  );
  return documents.map((document, at) => {
    const head = { order: idOf(documents, at, dialect), time: document.time, ...buyerOf(document, dialect) };
    const tail = { ...stateOf(document, dialect), ...decoysOf(document, at, dialect) };
    const isChargedByLine = hasLines(dialect) && !sharesTotal(dialect);
    const groups = isChargedByLine ? document.lines.map((line) => [line]) : [document.lines];
    const parts = groups.map((lines) => charged(document, lines, dialect));
    return {
      rows: parts.flatMap(({ rows }) => rows.map((row) => ({ ...head, ...row, ...tail }))),
      revenue: sum(parts.map(({ revenue }) => revenue)),
      revenueBeforeTax: sum(parts.map(({ revenueBeforeTax }) => revenueBeforeTax)),
    };
  });
}

export function sum(values: number[]) {
  return values.reduce((total, value) => total + value, 0);
}

function shows(fate: Fate, { refunds, failed, flag }: Dialect) {
  return fate === flag || (fate === 'failed' && failed) || (fate === 'refunded' && refunds !== undefined);
}

/** Where refunds are rows, a refunded order stays paid and a credit note follows it. */
function withCreditNotes(orders: Order[], { refunds }: Dialect): Document[] {
  if (refunds !== 'negative rows' && refunds !== 'rows of a type') return orders;
  const documents = orders.flatMap((order): Document[] => {
    if (order.fate !== 'refunded') return [order];
    const paid: Order = { ...order, fate: 'paid' };
    return [paid, { ...paid, isCreditNote: true, time: new Date(order.time.getTime() + 3 * DAY) }];
  });
  return documents.sort((a, b) => a.time.getTime() - b.time.getTime());
}

function idOf(documents: Document[], at: number, { orderId }: Dialect) {
  if (orderId !== 'restarting daily') return orderId && { number: `${50_001 + at}`, code: `SO-${7001 + at}` }[orderId];
  const dayOf = ({ time }: Document) => Math.floor(time.getTime() / DAY);
  return `${1 + at - documents.findIndex((other) => dayOf(other) === dayOf(documents[at]))}`;
}

function buyerOf({ customer: { number, firstName, lastName }, isGuest }: Order, { customer, guests }: Dialect): Row {
  if (!customer) return {};
  const name = `${firstName} ${lastName}`;
  const known = {
    number: { customer: `${number}` },
    code: { customer: `C${number.toString(36).toUpperCase()}X` },
    email: { email: `${firstName}.${lastName}@example.com`.toLowerCase() },
    name: { name },
    'split name': { firstName, lastName },
    'number and name': { customer: `${number}`, name },
  }[customer];
  if (!isGuest || guests === undefined) return known;
  return Object.fromEntries(Object.keys(known).map((field, at) => [field, at === 0 ? guests : '']));
}

/** The rows of these lines, with one chain from their prices to a total. */
function charged(document: Document, lines: Line[], dialect: Dialect): Entry {
  const { fate, isCreditNote, discountPercent } = document;
  const hasTotal = dialect.layout !== 'lines with quantity and price only';
  const subtotal = sum(lines.map(({ product, quantity }) => product.price * quantity));
  const exactDiscount = dialect.discount ? (subtotal * discountPercent) / 100 : 0;
  // A rate with no total beside it is never rounded, since no column holds what it comes to.
  const discount = hasTotal || dialect.discount === 'amount' ? Math.round(exactDiscount) : exactDiscount;
  const tax = dialect.tax ? Math.round((subtotal - discount) * TAX_RATE) : 0;
  const postage = dialect.postage ? document.postage : 0;
  const total = subtotal - discount + tax + postage;
  const refund =
    fate === 'refunded' && !isRefundedByStatus(document, dialect) ? Math.round(total * document.refundedShare) : 0;

  const sign = isCreditNote && dialect.refunds === 'negative rows' ? -1 : 1;
  const charges: Row = {
    ...(dialect.subtotal && { subtotal: sign * subtotal }),
    ...(dialect.discount === 'amount' && { discount: sign * discount }),
    ...(dialect.discount === 'percent' && { discountRate: `${discountPercent}` }),
    ...(dialect.discount === 'share' && { discountRate: discountPercent / 100 }),
    ...(dialect.tax && { tax: sign * tax }),
    ...(dialect.postage && { postage: sign * postage }),
    ...(hasTotal && { [dialect.layout === 'lines with their own total' ? 'lineTotal' : 'total']: sign * total }),
    ...(dialect.refunds === 'column' && { refund }),
  };
  const costOf = (cost: number) => dialect.decoys.includes('cost') && { cost };
  const rows =
    dialect.layout === 'orders'
      ? [{ ...charges, ...costOf(sign * sum(lines.map(({ product, quantity }) => product.cost * quantity))) }]
      : lines.map(({ product, quantity }, at) => ({
          product: dialect.wording % 3 === 0 ? product.code : product.name,
          quantity: `${sign * quantity}`,
          price: (dialect.negativePrices ? sign : 1) * product.price,
          ...costOf(product.cost),
          ...((at === 0 || dialect.layout !== 'lines with the total on the first') && charges),
        }));

  const weight = isCreditNote ? -1 : Number(fate === 'paid' || refund > 0);
  return { rows, revenue: weight * (total - refund), revenueBeforeTax: weight * (total - tax - refund) };
}

function isRefundedByStatus({ fate, refundedShare }: Order, { refunds, fullRefundsByStatus }: Dialect) {
  return fate === 'refunded' && (refunds === 'status' || (fullRefundsByStatus && refundedShare === 1));
}

function stateOf(document: Document, dialect: Dialect): Row {
  const { fate, isCreditNote } = document;
  const { refunds, fullRefundsByStatus, failed, flag, flagWords } = dialect;
  const unlessRefunded = fate === 'failed' ? 'failed' : 'paid';
  const status = isRefundedByStatus(document, dialect) ? 'refunded' : unlessRefunded;
  return {
    ...((failed || refunds === 'status' || fullRefundsByStatus) && { status: wordFor(status, dialect) }),
    ...(refunds === 'rows of a type' && { type: wordFor(isCreditNote ? 'refund' : 'sale', dialect) }),
    ...(flag && { [flag]: flagWords[Number(fate === flag)] }),
  };
}

/** Columns that have no part in the revenue, but look like an amount, an id, a time or a flag. */
function decoysOf(order: Order, at: number, { decoys, flagWords, guests, spoiled }: Dialect): Row {
  const { customer, store, cashier, paymentMethod } = order;
  const ifKnown = (value: string | number) => (order.isGuest && guests !== undefined ? '' : value);
  const all: Row = {
    age: ifKnown(`${customer.age}`),
    postalCode: ifKnown(`${customer.postalCode}`),
    newsletter: ifKnown(flagWords[Number(customer.hasNewsletter)]),
    balance: ifKnown((customer.number * 7919 + at * 104_729) % 90_000),
    rating: `${order.rating}`,
    store,
    cashier,
    paymentMethod,
    paymentId: `${1 + ['card', 'cash', 'paypal', 'transfer'].indexOf(paymentMethod)}`,
    shipped: new Date(order.time.getTime() + (1 + (at % 4)) * DAY),
  };
  const isSpoiled = spoiled && at % SPOIL_EVERY === SPOIL_EVERY - 1;
  return Object.fromEntries(
    decoys.flatMap((decoy) => (decoy in all ? [[decoy, isSpoiled ? '#REF!' : all[decoy]]] : [])),
  );
}
