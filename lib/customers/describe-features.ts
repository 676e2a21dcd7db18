import { type ColumnKind, findColumn, kindOf, type SqlColumn } from '../core/sql/columns.js';
import type { Database } from '../core/sql/database.js';
import { identifier } from '../core/sql/quote.js';
import { stacked } from '../core/sql/stacked.js';
import type { Customers } from './customers.js';
import { looksLikeId } from './id-like.js';
import type { SamplePlan, StratifiedSample } from './sample.js';

export interface Feature extends SqlColumn {
  kind: ColumnKind;
  idLike: boolean;
  /** An earlier run added it, and its `customers.csv` has come back as input. */
  isEarlierOutput: boolean;
  /** For text: how many different values it has. */
  categories?: number;
}

/** The customers' features, before they are scored. */
export interface FeatureTable extends Customers {
  /** Every column but the id. */
  features: Feature[];
  /** What `EVEN_SAMPLE` gives. */
  even: StratifiedSample;
}

/** Whole rows, with no strata. The features are described on it. */
export const EVEN_SAMPLE: SamplePlan = { name: 'even' };

/** `earlier` are the columns that an earlier run added. */
export async function describeFeatures(
  db: Database,
  customers: Customers,
  earlier: readonly SqlColumn[] = [],
): Promise<FeatureTable> {
  const even = await customers.sample(EVEN_SAMPLE);
  const columns = (await db.describe(`FROM ${even.table}`)).slice(1);
  return { ...customers, even, features: await describeColumns(db, even, columns, earlier) };
}

async function describeColumns(
  db: Database,
  from: StratifiedSample,
  columns: readonly SqlColumn[],
  earlier: readonly SqlColumn[],
): Promise<Feature[]> {
  const found = await countsAndRanges(db, from.table, columns);
  const features: Feature[] = [];
  for (const [at, { name, type }] of columns.entries()) {
    const [kind, own] = [kindOf(type), found.get(at)];
    const [count, wholeRange] = [(own?.count ?? 0) / from.share, own?.wholeRange ?? undefined];
    const isIdWith = (distinct: number): boolean => looksLikeId({ name, kind, count, distinct, wholeRange });
    const most = Math.min(count, (wholeRange ?? count) + 1);
    // Counting distinct values is slow, and most numbers would be no id however many they had.
    const distinct = kind === 'text' || isIdWith(most) ? Math.min(most, await countDistinct(db, from, name)) : most;
    const categories = kind === 'text' ? distinct : undefined;
    const isEarlierOutput = Boolean(findColumn(earlier, name));
    features.push({ name, type, kind, idLike: isIdWith(distinct), isEarlierOutput, categories });
  }
  return features;
}

interface Counted {
  position: number;
  count: number;
  wholeRange: number | null;
}

/** By position: how many values a column has and, if they are all whole numbers, their range. */
async function countsAndRanges(
  db: Database,
  table: string,
  columns: readonly SqlColumn[],
): Promise<Map<number, Counted>> {
  if (columns.length === 0) return new Map();
  // A fraction stands in for any value that is no number.
  const values = columns.map(({ name, type }) =>
    kindOf(type) === 'number' ? `${identifier(name)}::DOUBLE` : `if(${identifier(name)} IS NULL, NULL, 0.5::DOUBLE)`,
  );
  const rows = await db.rows<Counted>(`
    SELECT position, count(value) AS count, if(bool_and(value = floor(value)), max(value) - min(value), NULL) AS "wholeRange"
    FROM ${stacked(table, values)} GROUP BY position`);
  return new Map(rows.map((row) => [row.position, row]));
}

/** Chao's estimate: the values that a sample has once and twice tell how many it lacks. Exact when it is the whole. */
async function countDistinct(db: Database, { table, share }: StratifiedSample, name: string): Promise<number> {
  const { seen, once, twice } = await db.row<{ seen: number; once: number; twice: number }>(`
    SELECT count(*) AS seen, count(*) FILTER (times = 1) AS once, count(*) FILTER (times = 2) AS twice
    FROM (SELECT count(${identifier(name)}) AS times FROM ${table} GROUP BY ${identifier(name)}) WHERE times > 0`);
  return share < 1 && once > 0 ? Math.round(seen + once ** 2 / (2 * twice + (once * share) / (1 - share))) : seen;
}
