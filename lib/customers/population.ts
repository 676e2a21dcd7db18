import type { Run } from '../core/run/run.js';
import type { Database } from '../core/sql/database.js';
import { identifier, literal } from '../core/sql/quote.js';
import { earlyInShuffle, type Shuffle, shuffledBy } from './shuffle.js';

/** A table or subquery with a row per customer: all of them, or if they are `large`, a sample. */
export interface Population extends Shuffle {
  table: string;
  /** The rows of the table. */
  count: number;
}

// An exact quantile keeps every value in memory, so past this many it is taken from a sample.
const MOST_QUANTILE_VALUES = 30_000_000;

/** The id is the table's first column. */
export async function populationOf(run: Run, db: Database, table: string, large = false): Promise<Population> {
  const [id] = await db.describe(`FROM ${table}`);
  return { table, count: await db.count(table), entity: id.name, seed: run.recipe.seed, large };
}

/** A SELECT of the first customers of a shuffle. */
export function shuffled(population: Population, purpose: string, selected: readonly string[], most: number): string {
  const { table, count, entity } = population;
  // The aliases keep an output column from being taken for the id.
  const columns = selected.map((sql, index) => `${sql} AS ${identifier(`${entity}_${index}`)}`);
  return `SELECT ${columns.join(', ')} FROM ${table}
    WHERE ${earlyInShuffle(population, purpose, most, count)}
    ORDER BY ${shuffledBy(population, purpose)} LIMIT ${most}`;
}

/** Per SQL value its quantiles, interpolated linearly; null for one that no customer has. */
export async function quantilesOf(
  db: Database,
  population: Population,
  values: readonly string[],
  shares: readonly number[],
): Promise<(number[] | null)[]> {
  const { table, count } = population;
  const most = Math.floor(MOST_QUANTILE_VALUES / values.length);
  const source = count > most ? `(FROM ${table} ORDER BY ${shuffledBy(population, 'quantiles')} LIMIT ${most})` : table;
  const quantiles = values.map((value) => `quantile_cont(${value}, ${literal(shares)}::DOUBLE[])`);
  return (await db.row<{ found: (number[] | null)[] }>(`SELECT [${quantiles.join(', ')}] AS found FROM ${source}`))
    .found;
}

/** How many of the cuts a SQL value is above. A sum that is past a cut only by its rounding is not above it. */
export function cutsPassedSql(value: string, cuts: readonly number[]): string {
  return `(${cuts.map((cut) => `(${value} > ${literal(cut + Math.abs(cut) * 1e-12)})::INTEGER`).join(' + ')})`;
}
