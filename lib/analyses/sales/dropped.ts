import { dropStatement } from '../../core/recipe/statements.js';
import { DATASET, DROPPED, IS_KEPT } from '../../core/run/dataset.js';
import { withinTime } from '../../core/run/recipe-sql.js';
import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { literal } from '../../core/sql/quote.js';
import { parseSelect } from '../../core/sql/select.js';
import { sum } from '../../core/sum.js';
import { MISSING_ID } from '../../input/ingest/routing.js';
import type { Currencies } from '../../ledger/currencies.js';
import { lineColumns, transactionsSql, withOrderCurrency } from '../../ledger/orders-sql.js';
import type { SalesSettings } from '../../ledger/settings.js';
import type { DroppedRevenue, SalesResult } from './result.js';

const SUMS = 'sales/dropped';
const SCATTERED = 'sales/scattered';
const GUEST = 'guest';

/** What one task can fetch and group in its time and storage. */
const MOST_SCATTERED_ROWS = 50_000_000;

/**
 * Rows without a customer are spread over the partitions by their values. Where an order's lines must be seen together,
 * for its total or its currency, such rows are kept as they are until Gather.
 */
function needsWholeOrders({ order, total, currency }: SalesSettings): boolean {
  return order !== undefined && (total ?? currency) !== undefined;
}

async function hasFigures(run: Run, sales: SalesSettings): Promise<boolean> {
  const rows = sum(Object.values((await run.load(DATASET)).rows.dropped));
  return rows > 0 && (rows <= MOST_SCATTERED_ROWS || !needsWholeOrders(sales));
}

export async function storeDropped(
  run: Run,
  db: Database,
  sales: SalesSettings,
  ledger: string,
  partition: number,
): Promise<void> {
  if (!(await hasFigures(run, sales))) return;
  // A rule may be there to drop the very rows on which the recipe's SQL would fail.
  const all = `
    SELECT ${lineColumns(run.recipe, sales, (money) => `try(${money})`)}, ${DROPPED} AS rule
    FROM input_rows AS events WHERE NOT ${IS_KEPT}`;
  // The total of an order that lost only some of its lines has been counted already.
  const uncounted = `
    FROM (${all}) AS line ANTI JOIN ${ledger} AS kept
    ON line.customer = kept.customer AND line.order_id = kept.order_id AND coalesce(line.amount, 0) >= 0`;
  const lines = sales.total ? uncounted : all;
  const isScattered = `(customer IS NULL AND lone IS NULL AND ${needsWholeOrders(sales)})`;
  await withinTime(run, db, 'sales', async () => {
    await db.run(`CREATE TABLE dropped_lines AS ${lines}`);
  });
  await saveTable(run, db, partKey(SUMS, partition), sumsSql(sales, `FROM dropped_lines WHERE NOT ${isScattered}`));
  await saveTable(run, db, partKey(SCATTERED, partition), `FROM dropped_lines WHERE ${isScattered}`);
  await db.run('DROP TABLE dropped_lines');
}

/** Net revenue by rule, currency and whether there is an id. */
function sumsSql(sales: SalesSettings, lines: string): string {
  // A total counts once even if several rules dropped its lines.
  const rule = sales.total
    ? 'first(rule) OVER (PARTITION BY customer, order_id, lone, amount < 0 ORDER BY place)'
    : 'rule';
  // Transactions never mix customers, so whatever is made a part of `customer` stays apart.
  const apart = `
    SELECT * REPLACE ({id: customer, rule: ${rule}, currency: coalesce(currency, '')} AS customer)
    FROM (${withOrderCurrency(sales, lines)})`;
  return `
    SELECT customer.rule AS rule, customer.id IS NULL AS lacks_id, customer.currency AS currency,
           sum(gross - refund) AS net
    FROM (${transactionsSql(sales, apart)}) WHERE gross > 0 OR refund > 0 GROUP BY ALL`;
}

export async function droppedRevenue(
  run: Run,
  db: Database,
  sales: SalesSettings,
  { addable }: Currencies,
): Promise<Pick<SalesResult, 'dropped' | 'withoutCustomer'>> {
  if (!(await hasFigures(run, sales))) return {};
  await attachParts(run, db, 'dropped_sums', SUMS);
  await attachParts(run, db, 'scattered_lines', SCATTERED);
  const hasNoCustomer = `rule = '${GUEST}' OR (lacks_id AND rule IN ${literal(await rulesOnIds(run, db))})`;
  const rows = await db.rows<{ rule: string | null; net: number; unconverted: string[] | null }>(`
    SELECT if(${hasNoCustomer}, NULL, rule) AS rule, sum(if(currency IN ${literal(addable)}, net, 0)) AS net,
           list_sort(list(DISTINCT currency) FILTER (currency NOT IN ${literal(addable)}))[:20] AS unconverted
    FROM (FROM dropped_sums UNION ALL (${sumsSql(sales, 'FROM scattered_lines')})) GROUP BY 1 ORDER BY 1`);
  const revenueOf = ({ net, unconverted }: (typeof rows)[number]): DroppedRevenue =>
    unconverted ? { net, unconverted } : { net };
  const withoutCustomer = rows.find(({ rule }) => rule === null);
  return {
    dropped: Object.fromEntries(rows.flatMap((row) => (row.rule === null ? [] : [[row.rule, revenueOf(row)]]))),
    withoutCustomer: withoutCustomer && revenueOf(withoutCustomer),
  };
}

/** The rules that look at the id. A row that another rule dropped, such as a failed payment, is no revenue at all. */
async function rulesOnIds({ recipe, entity }: Run, db: Database): Promise<string[]> {
  const names = [MISSING_ID];
  for (const [name, rule] of Object.entries(recipe.drop)) {
    const { key, sql } = dropStatement(name, rule);
    const { columns } = await parseSelect(db, sql, key);
    if ([...columns].some((column) => column.toLowerCase() === entity.toLowerCase())) names.push(name);
  }
  return names;
}
