import fc from 'fast-check';

const oneOf = <const T>(...values: T[]) => fc.constantFrom(...values);
const oneIn = (times: number) => fc.nat(times - 1).map((drawn) => drawn === 0);
/** Half the time undefined, and otherwise one of the values. */
const perhaps = <const T>(...values: T[]) => fc.option(oneOf(...values), { freq: 2, nil: undefined });

const OF_CUSTOMER = ['age', 'postalCode', 'newsletter', 'balance'] as const;
const OF_ORDER = ['rating', 'store', 'cashier', 'paymentMethod', 'paymentId', 'cost', 'shipped'] as const;

/** The ways in which exports of the same sales differ, each chosen without regard to the others. */
const choices = fc.record(
  {
    headers: oneOf('real', 'foreign', 'meaningless'),
    /** Picks among the names, languages and words of that kind. */
    wording: fc.nat(9999),
    layout: oneOf(
      'orders',
      'orders of one product',
      'lines with their own total',
      'lines with quantity and price only',
      'lines with the total repeated',
      'lines with the total on the first',
    ),
    discount: perhaps('amount', 'percent', 'share'),
    tax: oneIn(4),
    postage: oneIn(4),
    subtotal: oneIn(3),
    cents: oneIn(6),
    refunds: perhaps('negative rows', 'rows of a type', 'column', 'status'),
    failed: oneIn(3),
    flag: fc.oneof(oneOf(undefined), perhaps('test', 'deleted', 'chargeback')),
    flagWords: oneOf(['false', 'true'], ['0', '1'], ['N', 'Y']),
    customer: oneOf('number', 'code', 'email', 'name', 'split name', 'number and name', undefined),
    guests: fc.oneof(oneOf(undefined), perhaps('', 'guest')),
    orderId: oneOf('number', 'number', 'code', 'code', 'restarting daily', undefined),
    copies: oneIn(4),
    decoys: fc.subarray([...OF_CUSTOMER, ...OF_ORDER], { maxLength: 4 }),
    shuffled: oneIn(3),
    newestFirst: oneIn(4),
    delimiter: oneOf(',', ',', ';', '\t', '|'),
    money: oneOf('1234.50', '1234.50', '1234.5', '1234,50', '$1,234.50', '1.234,50 €'),
    time: oneOf(
      '2024-01-31',
      '2024-01-31 14:05:09',
      '2024-01-31T14:05:09Z',
      '31.01.2024',
      '1/31/2024 14:05',
      '31 Jan 2024',
    ),
    /** Where refunds are negative rows, their price is negative as well as their quantity. */
    negativePrices: oneIn(3),
    /** Where refunds are a column, it has only the partial ones, and a status has those in full. */
    fullRefundsByStatus: oneIn(3),
    /** A spreadsheet has spoiled a few values in the decoys. */
    spoiled: oneIn(5),
  },
  { noNullPrototype: true },
);

export type Dialect = typeof choices extends fc.Arbitrary<infer Choices> ? Choices : never;

export function hasLines({ layout }: Dialect) {
  return layout.startsWith('lines');
}

/** Whether the total stands for a whole order of several rows. */
export function sharesTotal({ layout }: Dialect) {
  return layout === 'lines with the total repeated' || layout === 'lines with the total on the first';
}

/** Takes back the choices that contradict others, or that leave a file which nobody could read or ask about. */
function coherent(chosen: Dialect): Dialect {
  const dialect = { ...chosen };
  // Tax and postage are charged on a total, and postage once for an order.
  if (dialect.layout === 'lines with quantity and price only') dialect.tax = false;
  if (hasLines(dialect) && !sharesTotal(dialect)) dialect.postage = false;
  const hasChain = dialect.tax || dialect.postage || dialect.discount !== undefined;
  if (!hasChain || dialect.layout === 'lines with quantity and price only') dialect.subtotal = false;
  // With no products to multiply, only the subtotal shows how the parts make the total.
  if (hasChain && dialect.layout === 'orders') dialect.subtotal = true;
  if (sharesTotal(dialect)) dialect.orderId ??= 'number';
  // Only its header can say that 1999 is in cents.
  if (dialect.headers !== 'real') dialect.cents = false;
  // A row is known for a copy by an id of its own. Rows that merely look alike are sales.
  if (hasLines(dialect) || !dialect.orderId || dialect.orderId === 'restarting daily') dialect.copies = false;
  if (dialect.refunds !== 'column') dialect.fullRefundsByStatus = false;
  if (!dialect.customer) dialect.decoys = dialect.decoys.filter((decoy) => !OF_CUSTOMER.some((own) => own === decoy));
  if (!dialect.customer) dialect.guests = undefined;
  return dialect;
}

export function dialectOf(seed: number): Dialect {
  return fc.sample(fc.noBias(choices.map(coherent)), { seed, numRuns: 1 })[0];
}
