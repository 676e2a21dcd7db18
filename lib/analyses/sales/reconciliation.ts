import { attachMisfitRows, DATASET, IS_KEPT } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { literal } from '../../core/sql/quote.js';
import { listed } from '../../core/wording.js';
import { AFTER_AS_OF } from '../../input/ingest/as-of.js';
import type { Currencies } from '../../ledger/currencies.js';
import { amountInFile } from '../../ledger/expressions.js';
import { amountInFileSql, atRate, KEPT, NO_CUSTOMER, withOrderCurrency } from '../../ledger/lines.js';
import { exact } from '../../ledger/money.js';
import type { SalesSettings } from '../../ledger/settings.js';
import { sqlInWords } from '../../ledger/words.js';
import type { ReconciliationEntry } from './result.js';
import type { Totals } from './totals.js';

// Whole rows are taken off first, each with its amount as the file has it, so that a filter in a spreadsheet gives the
// same figure. What changes the amounts of the rows that remain comes after.

const LINE_SUMS = 'sales/line-sums';

/** The rules that a draft writes, or that a run adds. */
const RULES_IN_WORDS = new Map([
  ['unpaid', 'Orders that were not paid, or were cancelled'],
  ['no_sale', 'Rows that are no sales, such as payouts and fees'],
  ['test', 'Test orders'],
  ['deleted', 'Deleted rows'],
  ['copy', 'Copies of other rows'],
  ['superseded', 'Earlier versions of rows that were changed later'],
  ['stray_time', 'Rows with a date far from all others'],
  [AFTER_AS_OF, 'Rows after the last day that counts'],
]);

/** Stores the sums of all of a partition's lines, by what became of them. It reads the table `dropped_lines`. */
export async function storeLineSums(
  run: Run,
  db: Database,
  sales: SalesSettings,
  lineColumns: string,
  partition: number,
): Promise<void> {
  const withCurrency = (lines: string): string => withOrderCurrency(sales, lines, ['rule', 'is_sale']);
  const kept = `SELECT ${lineColumns} FROM input_rows AS events WHERE ${IS_KEPT}`;
  const select = `
    SELECT rule, is_sale, coalesce(currency, '') AS currency, count(*) AS "rows", sum(amount_in_file) AS in_file,
           sum(${exact('amount')}) AS signed, count(if(amount_in_file > 0 AND amount < 0, 1, NULL)) AS negated_rows,
           sum(${atRate(sales, 'amount')}) AS converted, count(nullif(${atRate(sales, 'amount')}, 0)) AS priced_rows,
           count(if(refund > 0 OR order_refund > 0, 1, NULL)) AS refund_rows
    FROM ((${sales.rates ? withCurrency(kept) : kept}) UNION ALL (${withCurrency('FROM dropped_lines')})) GROUP BY ALL`;
  await saveTable(run, db, partKey(LINE_SUMS, partition), select);
}

