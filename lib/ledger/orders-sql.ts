import { entityOf, type Recipe, ROW_NUMBER } from '../core/recipe/schema.js';
import { identifier, literal } from '../core/sql/quote.js';
import { exact } from './money.js';
import { currencyCode, moneySql, type SalesSettings } from './settings.js';

// Rows become lines, lines are grouped into transactions (an order, or a refund with an id of its own), and each such
// refund is then folded into an order. The result is the ledger.

/**
 * A row of the input in the same words for every recipe: `customer`, `order_id`, `place` in the input, `time`,
 * `currency`, and `amount` and `refund` in that currency. `lone` tells apart the rows that have no order id.
 */
export function lineColumns(recipe: Recipe, sales: SalesSettings, guarded: (money: string) => string = String): string {
  const number = (written?: string): string => guarded(`${written ? moneySql(written) : 'NULL'}::DOUBLE`);
  const order = sales.order ? identifier(sales.order) : ROW_NUMBER;
  return `
    ${identifier(entityOf(recipe))} AS customer, ${order} AS order_id, ${ROW_NUMBER} AS place,
    if(${order} IS NULL, ${ROW_NUMBER}, NULL) AS lone, ${timeSql(recipe)} AS time,
    nullif(upper(trim(${sales.currency ? identifier(sales.currency) : 'NULL'}::VARCHAR)), '') AS currency,
    ${number(sales.amount ?? sales.total)} AS amount, abs(${number(sales.refund)}) AS refund`;
}

/** Some exports give the currency on an order's first line only. */
export function withOrderCurrency(sales: SalesSettings, lines: string): string {
  if (!sales.currency || !sales.order) return lines;
  const ofOrder = 'min(currency) OVER (PARTITION BY customer, order_id, lone)';
  return `SELECT * REPLACE (coalesce(currency, ${ofOrder}) AS currency) FROM (${lines})`;
}

export function keptLinesSql(recipe: Recipe, sales: SalesSettings): string {
  const lines = `SELECT ${lineColumns(recipe, sales)} FROM events`;
  // Without rates there may be only one currency, so which line has it makes no difference.
  return sales.rates ? withOrderCurrency(sales, lines) : lines;
}

export function timeSql({ time }: Recipe): string {
  return `${time ? identifier(time) : 'NULL'}::TIMESTAMP`;
}

/** A row per transaction of these lines, with `gross` and `refund` as exact numbers at the recipe's rates. */
export function transactionsSql(sales: SalesSettings, lines: string): string {
  const rates = Object.entries(sales.rates ?? {}).map(
    ([code, rate]) => `WHEN ${literal(currencyCode(code))} THEN ${literal(rate)}`,
  );
  // Without a rate a currency is the only one, or else the run stops.
  const rate = rates.length > 0 ? `CASE coalesce(currency, '') ${rates.join(' ')} ELSE 1 END` : '1';
  const converted = `
    SELECT customer, order_id, lone, place, time,
           ${exact(`amount * ${rate}`)} AS amount, ${exact(`refund * ${rate}`)} AS refund
    FROM (${lines})`;
  // A negative total may be repeated on its lines too. One of another size or day is another refund.
  const withoutRepeats = `
    SELECT customer, order_id, lone, min(place) AS place, min(time) AS time, amount, max(refund) AS refund
    FROM (${converted}) GROUP BY customer, order_id, lone, amount, if(amount < 0, time::DATE, NULL)`;
  const perOrder = sales.total ? 'max' : 'sum';
  return `
    SELECT *, has_sale AND (gross > 0 OR refund = 0) AS is_order
    FROM (
      SELECT customer, order_id, min(place) AS place, coalesce(bool_or(amount >= 0), false) AS has_sale,
             ${sales.total ? 'count(if(amount > 0, 1, NULL)) > 1' : 'false'} AS totals_differ,
             coalesce(min(if(amount > 0, time, NULL)), min(time)) AS time,
             coalesce(${perOrder}(greatest(amount, 0)), 0) AS gross,
             coalesce(${perOrder}(refund), 0) - sum(least(amount, 0)) AS refund
      FROM (${sales.total ? withoutRepeats : converted}) GROUP BY customer, order_id, lone
    )`;
}

/**
 * A row per order, with its `number` among the customer's, from 1. A customer who has no order gets one row that is
 * none. `without_amount` and `totals_differ` are for warnings.
 */
export function ledgerSql(recipe: Recipe, sales: SalesSettings): string {
  // Counting the orders so far gives a refund the number of the latest order before it, and 1 if there is none.
  const inTurn = recipe.time ? 'time, NOT is_order, place' : 'place';
  const ofOrder = (column: string): string => `any_value(if(is_order, ${column}, NULL)) AS ${column}`;
  return `
    SELECT customer, number, bool_or(is_order) AS is_order, ${['order_id', 'place', 'time'].map(ofOrder).join(', ')},
           sum(gross) AS gross, sum(refund) AS refund,
           count(if(is_order OR refund > 0, NULL, 1)) AS without_amount, bool_or(totals_differ) AS totals_differ
    FROM (
      SELECT *, greatest(1, count(if(is_order, 1, NULL))
                              OVER (PARTITION BY customer ORDER BY ${inTurn} ROWS UNBOUNDED PRECEDING)) AS number
      FROM (${transactionsSql(sales, keptLinesSql(recipe, sales))})
    ) GROUP BY customer, number`;
}

/** The columns of `purchases`, from a ledger. */
export function purchasesSql(recipe: Recipe, ledger: string): string {
  return `
    SELECT customer AS ${identifier(entityOf(recipe))}, order_id, time,
           gross::DOUBLE AS gross, refund::DOUBLE AS refund, (gross - refund)::DOUBLE AS net
    FROM ${ledger} AS ledger WHERE is_order`;
}
