import type { Database } from '../../core/sql/database.js';
import { literal } from '../../core/sql/quote.js';
import { readNumbers } from '../../core/sql/typed-arrays.js';
import { onAxis, type ProfiledColumn, shown } from './columns.js';
import type { Distribution } from './distribution.js';
import type { ColumnProfile } from './result.js';

const TOP_VALUES = 10;

/** What the counts of a column's values say of it. The distribution's values are 0 for a column with no axis. */
export interface ValueCounts {
  distribution: Distribution;
  ranks: Pick<ColumnProfile, 'mode' | 'leastFrequent' | 'topValues'>;
  min: unknown;
  max: unknown;
}

/** For columns of one type. `select` gives each distinct `value` with its `count`, and its column's `position` among them. */
export async function readValueCounts(
  db: Database,
  columns: readonly ProfiledColumn[],
  select: string,
): Promise<ValueCounts[]> {
  await db.run(`CREATE OR REPLACE TABLE counts AS FROM (${select}) ORDER BY position, value`);
  const [positions, places, counts] = await readNumbers(
    db,
    `SELECT position, ${onAxis(columns[0], 'value') ?? 0} AS place, count FROM counts`,
  );
  let end = 0;
  const spans = columns.map((_, position) => {
    const start = end;
    while (positions[end] === position) end++;
    return { start, end, ...commonestAndRarest(counts, start, end) };
  });
  // The few values that are shown are fetched as they are: a place on an axis may be rounded, and text has none.
  const wanted = spans.flatMap(({ start, end, top, rarest }) => [start, end - 1, rarest, ...top]);
  const fetched = await db.rows<{ at: number; value: unknown }>(`
    FROM (SELECT row_number() OVER () - 1 AS "at", value FROM counts) WHERE "at" IN (SELECT unnest(${literal(JSON.stringify(wanted))}::BIGINT[]))`);
  const values = new Map(fetched.map(({ at, value }) => [at, value]));
  return spans.map(({ start, end, top, rarest }) => {
    const valueAt = (at: number): unknown => (start < end ? values.get(at) : null);
    const topValues = top.map((at) => ({ value: shown(valueAt(at)), count: counts[at] }));
    return {
      distribution: { values: places.subarray(start, end), counts: counts.subarray(start, end) },
      ranks: { mode: topValues.at(0)?.value ?? null, leastFrequent: shown(valueAt(rarest)), topValues },
      min: valueAt(start),
      max: valueAt(end - 1),
    };
  });
}

/** Places from `start` up to `end`. Of equally common values, the first wins. */
function commonestAndRarest(counts: Float64Array, start: number, end: number): { top: number[]; rarest: number } {
  const top: number[] = [];
  let rarest = start;
  for (let at = start; at < end; at++) {
    if (counts[at] < counts[rarest]) rarest = at;
    if (top.length === TOP_VALUES && counts[at] <= counts[top[TOP_VALUES - 1]]) continue;
    top.splice(top.findLastIndex((other) => counts[other] >= counts[at]) + 1, 0, at);
    top.length = Math.min(top.length, TOP_VALUES);
  }
  return { top, rarest };
}
