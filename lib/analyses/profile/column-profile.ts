import { SQL_TYPES } from '../../core/recipe/input-schema.js';
import type { Database } from '../../core/sql/database.js';
import { momentsOf, type PowerSums, powerSums } from '../../core/sql/moments.js';
import { literal } from '../../core/sql/quote.js';
import { stacked } from '../../core/sql/stacked.js';
import { sum } from '../../core/sum.js';
import { onAxis, type ProfiledColumn } from './columns.js';
import { type Distribution, histogramOf, quartilesOf, type Range } from './distribution.js';
import type { Limits } from './limits.js';
import type { ColumnProfile } from './result.js';
import { estimateDistinct } from './sketch.js';
import { readValueCounts, type ValueCounts } from './value-counts.js';

// Fewer sightings in a sample than this say nothing about how common a value is.
const FEWEST_SIGHTINGS = 10;
const ESTIMATES = ['distinct', 'mode', 'leastFrequent', 'topValues', 'q1', 'median', 'q3', 'outliers', 'histogram'];
/** Short columns are counted together, up to this many values: a query costs more than their rows do. */
const BATCH_VALUES = 100_000;

/** The ends of a column, as the result shows them and on its axis. */
interface Extremes {
  min: unknown;
  max: unknown;
  range: Range;
}

/** The columns in batches for `profileColumns`: each of one type, and of one column where figures may be estimates. */
export function inBatches(columns: readonly ProfiledColumn[], { rows, sampleShare }: Limits): ProfiledColumn[][] {
  const size = sampleShare < 1 ? 1 : BATCH_VALUES / rows;
  const batches: ProfiledColumn[][] = [];
  for (const column of columns) {
    const open = batches.find((batch) => batch[0].type === column.type && batch.length + 1 <= size);
    if (open) open.push(column);
    else batches.push([column]);
  }
  return batches;
}

/** Profiles a batch of columns from the merged summaries. */
export async function profileColumns(db: Database, batch: ProfiledColumn[], limits: Limits): Promise<ColumnProfile[]> {
  const cells = stacked(
    'sample',
    batch.map(({ alias }) => alias),
  );
  const sampled = `SELECT position, value, count(*) AS count FROM ${cells} WHERE value IS NOT NULL GROUP BY position, value`;
  const exactly = async (counts: string): Promise<ColumnProfile[]> =>
    (await readValueCounts(db, batch, counts)).map((found, at) => exactProfile(batch[at], limits, found));
  if (limits.sampleShare === 1) return exactly(sampled);

  const [column] = batch;
  const sketched = `
    SELECT 0 AS position, value::${SQL_TYPES[column.type]} AS value, count FROM sketches WHERE sketches.position = ${column.position}`;
  const distinct = await estimateDistinct(db, column.position, limits.sketchSize);
  if (distinct === undefined) return exactly(sketched);
  await db.run(`CREATE OR REPLACE TABLE sampled AS ${sampled}; CREATE OR REPLACE TABLE sketched AS ${sketched}`);
  return [await estimatedProfile(db, column, limits, distinct)];
}

function exactProfile(
  column: ProfiledColumn,
  limits: Limits,
  { distribution, ranks, min, max }: ValueCounts,
): ColumnProfile {
  const { values, counts } = distribution;
  const count = sum(counts);
  const profile = { type: column.type, count, missing: limits.rows - count, distinct: values.length, ...ranks };
  if (count === 0 || !onAxis(column, 'value')) return profile;
  const extremes = { min, max, range: { min: values[0], max: values[values.length - 1] } };
  const sums = column.kind === 'number' ? powerSums(values, counts) : [];
  return { ...profile, ...describeSpread(column, count, extremes, distribution, sums) };
}

/** From the column's counts in `sampled` and `sketched`, and its `totals`. */
async function estimatedProfile(
  db: Database,
  column: ProfiledColumn,
  limits: Limits,
  distinct: number,
): Promise<ColumnProfile> {
  const totals = `totals WHERE position = ${column.position} AND count > 0`;
  const parts = await db.rows<{ count: number; sums: string }>(`SELECT count, sums FROM ${totals}`);
  const count = sum(parts.map((part) => part.count));
  const [{ ranks }] = await readValueCounts(
    db,
    [column],
    `FROM sketched
     UNION ALL
     SELECT 0, value, least(${count}, round(count / ${literal(limits.sampleShare)}))::BIGINT
     FROM sampled ANTI JOIN sketched USING (value) WHERE count >= ${FEWEST_SIGHTINGS}`,
  );
  const sums = parts.flatMap((part): PowerSums[] => JSON.parse(part.sums));
  const profile = {
    type: column.type,
    count,
    missing: limits.rows - count,
    distinct: Math.min(count, distinct),
    ...ranks,
    ...(onAxis(column, 'value') && (await estimateSpread(db, column, count, totals, sums))),
  };
  return { ...profile, approximate: ESTIMATES.filter((figure) => figure in profile) };
}

async function estimateSpread(
  db: Database,
  column: ProfiledColumn,
  count: number,
  totals: string,
  sums: PowerSums[],
): Promise<Partial<ColumnProfile>> {
  // The sample may hold no value of a very sparse column.
  const source = (await db.count('sampled')) > 0 ? 'sampled' : 'sketched';
  const [{ distribution }] = await readValueCounts(db, [column], `FROM ${source}`);
  const extremes = await db.row<Extremes>(`
    SELECT min(value) AS min, max(value) AS max,
           {min: ${onAxis(column, 'min(value)')}, max: ${onAxis(column, 'max(value)')}} AS range
    FROM (SELECT unnest([min, max])::${SQL_TYPES[column.type]} AS value FROM ${totals})`);
  return describeSpread(column, count, extremes, distribution, sums);
}

function describeSpread(
  column: ProfiledColumn,
  count: number,
  { min, max, range }: Extremes,
  distribution: Distribution,
  sums: PowerSums[],
): Partial<ColumnProfile> {
  const histogram = histogramOf(distribution, range, count);
  if (column.kind === 'timestamp') return { min, max, histogram };
  const { mean, stddev, variance } = momentsOf(sums);
  return { mean, stddev, variance, min, max, ...quartilesOf(distribution, count), histogram };
}
