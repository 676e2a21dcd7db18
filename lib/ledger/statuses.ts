import { dropCondition } from '../core/recipe/statements.js';
import { DATASET } from '../core/run/dataset.js';
import { withinTime } from '../core/run/recipe-sql.js';
import type { Run } from '../core/run/run.js';
import { attachParts, partKey, saveTable } from '../core/run/tables.js';
import { findColumn } from '../core/sql/columns.js';
import type { Database } from '../core/sql/database.js';
import { identifier, literal } from '../core/sql/quote.js';
import { REMOVALS } from '../input/copies/rule.js';
import { AFTER_AS_OF } from '../input/ingest/as-of.js';
import { amountInFile } from './expressions.js';
import { KEPT, NO_CUSTOMER, withOrderCurrency } from './lines.js';
import { transactionsSql } from './orders.js';
import type { SalesSettings } from './settings.js';

// Finds the statuses that `sales.statuses` does not list, and what the recipe has done with their rows.

const NEW_STATUSES = 'sales/new-statuses';

/** Rows that stand for nothing of their own, or lie after the last day that counts. Their status does not matter. */
const IGNORED_RULES = [...REMOVALS, AFTER_AS_OF];

/** A column with more new values than this is hardly one of statuses. Those that change the revenue are read first. */
const MOST_NEW_STATUSES = 1000;

/** `negative` is a refund that only its sign makes one. `unpriced` is an order that has no amount. */
export type Outcome = 'dropped' | 'refunded' | 'negative' | 'unpriced' | 'sold';

export interface NewStatus {
  column: string;
  value: string;
  /** All the ways in which it is written, trimmed and in lower case. */
  spellings: string[];
  outcomes: { outcome: Outcome; rows: number; money: number }[];
}

/** `lineColumns` are those of `anyLineColumns`. */
export async function storeNewStatuses(
  run: Run,
  db: Database,
  sales: SalesSettings,
  lineColumns: string,
  partition: number,
): Promise<void> {
  const columns = await statusColumns(run, sales);
  if (columns.length === 0) return;
  const selects = columns.map((column) => `(${newStatusesSql(sales, lineColumns, column)})`);
  await withinTime(run, db, 'sales.statuses', () =>
    saveTable(run, db, partKey(NEW_STATUSES, partition), selects.join(' UNION ALL ')),
  );
}

/** Those of all partitions, the ones that brought the most money first. */
export async function readNewStatuses(run: Run, db: Database, sales: SalesSettings): Promise<NewStatus[]> {
  if ((await statusColumns(run, sales)).length === 0) return [];
  await attachParts(run, db, 'new_statuses', NEW_STATUSES);
  return db.rows<NewStatus>(`
    WITH outcomes AS (
      SELECT "column", ${comparable('value')} AS status, outcome, min(value) AS value,
             list(DISTINCT lower(value)) AS spellings, sum("rows") AS "rows", sum(money) AS money
      FROM new_statuses GROUP BY ALL
    )
    SELECT "column", min(value) AS value, list_sort(list_distinct(flatten(list(spellings)))) AS spellings,
           list({outcome: outcome, "rows": "rows", money: money} ORDER BY outcome DESC) AS outcomes
    FROM outcomes GROUP BY "column", status
    ORDER BY bool_or(outcome IN ('sold', 'negative')) DESC, sum(abs(money)) DESC, 1, 2 LIMIT ${MOST_NEW_STATUSES}`);
}

/** Data to score may lack one. */
async function statusColumns(run: Run, { statuses }: SalesSettings): Promise<string[]> {
  if (!statuses) return [];
  const { columns } = await run.load(DATASET);
  return Object.keys(statuses).filter((name) => findColumn(columns, name));
}

/** A status without its case and spaces. A code that was read as a number loses the `.0` that this gave it. */
function comparable(text: string): string {
  return `regexp_replace(lower(${text}), '[\\s\\pZ]|\\.0$', '', 'g')`;
}

function newStatusesSql(sales: SalesSettings, lineColumns: string, column: string): string {
  const text = `${identifier(column)}::VARCHAR`;
  const known = ['', ...(sales.statuses?.[column] ?? [])].map((value) => comparable(literal(String(value))));
  const unknown = `
    FROM (SELECT DISTINCT ${text} AS value FROM input_rows) WHERE ${comparable('value')} NOT IN (${known.join(', ')})`;
  const { refundWhen = 'false' } = amountInFile(sales);
  const lines = `
    SELECT *, is_sale AND rule IN ${literal([KEPT, NO_CUSTOMER])} AS is_counted
    FROM (
      SELECT ${lineColumns}, trim(${text}) AS value, coalesce(try(${dropCondition(refundWhen)}), false) AS is_refund_row
      FROM input_rows AS events WHERE ${text} IN (${unknown})
    ) WHERE rule NOT IN ${literal(IGNORED_RULES)}`;
  const transactions = transactionsSql(sales, withOrderCurrency(sales, lines), [
    'value',
    'is_counted',
    'is_refund_row',
  ]);
  return `
    SELECT ${literal(column)} AS "column", value,
           CASE WHEN NOT is_counted THEN 'dropped'
                WHEN is_refund_row OR (column_refund > 0 AND column_refund >= gross) THEN 'refunded'
                WHEN is_order THEN 'sold'
                WHEN refund > 0 THEN 'negative'
                ELSE 'unpriced' END AS outcome,
           sum(lines)::BIGINT AS "rows", sum(if(gross > 0, gross - refund + column_refund, -refund)) AS money
    FROM (${transactions}) GROUP BY ALL`;
}
