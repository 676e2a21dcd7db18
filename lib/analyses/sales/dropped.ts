import { IS_KEPT } from '../../core/run/dataset.js';
import { withinTime } from '../../core/run/recipe-sql.js';
import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { literal } from '../../core/sql/quote.js';
import type { Currencies } from '../../ledger/currencies.js';
import { NO_CUSTOMER, withOrderCurrency } from '../../ledger/lines.js';
import { transactionsSql } from '../../ledger/orders.js';
import type { SalesSettings } from '../../ledger/settings.js';
import type { DroppedRevenue } from './result.js';

const SUMS = 'sales/dropped';

/**
 * Makes two tables of a partition's dropped rows: `dropped_lines`, with the `lineColumns` of `anyLineColumns`, and
 * `guest_ledger`, the transactions of those that lack only a customer, each with its `currency`.
 */
export async function createDroppedTables(
  run: Run,
  db: Database,
  sales: SalesSettings,
  { ledger, lineColumns }: { ledger: string; lineColumns: string },
): Promise<void> {
  await withinTime(run, db, 'sales', () =>
    db.run(`CREATE TABLE dropped_lines AS SELECT ${lineColumns} FROM input_rows AS events WHERE NOT ${IS_KEPT}`),
  );
  const lines = uncounted(sales, `FROM dropped_lines WHERE is_sale AND rule = '${NO_CUSTOMER}'`, ledger);
  await db.run(`CREATE TABLE guest_ledger AS ${transactionsSql(sales, withOrderCurrency(sales, lines), ['currency'])}`);
}

/** Stores the net revenue by rule and currency of the rows that are no revenue at all. */
export async function storeDropped(
  run: Run,
  db: Database,
  sales: SalesSettings,
  ledger: string,
  partition: number,
): Promise<void> {
  const ofRules = `FROM dropped_lines WHERE is_sale AND rule <> '${NO_CUSTOMER}'`;
  const lines = withOrderCurrency(sales, uncounted(sales, uncounted(sales, ofRules, ledger), 'guest_ledger'));
  // A total counts once even if several rules dropped its lines.
  const firstRule = 'first(rule) OVER (PARTITION BY customer, order_id, lone, amount < 0 ORDER BY place)';
  const ruled = sales.total ? `SELECT * REPLACE (${firstRule} AS rule) FROM (${lines})` : lines;
  const select = `
    SELECT rule, coalesce(currency, '') AS currency, sum(gross - refund) AS net
    FROM (${transactionsSql(sales, ruled, ['rule', 'currency'])}) WHERE gross > 0 OR refund > 0 GROUP BY ALL`;
  await saveTable(run, db, partKey(SUMS, partition), select);
}

/** The total of an order that lost only some of its lines has been counted in the `ledger` already. */
function uncounted({ total }: SalesSettings, lines: string, ledger: string): string {
  if (!total) return lines;
  return `
    FROM (${lines}) AS line ANTI JOIN (FROM ${ledger} WHERE is_order) AS counted
    ON line.customer IS NOT DISTINCT FROM counted.customer AND line.order_id = counted.order_id
       AND coalesce(line.amount, 0) >= 0`;
}

export async function droppedRevenue(
  run: Run,
  db: Database,
  currencies: Currencies,
): Promise<Record<string, DroppedRevenue>> {
  await attachParts(run, db, 'dropped_sums', SUMS);
  const rows = await db.rows<{ rule: string; net: number; unconverted: string[] | null }>(`
    SELECT rule, sum(if(currency IN ${literal(currencies.addable)}, net, 0)) AS net,
           ${unconvertedSql(currencies)} AS unconverted
    FROM dropped_sums GROUP BY rule ORDER BY rule`);
  return Object.fromEntries(
    rows.map(({ rule, net, unconverted }) => [rule, unconverted ? { net, unconverted } : { net }]),
  );
}

/** An aggregate: the values of `currency` that have no rate, or NULL. */
export function unconvertedSql({ addable }: Currencies): string {
  return `list_sort(list(DISTINCT currency) FILTER (currency NOT IN ${literal(addable)}))[:20]`;
}
