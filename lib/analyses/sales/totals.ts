import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { literal } from '../../core/sql/quote.js';
import type { Currencies } from '../../ledger/currencies.js';
import { unconvertedSql } from './dropped.js';

const TOTALS = 'sales/totals';

/** Aggregates of a ledger that add up across partitions. */
const SUMS = {
  orders: 'count(*) FILTER (is_order)',
  gross: 'sum(gross)',
  refunds: 'sum(refund)',
  net: 'sum(gross - refund)',
  buyers: 'count(*) FILTER (is_order AND number = 1)',
  repeaters: 'count(*) FILTER (number = 2)',
  refundsWithoutOrder: 'sum(refund) FILTER (NOT is_order)',
  columnRefunds: 'sum(column_refund)',
  countedAmounts: 'sum(counted_amounts)::BIGINT',
  ordersWithoutAmount: 'sum(orders_without_amount)::BIGINT',
  linesWithoutAmount: 'sum(lines_without_amount)::BIGINT',
  totalsDiffer: 'count(*) FILTER (totals_differ)',
};

export type Totals = Record<keyof typeof SUMS, number>;

interface AllTotals {
  kept: Totals;
  /** The sales without a customer, but for those in the `unconverted` currencies. */
  guests: Totals;
  whole: Totals;
  unconverted?: string[];
}

/**
 * A partition's whole sales as SQL to put after FROM: its ledger, and the table `guest_ledger`, marked by `is_guest`.
 * Only those have a `currency`, since kept rows in one that cannot be added stop the run.
 */
export function wholeLedger(ledger: string): string {
  return `(
    SELECT *, false AS is_guest FROM ${ledger}
    UNION ALL BY NAME SELECT * REPLACE (coalesce(currency, '') AS currency), true AS is_guest FROM guest_ledger)`;
}

/** The condition for the rows of `wholeLedger` that are in the revenue. */
export function isAddable({ addable }: Currencies): string {
  return `(NOT is_guest OR currency IN ${literal(addable)})`;
}

export async function storeTotals(run: Run, db: Database, ledger: string, partition: number): Promise<void> {
  const sums = Object.entries(SUMS).map(([name, sql]) => `${sql} AS ${name}`);
  const select = `SELECT is_guest, currency, ${sums.join(', ')} FROM ${wholeLedger(ledger)} GROUP BY ALL`;
  await saveTable(run, db, partKey(TOTALS, partition), select);
}

export async function readTotals(run: Run, db: Database, currencies: Currencies): Promise<AllTotals> {
  await attachParts(run, db, 'sales_totals', TOTALS);
  const totalsOf = (condition: string): Promise<Totals> =>
    db.row(`
      SELECT coalesce(sum(COLUMNS(* EXCLUDE (is_guest, currency))), 0)
      FROM sales_totals WHERE ${isAddable(currencies)} AND ${condition}`);
  const { unconverted } = await db.row<{ unconverted: string[] | null }>(
    `SELECT ${unconvertedSql(currencies)} AS unconverted FROM sales_totals WHERE gross > 0 OR refunds > 0`,
  );
  return {
    kept: await totalsOf('NOT is_guest'),
    guests: await totalsOf('is_guest'),
    whole: await totalsOf('true'),
    unconverted: unconverted ?? undefined,
  };
}
