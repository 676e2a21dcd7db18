import { expect, it } from 'vitest';
import { understoodOf } from '../../../lib/pipeline/report/understood.js';
import { testRun } from '../../support/run.js';

const isRefunded = `lower(trim("Status")) IN ('refunded', 'returned')`;

// biome-ignore format: a case to a line
it.each([
  [{ amount: '"Qty" * "Price"' }, { revenue: 120.5, refunds: 4, withoutCustomer: { orders: 0, refunds: 1 } }, '120.50 (100 from known customers): Qty × Price, less 5 of refunds'],
  [{ amount: 'Price' }, { currencySign: '$', refunds: 48.1 }, '$100: Price, less 48.10 of refunds'],
  [{ total: 'Total', order: 'Id', refund: 'Refunded' }, {}, '100: Total, once per order'],
  [{ amount: 'Price', refund: 'Refunded' }, { refunds: 7 }, '100: Price, less 7 of refunds'],
  [{ amount: 'Price', orderRefund: 'Refunded' }, { refunds: 7, columnRefunds: 5 }, '100: Price, less Refunded and 2 of other refunds'],
  [{ amount: 'Price', refund: `CASE WHEN ${isRefunded} THEN "Price" END` }, { refunds: 7, columnRefunds: 7 }, '100: Price, less the orders where Status is refunded or returned'],
  [{ amount: `CASE WHEN ${isRefunded} THEN -abs("Price" / 100) ELSE "Price" / 100 END` }, { refunds: 7 }, '100: Price / 100, less 7 of refunds'],
  [{ total: 'Total', refund: `CASE WHEN (${isRefunded}) AND coalesce("Back", 0) = 0 THEN "Total" ELSE "Back" END` }, { refunds: 7, columnRefunds: 7 }, '100: Total, less Back and the orders where Status is refunded or returned'],
  [{ amount: 'Price', refund: `if("Back" IS NULL, CASE WHEN ${isRefunded} THEN "Price" END, 0)`, orderRefund: 'Back' }, { refunds: 7, columnRefunds: 7 }, '100: Price, less Back and the orders where Status is refunded or returned'],
  [{ total: 'Total', refund: `coalesce("Back" / 100, CASE WHEN ${isRefunded} THEN "Total" END)` }, { refunds: 7, columnRefunds: 7 }, '100: Total, less Back / 100 and the orders where Status is refunded or returned'],
  [{ amount: 'value', where: `"event" = 'purchase' AND value IS NOT NULL` }, {}, '100: value where event is purchase and value has a value'],
  [{ amount: `CASE WHEN "Kind" = 'a' THEN "Net" WHEN "Kind" = 'b' THEN round(gross) ELSE 0 END` }, {}, '100: a formula over Kind, Net, gross'],
])('puts %j in words', (sales, figures, words) => {
  const run = testRun({ entity: 'Email', sales });
  const result = {
    run: run.plan,
    entities: 2,
    input: {},
    sales: { revenue: 100, net: 100, orders: 3, refunds: 0, columnRefunds: 0, ...figures },
  };
  expect(understoodOf(run, result)[0].split(' Revenue ')[1]).toBe(`${words}.`);
});