/** `whole` are the totals of the ledger, with the sales without a customer. */
export async function reconcile(
  run: Run,
  db: Database,
  sales: SalesSettings,
  { addable }: Currencies,
  whole: Totals,
): Promise<ReconciliationEntry[]> {
  await attachParts(run, db, 'line_sums', LINE_SUMS);
  const entry = async (
    label: string,
    rows: string,
    amount: string,
    condition: string,
  ): Promise<ReconciliationEntry> => ({
    label,
    ...(await db.row<Omit<ReconciliationEntry, 'label'>>(`
      SELECT coalesce(sum(${rows}), 0) AS "rows", coalesce(sum(${amount}), 0) AS amount FROM line_sums WHERE ${condition}`)),
  });
  const takenOff = (label: string, condition: string): Promise<ReconciliationEntry> =>
    entry(label, '"rows"', '-in_file', condition);

  const remains = `rule IN ${literal([KEPT, NO_CUSTOMER])}`;
  const hasRate = `(rule = '${KEPT}' OR currency IN ${literal(addable)})`;
  const counts = `${remains} AND is_sale AND ${hasRate}`;
  const unreadable = await unreadableRows(run, db, sales);
  const readable = await entry('', '"rows"', 'in_file', 'true');
  const negated = await entry('', 'negated_rows', '(signed - in_file) / 2', counts);
  const priced = await entry('', 'priced_rows', 'converted', counts);
  const refunds = listed([sales.orderRefund, sales.refund].flatMap((sql) => (sql ? sqlInWords(sql) : [])));
  const changes = [
    unreadable,
    ...(await droppedRows(db, `NOT ${remains}`)),
    await takenOff('Rows that are no purchase', `${remains} AND NOT is_sale`),
    await takenOff(
      'Sales without a customer in a currency that has no rate',
      `${remains} AND is_sale AND NOT ${hasRate}`,
    ),
    { ...negated, label: "Refund rows, which the file's sum counts as sales" },
    { ...negated, label: 'The same refunds, taken off the sales' },
    await entry(
      "Conversion of currencies, at the recipe's rates",
      '"rows"',
      'converted - signed',
      `${counts} AND converted <> signed`,
    ),
    {
      label: "An order's total, repeated on its other lines",
      rows: priced.rows - whole.countedAmounts,
      amount: whole.net + whole.columnRefunds - priced.amount,
    },
    { ...(await entry(`Refunds (${refunds})`, 'refund_rows', '0', counts)), amount: -whole.columnRefunds },
  ];
  const first = {
    label: `The file's own sum of ${sqlInWords(amountInFile(sales).sql)}`,
    rows: readable.rows + unreadable.rows,
    amount: readable.amount - unreadable.amount,
  };
  const last = { ...(await entry('Revenue', '"rows"', '0', counts)), amount: whole.net };
  return inCents([first, ...changes.filter(({ rows }) => rows > 0)], last);
}

async function droppedRows(db: Database, isDropped: string): Promise<ReconciliationEntry[]> {
  const byRule = await db.rows<{ rule: string; rows: number; amount: number }>(`
    SELECT rule, sum("rows") AS "rows", coalesce(-sum(in_file), 0) AS amount
    FROM line_sums WHERE ${isDropped} GROUP BY rule ORDER BY abs(amount) DESC, rule`);
  return byRule.map(({ rule, ...figures }) => ({
    label: RULES_IN_WORDS.get(rule) ?? `Rows that the recipe drops as "${rule}"`,
    ...figures,
  }));
}

/** A row that was rejected for another of its values still has an amount. */
async function unreadableRows(run: Run, db: Database, sales: SalesSettings): Promise<ReconciliationEntry> {
  const entry = { label: 'Rows that could not be read', rows: (await run.load(DATASET)).rows.rejected, amount: 0 };
  if (entry.rows === 0) return entry;
  await attachMisfitRows(run, db);
  const { amount } = await db.row<{ amount: number }>(
    `SELECT coalesce(-sum(${amountInFileSql(sales)}), 0) AS amount FROM misfit_rows AS events`,
  );
  return { ...entry, amount };
}

/** Rounds the running total and not each entry, so that the entries still add up. */
function inCents(entries: ReconciliationEntry[], revenue: ReconciliationEntry): ReconciliationEntry[] {
  // Money has six decimal places. Going by way of them takes out what adding in floating point has left.
  const cents = (amount: number): number => Math.round(Math.round(amount * 1e6) / 1e4);
  let total = 0;
  const rounded = entries.map((entry) => {
    const before = cents(total);
    total += entry.amount;
    return { ...entry, amount: (cents(total) - before) / 100 };
  });
  // Past about a billion, floating point can be out by more than that.
  const rest = cents(revenue.amount) - cents(total);
  if (rest !== 0) rounded.push({ label: 'Other differences', rows: 0, amount: rest / 100 });
  return [...rounded, { ...revenue, amount: cents(revenue.amount) / 100 }];
}
