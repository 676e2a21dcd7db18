import { DATASET, IS_KEPT } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import type { Database } from '../../core/sql/database.js';
import { identifier, literal } from '../../core/sql/quote.js';
import { readNumbers } from '../../core/sql/typed-arrays.js';
import { DAY_MS } from '../../core/time.js';
import { type Block, sideTable, storeSideTable } from '../../customers/side-table.js';
import { purchasesTable, usableSales } from '../../ledger/purchases.js';
import type { Histories } from '../../ml/lifetime/forecast.js';

const HISTORIES = 'purchase-histories';

/** The first and last day of the input, counted from 1970. */
export interface Span {
  first: number;
  last: number;
}

/** Nothing if the recipe cannot tell who did something when. */
export async function spanOf(run: Run): Promise<Span | undefined> {
  const { period } = (await run.load(DATASET)).input;
  if (!run.recipe.entity || !period) return undefined;
  const [first, last] = [period.from, period.to].map((time) => Date.parse(time.slice(0, 10)) / DAY_MS);
  return Number.isFinite(last - first) ? { first, last } : undefined;
}

export function dateOf(day: number): string {
  return new Date(day * DAY_MS).toISOString().slice(0, 10);
}

/** A SQL table with a row per `customer` and `day` on which they bought, and its `net`: the models count these. */
export function purchaseDays({ entity }: Run, purchases: string): string {
  return `(
    SELECT ${identifier(entity)}::VARCHAR AS customer, time::DATE - DATE '1970-01-01' AS day, sum(net) AS net
    FROM ${purchases} WHERE time IS NOT NULL GROUP BY 1, 2)`;
}

/** Aggregates over one customer's purchase days. Rounding makes the sums the same in any order. */
export function historySql(lastDay: number): string {
  return `
    count(*) - 1 AS repeats, max(day) - min(day) AS last_day, ${literal(lastDay)} - min(day) AS age,
    coalesce(round((sum(net) - arg_min(net, day)) / greatest(1, repeats), 6), 0) AS spend`;
}

/** Stores what a partition's customers have bought, for `historiesTable`. */
export async function storeHistories(run: Run, db: Database, partition: number, { last }: Span): Promise<void> {
  const select = (await usableSales(run, db))
    ? `SELECT customer, ${historySql(last)} FROM ${purchaseDays(run, await purchasesTable(run, db))} GROUP BY customer`
    : activityHistoriesSql(run, last);
  await storeSideTable(run, db, HISTORIES, partition, select);
}

/** The same figures where every row counts and none has money. Days are then only bits, 64 to a group, which is quicker. */
function activityHistoriesSql({ entity, recipe }: Run, lastDay: number): string {
  return `
    SELECT customer, sum(bit_count(days))::BIGINT - 1 AS repeats, max(latest) - min(earliest) AS last_day,
           ${literal(lastDay)} - min(earliest) AS age, 0::DOUBLE AS spend
    FROM (
      SELECT customer, bit_or(1::UBIGINT << (day & 63)::UBIGINT) AS days, min(day) AS earliest, max(day) AS latest
      FROM (
        SELECT ${identifier(entity)}::VARCHAR AS customer, ${identifier(recipe.time ?? '')}::DATE - DATE '1970-01-01' AS day
        FROM input_rows WHERE ${IS_KEPT}
      ) WHERE day IS NOT NULL GROUP BY customer, day >> 6
    ) GROUP BY customer`;
}

/**
 * A side table. `repeats` are the days with a purchase after the first, and `spend` is their mean amount. `last_day`
 * and `age` count from the first purchase, to the last one and to the end of the input.
 * All are NULL for a customer who has bought nothing.
 */
export function historiesTable(run: Run, db: Database, block: Block): Promise<string> {
  return sideTable(run, db, HISTORIES, block);
}

export async function readHistories(db: Database, table: string): Promise<Histories> {
  const [repeats, lastDay, age, spend] = await readNumbers(db, `SELECT repeats, last_day, age, spend FROM ${table}`);
  return { repeats, lastDay, age, spend };
}
