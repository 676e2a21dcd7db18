import { RecipeError } from '../errors.js';
import { didYouMean, listed } from '../wording.js';
import { identifier } from './quote.js';

export interface SqlColumn {
  name: string;
  /** DuckDB's name for the type, such as `DOUBLE`. */
  type: string;
}

export type ColumnKind = 'number' | 'boolean' | 'text' | 'timestamp' | 'other';

export function kindOf(type: string): ColumnKind {
  if (/^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\(.*\))$/.test(type)) return 'number';
  if (/^(VARCHAR|UUID|ENUM\(.*\))$/.test(type)) return 'text';
  if (/^(DATE|TIMESTAMP[\w ]*)$/.test(type)) return 'timestamp';
  return type === 'BOOLEAN' ? 'boolean' : 'other';
}

/** Names match as they do in SQL: whatever their case. */
export function findColumn<T extends { name: string }>(columns: readonly T[], name: string): T | undefined {
  const wanted = name.toLowerCase();
  return columns.find((column) => column.name.toLowerCase() === wanted);
}

/** The body of a CREATE TABLE. */
export function columnDefinitions(columns: readonly SqlColumn[]): string {
  return columns.map(({ name, type }) => `${identifier(name)} ${type}`).join(', ');
}

/** The column that the recipe's `key` names, or an error that says which columns `owner` has. */
export function expectColumn<T extends { name: string }>(
  columns: readonly T[],
  name: string,
  key: string,
  owner: string,
): T {
  const column = findColumn(columns, name);
  if (column) return column;
  const names = columns.map((other) => other.name);
  throw new RecipeError(
    `${key} names "${name}", which is not a column of ${owner}.${didYouMean(name, names)} There ${names.length === 1 ? 'is' : 'are'} ${listed(names)}.`,
  );
}

/** These columns if all of them are there, else none. */
export function findAll<T extends { name: string }>(columns: readonly T[], wanted: readonly { name: string }[]): T[] {
  const found = wanted.flatMap(({ name }) => findColumn(columns, name) ?? []);
  return found.length === wanted.length ? found : [];
}

/** Throws if the SQL of the recipe's `key` gives one name to two columns. */
export function distinctlyNamed(columns: SqlColumn[], key: string): SqlColumn[] {
  const repeated = columns.find((column) => findColumn(columns, column.name) !== column);
  if (repeated) throw new RecipeError(`${key} gives two columns named "${repeated.name}".`);
  return columns;
}
