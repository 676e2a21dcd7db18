import type { CopySettings } from '../../core/recipe/input-schema.js';
import { ROW_NUMBER } from '../../core/recipe/schema.js';
import { SLICE } from '../../core/run/dataset.js';
import type { Database } from '../../core/sql/database.js';
import { literal } from '../../core/sql/quote.js';
import { type Column, type InputSample, isNamedAsCode } from '../columns.js';
import { isNamed } from '../names.js';

/** The column that numbers each row's file. It borrows a name that no column of the input can have. */
export const FILE = SLICE;

/** A sample as the search for copies sees it. */
export interface Rows {
  db: Database;
  /** A SQL table of the columns, `ROW_NUMBER` and `FILE`. */
  table: string;
  files: number;
  /** Also those that some files lack. */
  columns: Column[];
  /** The columns that may identify a record, those with the most values first. */
  ids: Column[];
  /** The columns that may say when it happened, the likeliest first. */
  times: Column[];
}

export interface CopyRule {
  settings: CopySettings;
  derived?: Record<string, string>;
  /** Columns that tell how a row came here, and nothing of the sale. */
  bookkeeping?: Column[];
}

const MOST_CANDIDATES = 6;
/** With fewer, all values of any column may differ by chance. */
const FEWEST_IDS = { named: 3, unnamed: 20 };

/** What streams, loaders and pandas add to a row. These are matched against a name in snake case. */
const ADDED_IN_TRANSIT = [
  /^(fivetran|airbyte|ab_cdc|sdc|dlt|hevo|dms|kafka|kinesis|firehose|etl)_/,
  /^(received|loaded|ingested|synced|extracted|exported|emitted)_at$/,
  /^(load|ingest|ingestion|sync|extract|export|approximate_arrival)_(time|timestamp|ts|date)$/,
  /^(uuid_ts|unnamed_0|index|delivery_attempt)$/,
];

export function isAddedInTransit({ words, header, type }: Column): boolean {
  const isRowIndex = header === '' && words === 'column_1' && type === 'integer';
  return isRowIndex || ADDED_IN_TRANSIT.some((pattern) => pattern.test(words));
}

/** What Debezium writes around a record: the record before the change, and the place in the database's log. */
export function isOfEnvelope({ name }: Column): boolean {
  return /^(payload\.)?(before\.|source\.(ts_|lsn|tx|pos|seq|gtid|file|row|snapshot|db|schema|table|connector))/.test(
    name,
  );
}

export async function rowsOf({
  db,
  table,
  rows,
  columns: usable,
  partialColumns = [],
  fileStarts = [],
}: InputSample): Promise<Rows> {
  const columns = [...usable, ...partialColumns];
  const own = usable.filter((column) => !isAddedInTransit(column) && !isOfEnvelope(column));
  const times = own
    .filter(holdsTimes)
    .sort((a, b) => Number(isNamed(b, 'time')) - Number(isNamed(a, 'time')) || b.coverage - a.coverage);
  const withFiles = `(
    SELECT sampled.*, starts.file AS ${FILE} FROM ${table} AS sampled ASOF JOIN (
      SELECT unnest(${literal(fileStarts.map(({ file }) => file))}) AS file, unnest(${literal(fileStarts.map(({ row }) => row))}) AS first
    ) AS starts ON sampled.${ROW_NUMBER} >= starts.first)`;
  return {
    db,
    table: fileStarts.length > 1 ? withFiles : `(SELECT *, 0 AS ${FILE} FROM ${table})`,
    files: Math.max(1, fileStarts.length),
    columns,
    ids: own
      .filter((column) => mayBeId(column, rows))
      .sort((a, b) => b.distinct - a.distinct)
      .slice(0, MOST_CANDIDATES),
    times: times.slice(0, MOST_CANDIDATES),
  };
}

export function hashOf(columns: readonly Column[]): string {
  return `hash(${['0', ...columns.map(({ sql }) => sql)].join(', ')})`;
}

function isNamedAsId(column: Column): boolean {
  return isNamedAsCode(column) || isNamed(column, 'order');
}

/** Seconds since 1970 from 2001 to 2039, and the same in thousandths, millionths and billionths; and days as 20240131. */
const TIMES_AS_NUMBERS = [...[1, 1e3, 1e6, 1e9].map((unit) => [1e9 * unit, 2.2e9 * unit]), [19_900_101, 20_391_231]];

export function holdsTimes(column: Column): boolean {
  const { type, min = 0, max = 0, distinct } = column;
  if (type !== 'integer' || isNamedAsId(column)) return type === 'timestamp';
  // Ids may count up from 1000000001.
  return max - min > 3 * distinct && TIMES_AS_NUMBERS.some(([from, to]) => min >= from && max <= to);
}

const NO_ID = [
  /@|\s.*\s/,
  // A time of day, a date, an amount.
  /^\d{1,2}:\d\d/,
  /^\d{1,4}([-/.])\d{1,2}\1\d{1,4}($|[ T])/,
  /^\D{0,4}[\d.,' ]*[.,]\d{1,2}\D{0,4}$/,
];

/** Whether the values look like ids, and not like times, amounts or words. */
function mayBeId(column: Column, rows: number): boolean {
  const { type, count, distinct, coverage, common, min = 0, max = 0 } = column;
  if (!['id', 'text', 'integer'].includes(type) || holdsTimes(column)) return false;
  if (isNamedAsId(column)) return distinct >= FEWEST_IDS.named;
  if (distinct < FEWEST_IDS.unnamed || isNamed(column, 'amount', 'total', 'price')) return false;
  const mostly = (test: (value: string) => boolean): boolean => common.filter(test).length >= 0.8 * common.length;
  if (type !== 'integer') return mostly((value) => /\d/.test(value) && !NO_ID.some((pattern) => pattern.test(value)));
  // Ids count up, or are long and all of about one size. Amounts spread widely, and many are round.
  const countsUp = max - min <= 3 * rows * coverage * (distinct / count);
  return min >= 0 && (countsUp || (min >= 1000 && max < 10 * min && !mostly((value) => /(0|5|99)$/.test(value))));
}
