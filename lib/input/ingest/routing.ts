import { messageOf } from '../../core/errors.js';
import { withinTime } from '../../core/run/recipe-sql.js';
import type { Run } from '../../core/run/run.js';
import { findColumn } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { identifier, type Literal, literal } from '../../core/sql/quote.js';
import type { TypedPlan } from './reading-plan.js';
import { idColumns } from './table.js';

/** The rule for a row without an entity that no rule of the recipe drops. */
export const MISSING_ID = 'missing_id';

/** What a reader makes of consecutive rows: their number, and the local Parquet files of each partition, in order. */
export interface RoutedRows {
  rows: number;
  files: Map<number, string[]>;
}

/** What decides which rows are dropped, and where each row goes. */
export type Routing = Pick<
  TypedPlan,
  'table' | 'typedColumns' | 'derived' | 'dropConditions' | 'partitions' | 'guessed'
>;

/** Thrown when a row contradicts a type that was guessed from the sample. The table is then read again. */
export class WrongGuess extends Error {}

export function ruleNames({ dropConditions }: Routing): string[] {
  return [...dropConditions.map(([name]) => name), MISSING_ID];
}

/** SQL over a typed row for its partition, or NULL if the row lacks a value in one of the `columns` that decide it. */
interface Route {
  columns: string[];
  sql: string;
}

/**
 * SQL over a typed row: the first rule that drops it, as one of `labels` (or NULL), and its partition. That is given by
 * the first of the `routes` that has an answer: by the row's ids, by its order, or by all its values.
 */
export function routingSql(
  plan: Routing,
  labels: readonly Literal[],
): { rule: string; partition: string; routes: Route[] } {
  const present = (names: string[]): string[] => names.filter((name) => findColumn(plan.typedColumns, name));
  const lacksOne = (columns: string[]): string => columns.map((name) => `${identifier(name)} IS NULL`).join(' OR ');
  const ids = present(idColumns(plan.table));
  const conditions = [...plan.dropConditions.map(([, condition]) => condition), lacksOne(ids) || 'false'];
  const cases = conditions.map((condition, place) => `WHEN ${condition} THEN ${literal(labels[place])}`);

  const hashOf = (columns: string[]): string =>
    `(hash(${columns.map(identifier).join(', ')}) % ${plan.partitions})::INTEGER`;
  const all = plan.typedColumns.map(({ name }) => name);
  const byKeys = [ids, present(plan.table.order ? [plan.table.order] : [])]
    .filter((columns) => columns.length > 0)
    .map((columns) => ({ columns, sql: `if(${lacksOne(columns)}, NULL, ${hashOf(columns)})` }));
  const routes = plan.partitions === 1 ? [{ columns: [], sql: '0' }] : [...byKeys, { columns: all, sql: hashOf(all) }];
  return {
    rule: `CASE ${cases.join(' ')} END`,
    partition: `coalesce(${routes.map(({ sql }) => sql).join(', ')})`,
    routes,
  };
}

/** Runs a job that has the drop rules in it. A rule that fails on a guessed type may work on the true one. */
export async function withRules<T>(run: Run, db: Database, plan: Routing, job: () => Promise<T>): Promise<T> {
  const derived = plan.derived.map(({ name }) => `input.derived.${name}`);
  const rules = [...derived, ...plan.dropConditions.map(([name]) => `drop.${name}`)].join(' or ');
  try {
    return await (rules ? withinTime(run, db, rules, job) : job());
  } catch (error) {
    throw plan.guessed && messageOf(error).includes('Conversion Error') ? new WrongGuess() : error;
  }
}
