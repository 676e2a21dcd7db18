import { InputError } from '../core/errors.js';
import { type InputSettings, SQL_TYPES } from '../core/recipe/input-schema.js';
import { ROW_NUMBER } from '../core/recipe/schema.js';
import type { InputColumn } from '../core/result/input.js';
import { findColumn, kindOf } from '../core/sql/columns.js';
import type { Database } from '../core/sql/database.js';
import { identifier } from '../core/sql/quote.js';
import { stacked } from '../core/sql/stacked.js';
import { didYouMean, listed } from '../core/wording.js';
import { looksLikeId } from '../customers/id-like.js';
import { looseName } from '../input/ingest/column-names.js';
import type { FileStart } from '../input/ingest/file-starts.js';
import { clip } from '../page/text.js';

/** A column of a sample, and what its values are like. */
export interface Column extends InputColumn {
  /** The name, quoted. */
  sql: string;
  /** The name in snake case. */
  words: string;
  /** These three are from evenly spread rows of a long table: the values that are not missing, and their share. */
  count: number;
  distinct: number;
  coverage: number;
  /** Its commonest values, as text. */
  common: string[];
  /** For numbers. */
  min?: number;
  max?: number;
  /** SQL that makes it from the input's own columns, if it is none of those. */
  derivedBy?: string;
}

/** Rows that a draft is decided from. */
export interface InputSample {
  db: Database;
  /** A SQL table of the columns and `ROW_NUMBER`. */
  table: string;
  rows: number;
  /** Whether that is every row of the input. */
  isWhole: boolean;
  columns: Column[];
  /** Columns of `table` that are not among `columns`, because some files lack them. */
  partialColumns?: Column[];
  /** By `ROW_NUMBER`, where each file begins. */
  fileStarts?: FileStart[];
  /** Set if copies have been removed: what the recipe's `input` needs in order to remove them too. */
  input?: Pick<InputSettings, 'copies' | 'derived'>;
}

type Counts = Pick<Column, 'count' | 'distinct' | 'common' | 'min' | 'max'> & { position: number };

const MOST_CELLS = 1_000_000;
const FEWEST_ROWS = 2000;
const COMMON_VALUES = 20;
const MOST_CATEGORIES = 50;
// `count_buy_id` is a count.
const CODE = /^(?!(count|num|n)_)(.*_)?(id|uuid|guid|key|no|nr|code|zip|postcode|phone)$/;

export async function describeColumns(db: Database, table: string, given: readonly InputColumn[]): Promise<Column[]> {
  const rows = await db.count(table);
  const step = Math.ceil(rows / Math.max(FEWEST_ROWS, MOST_CELLS / given.length));
  const some = `(FROM ${table} WHERE hash(${ROW_NUMBER}) % ${step} = 0)`;
  const seen = await db.count(some);
  const cells = stacked(
    some,
    given.map(({ name }) => `${identifier(name)}::VARCHAR`),
  );
  const counts = await db.rows<Counts>(`
    WITH counted AS (SELECT position, value, count(*) AS times FROM ${cells} WHERE value IS NOT NULL GROUP BY ALL)
    SELECT position, sum(times) AS count, count(*) AS "distinct", arg_min(value, (-times, value), ${COMMON_VALUES}) AS common,
           min(TRY_CAST(value AS DOUBLE)) AS min, max(TRY_CAST(value AS DOUBLE)) AS max
    FROM counted GROUP BY position`);
  const byPosition = new Map(counts.map((found) => [found.position, found]));
  return given.map((column, at) => {
    const { count = 0, distinct = 0, common = [], min, max } = byPosition.get(at) ?? {};
    const facts = { count, distinct, common, min, max, coverage: count / Math.max(1, seen) };
    return { ...column, ...facts, sql: identifier(column.name), words: snakeCase(column.name) };
  });
}

export function isNumber({ type }: Column): boolean {
  return type === 'integer' || type === 'number';
}

export function isCategory({ type, distinct, count }: Column): boolean {
  return type === 'boolean' || (type === 'text' && distinct <= Math.min(MOST_CATEGORIES, count / 2));
}

export function isNamedAsCode({ words }: Column): boolean {
  return CODE.test(words);
}

export function hasIdValues({ name, type, count, distinct, min = 0, max = 0 }: Column): boolean {
  const wholeRange = type === 'integer' ? max - min : undefined;
  return looksLikeId({ name, kind: kindOf(SQL_TYPES[type]), count, distinct, wholeRange });
}

/** The column that a flag names, however its case and spaces were typed. */
export function flagged(columns: readonly Column[], typed: string, flag: string): Column {
  for (const simplify of [String, (name: string): string => name.toLowerCase(), looseName]) {
    const column = columns.find(({ name }) => simplify(name) === simplify(typed));
    if (column?.count === 0) throw new InputError(`${flag} names "${column.name}", which has no values.`);
    if (column) return column;
  }
  const names = columns.map(({ name }) => name);
  throw new InputError(
    `${flag} names "${typed}", which is not a column of the input.${didYouMean(typed, names)} It has ${listed(names)}.`,
  );
}

/** The flag's column, none for the word `none`, and without the flag whatever `guess` finds. */
export async function flaggedOr(
  { columns }: InputSample,
  typed: string | undefined,
  flag: string,
  guess: () => Promise<Column | undefined> | Column | undefined,
): Promise<Column | undefined> {
  if (typed === undefined) return guess();
  return typed === 'none' && !findColumn(columns, typed) ? undefined : flagged(columns, typed, flag);
}

/** The one number that an aggregate gives over the sample, or 0 if it gives none. */
export async function figureOver({ db, table }: InputSample, aggregate: string, rest = ''): Promise<number> {
  return (
    (await db.row<{ found: number | null }>(`SELECT (${aggregate})::DOUBLE AS found FROM ${table} ${rest}`)).found ?? 0
  );
}

/** A column's different values as text, the commonest first. */
export async function valuesOf({ db, table }: InputSample, { sql }: Column): Promise<string[]> {
  const rows = await db.rows<{ value: string }>(
    `SELECT ${sql}::VARCHAR AS value FROM ${table} WHERE ${sql} IS NOT NULL GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1000`,
  );
  return rows.map(({ value }) => value);
}

/** `price (17.5, 40.25, 7.75)`, for a question about a column whose name may say little. */
export function withExamples({ name, common }: Column): string {
  const examples = common.slice(0, 3).map((value) => clip(value.replace(/\.0$/, ''), 24));
  return `${clip(name)} (${examples.join(', ')})`;
}

/** The sample as a SELECT changes it. */
export function reshaped(sample: InputSample, select: string): InputSample {
  return { ...sample, table: `(${select})` };
}

/** `Annual IncomeUSD (k$)` as `annual_income_usd_k`: to tell what a column means, and to name things after it. */
function snakeCase(name: string): string {
  const words = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').toLowerCase();
  return [...(words.match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu)?.join('_') ?? 'column')].slice(0, 40).join('');
}

/** Gives out each name once, whatever its case; after that with a number. */
export function uniqueNames(taken: readonly string[] = []): (wanted: string) => string {
  const used = new Set(taken.map((name) => name.toLowerCase()));
  return (wanted) => {
    let name = wanted;
    for (let number = 2; used.has(name.toLowerCase()); number++) name = `${wanted}_${number}`;
    used.add(name.toLowerCase());
    return name;
  };
}
