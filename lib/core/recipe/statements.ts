import type { Recipe } from './schema.js';

/** A SELECT of a recipe. */
export interface Statement {
  /** Its key in the recipe, for errors. */
  key: string;
  sql: string;
  /** The tables that it may read. */
  tables: readonly string[];
}

/** A SELECT over `events` that an analysis offers, by name, to every statement that may read `events`. */
export interface View {
  /** In lower case. */
  name: string;
  /** The costly part, which is stored as a table, once for each cutoff. Its column `entity` says whose a row is. */
  source: Statement & { entity: string };
  /** The view itself: a SELECT from `source`. */
  sql: string;
  /** The recipe's own SQL within it. These are checked first, and tell which columns of the input it needs. */
  parts: Statement[];
}

/** A drop rule's condition, safe to put in a larger statement once its `dropStatement` has been checked. */
export function dropCondition(rule: string): string {
  // The line break ends a trailing comment.
  return `(${rule}\n)`;
}

export function dropStatement(name: string, rule: string): Statement {
  return { key: `drop.${name}`, sql: `SELECT 1 FROM events WHERE ${dropCondition(rule)}`, tables: ['events'] };
}

/** In a WHERE, an aggregate or a window is an error. */
export function derivedStatement(name: string, sql: string): Statement {
  return { ...dropStatement(name, `${dropCondition(sql)} IS NULL`), key: `input.derived.${name}` };
}

export function deletedStatement(condition: string): Statement {
  return { ...dropStatement('deleted', condition), key: 'input.copies.deleted' };
}

export function featuresStatement({ features }: Recipe): Statement {
  return { key: 'features', sql: features ?? 'FROM events', tables: ['events'] };
}
