import type { Database } from '../../core/sql/database.js';
import { literal } from '../../core/sql/quote.js';
import { type ProfiledColumn, stored } from './columns.js';

// A column's sketch is its values with the smallest hashes, each with its exact count. The smallest of all partitions
// are among the smallest of each, so merging loses nothing. It keeps one more than its size, to tell when it is all.

interface Sketched {
  /** Roughly how many distinct values the column has in the partition. */
  distinct: number;
  /** Until the next sketch, the smallest SQL table at hand with each `value` of the column and a `count` of it. */
  counts: string;
}

const HASHES = 2 ** 64;
/** Times each, on average. */
const OFTEN = 10;

/** SQL that is true for about `share` of the values of `expression`, and always the same ones. */
export function hashedInto(expression: string, share: number): string {
  return share < 1 ? `hash(${expression}) < ${BigInt(Math.floor(share * HASHES))}::UBIGINT` : 'true';
}

export function createSketches(db: Database): Promise<void> {
  return db.run('CREATE OR REPLACE TABLE sketches (position INTEGER, hash UBIGINT, value VARCHAR, count BIGINT)');
}

/**
 * For each column, how many distinct values a sample of its rows has, if they repeat so often that it has met nearly
 * all. This decides only how quickly a sketch is made.
 */
export async function fewDistinctIn(
  db: Database,
  sample: string,
  columns: readonly ProfiledColumn[],
): Promise<(number | undefined)[]> {
  const counts = columns.map(({ alias }) => `[count(${alias}), count(DISTINCT ${alias})]`);
  const { found } = await db.row<{ found: number[][] }>(`SELECT [${counts.join(', ')}] AS found FROM ${sample}`);
  return found.map(([values, distinct]) => (values > OFTEN * distinct ? distinct : undefined));
}

/**
 * Sketches a column of the table `profiled`. It groups only the values whose hashes are small enough if there are
 * `guess` distinct ones, and tries again if they are too few.
 */
export async function addSketch(db: Database, column: ProfiledColumn, size: number, guess: number): Promise<Sketched> {
  const { alias, position } = column;
  const share = Math.min(1, (2 * size) / guess);
  // A test for NULL in the WHERE would take nearly as long as the grouping.
  await db.run(`
    CREATE OR REPLACE TABLE grouped AS
    SELECT ${alias} AS value, count(*) AS count FROM profiled
    WHERE ${hashedInto(alias, share)} GROUP BY ${alias} HAVING count(${alias}) > 0`);
  const found = await db.count('grouped');
  if (found <= size && share < 1) return addSketch(db, column, size, found / share);
  await db.run(`
    INSERT INTO sketches
    SELECT ${position}, hash, (${stored(column, 'value')})::VARCHAR, count
    FROM (SELECT hash(value) AS hash, * FROM grouped ORDER BY hash LIMIT ${size + 1})`);
  const ungrouped = `(SELECT ${alias} AS value, 1 AS count FROM profiled WHERE ${alias} IS NOT NULL)`;
  return { distinct: found / share, counts: share < 1 ? ungrouped : 'grouped' };
}

/** Merges the sketches of several partitions that are in `sketches`. */
export function mergeSketches(db: Database, size: number): Promise<void> {
  return db.run(`
    CREATE OR REPLACE TABLE sketches AS
    SELECT position, hash, min(value) AS value, sum(count)::BIGINT AS count
    FROM sketches GROUP BY position, hash
    QUALIFY row_number() OVER (PARTITION BY position ORDER BY hash) <= ${size + 1}
    ORDER BY position`);
}

/** When a column has more distinct values than a sketch holds, estimates how many from how densely their hashes lie. */
export async function estimateDistinct(db: Database, position: number, size: number): Promise<number | undefined> {
  const { kept, reach } = await db.row<{ kept: number; reach: number }>(`
    SELECT count(*) AS kept, max(hash) / ${literal(HASHES)} AS reach FROM sketches WHERE position = ${position}`);
  return kept > size ? Math.max(kept, Math.round(size / reach)) : undefined;
}
