import { expect, it } from 'vitest';
import { sum } from '../../../../lib/core/sum.js';
import { Random } from '../../../../lib/ml/random.js';
import { runShop } from './shop.js';

const HEADER = 'line,id,customer,day,type,status,money,currency,line_refund,order_refund';
const RATES = { USD: 1, EUR: 1.5 };

/** Each seed's bits choose a dialect, so that the seeds below have every pair of choices. */
function dialectOf(seed: number) {
  const [hasEntity, isTotal, hasRates, hasCopies, hasPositiveRefunds] = [0, 1, 2, 3, 4].map(
    (bit) => (seed >> bit) % 2 === 1,
  );
  const money = hasPositiveRefunds ? "CASE WHEN type = 'refund' THEN -abs(money) ELSE money END" : 'money';
  const recipe = {
    entity: hasEntity ? 'customer' : undefined,
    features: undefined,
    ...(hasEntity && { features: 'SELECT customer, count(*) AS n FROM purchases GROUP BY ALL' }),
    input: { maxRejectedShare: 0.5, columns: { money: 'number' }, copies: hasCopies ? { key: ['line'] } : undefined },
    // The rule for guests comes first, and must not make revenue of their failed payments.
    drop: { ...(hasEntity && { guest: "customer IS NULL OR customer = 'walk-in'" }), unpaid: "status = 'failed'" },
    sales: {
      order: 'id',
      [isTotal ? 'total' : 'amount']: money,
      refund: 'line_refund',
      orderRefund: 'order_refund',
      where: "type <> 'view'",
      ...(hasRates && { currency: 'currency', rates: RATES }),
    },
  };
  return { hasEntity, isTotal, hasRates, hasCopies, hasPositiveRefunds, recipe };
}

/** A shuffled export, and what is true of it in cents. */
function shopOf(seed: number) {
  const { hasEntity, isTotal, hasRates, hasCopies, hasPositiveRefunds, recipe } = dialectOf(seed);
  const random = new Random(seed);
  const below = (count: number) => Math.floor(random.next() * count);
  const truth = { file: 0, revenue: 0, known: 0, orders: 0, unpaid: 0, copies: 0, unreadable: 0, views: 0, refunds: 0 };
  const rows: string[] = [];
  for (let id = 0; id < 150; id++) {
    const customer = ['', 'walk-in'][below(8)] ?? `c${below(40)}`;
    const day = `2024-0${1 + below(9)}-1${below(9)}`;
    const type = ['refund', 'view'][below(8)] ?? 'sale';
    const status = below(8) === 0 ? 'failed' : 'paid';
    const currency = hasRates && below(3) === 0 ? 'EUR' : 'USD';
    const prices = Array.from({ length: 1 + below(3) }, () => 2 * (200 + below(5000)));
    const [lineRefund, orderRefund] = [0, 1].map(() => (type === 'sale' && below(5) === 0 ? 2 * (1 + below(90)) : 0));
    const isOnFirstLineOnly = below(2) === 0;
    const write = (cents: number, line: number, when = day) => {
      const refunds = [line === 0 ? lineRefund : 0, orderRefund].map((refund) => refund / 100);
      const shown = line === 0 ? currency : '';
      rows.push(
        [`${id}-${line}`, id, customer, when, type, status, cents ? cents / 100 : '', shown, ...refunds].join(),
      );
      truth.file += cents;
    };
    for (const [line, price] of prices.entries()) {
      const size = isTotal ? (line > 0 && isOnFirstLineOnly ? 0 : sum(prices)) : price;
      const cents = type === 'refund' && !hasPositiveRefunds ? -size : size;
      write(cents, line);
      if (status === 'failed') truth.unpaid += cents;
      else if (type === 'view') truth.views += cents;
      if (hasCopies && below(6) === 0) {
        write(cents, line);
        truth.copies += cents;
      }
    }
    if (below(25) === 0) {
      write(777, 9, 'never');
      truth.unreadable += 777;
    }
    if (status === 'failed' || type === 'view') continue;
    const net = RATES[currency] * (type === 'refund' ? -sum(prices) : sum(prices) - lineRefund - orderRefund);
    truth.revenue += net;
    truth.refunds += RATES[currency] * (lineRefund + orderRefund);
    if (!hasEntity || customer.startsWith('c')) truth.known += net;
    if (type === 'sale') truth.orders++;
  }
  const shuffled = rows.map((row) => ({ row, place: random.next() })).sort((a, b) => a.place - b.place);
  return { lines: [HEADER, ...shuffled.map(({ row }) => row)], recipe, truth };
}

const cents = (money = 0) => Math.round(money * 100) + 0;

it.each([0, 31, 7, 25, 10, 20, 13, 18])("leads from the file's sum to the revenue, with seed %i", async (seed) => {
  const { lines, recipe, truth } = shopOf(seed);
  const { result } = await runShop(lines, recipe, { partitions: 2 + (seed % 3) });
  const { reconciliation, revenue, net, orders, withoutCustomer, byPeriod } = result.sales;
  const takenOff = (label: RegExp) => cents(-(reconciliation.find((entry) => label.test(entry.label))?.amount ?? 0));

  expect({
    file: cents(reconciliation[0].amount),
    revenue: cents(revenue),
    known: cents(net),
    orders: orders + (withoutCustomer?.orders ?? 0),
    unpaid: takenOff(/not paid/),
    copies: takenOff(/^Copies/),
    unreadable: takenOff(/could not be read/),
    views: takenOff(/no purchase/),
    refunds: takenOff(/^Refunds/),
  }).toEqual(truth);
  expect(reconciliation[0].rows).toBe(lines.length - 1);
  expect(cents(reconciliation.at(-1).amount)).toBe(truth.revenue);
  expect(sum(reconciliation.slice(0, -1).map(({ amount }) => cents(amount)))).toBe(truth.revenue);
  expect(reconciliation.map(({ label }) => label)).not.toContain('Other differences');

  const periods = byPeriod.periods;
  expect(cents(sum(periods.map((period) => period.revenue)))).toBe(truth.revenue);
  expect(sum(periods.map((period) => period.orders + (period.ordersWithoutCustomer ?? 0)))).toBe(truth.orders);
  for (const period of recipe.entity ? periods : []) {
    expect(period.new + period.returning + period.withoutCustomer - period.refundsWithoutOrder).toBeCloseTo(
      period.revenue,
    );
  }
  expect(result.warnings.filter(({ code }) => /amount|totals/.test(code))).toEqual([]);
});

it('adds up to the cent where amounts have fractions of one', async () => {
  const lines = ['customer,day,money,test', 'a,2024-01-05,1.0049,0', 'b,2024-01-06,2.0049,1', 'c,2024-01-07,3.0049,2'];
  const { result } = await runShop(lines, { drop: { one: 'test = 1', two: 'test = 2' }, sales: { amount: 'money' } });
  expect(result.sales.reconciliation.map(({ amount }) => amount)).toEqual([6.01, -3, -2.01, 1]);
});
