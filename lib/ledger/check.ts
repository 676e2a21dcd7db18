import { RecipeError } from '../core/errors.js';
import { DATASET } from '../core/run/dataset.js';
import type { RecipeSql } from '../core/run/recipe-sql.js';
import type { Run } from '../core/run/run.js';
import { expectColumn, findColumn, kindOf } from '../core/sql/columns.js';
import type { Database } from '../core/sql/database.js';
import { parseSelect } from '../core/sql/select.js';
import { MONEY_KEYS, moneySql, salesStatements, whereSql } from './expressions.js';
import type { SalesSettings } from './settings.js';

/** Checks the keys of `sales` against the input's columns, before a row is read. */
export async function checkSales(run: Run, db: Database, sql: RecipeSql): Promise<void> {
  const { sales } = run.recipe;
  const columns = await db.describe('input_rows');
  if (!sales || (await absentColumns(run, db, columns)).length > 0) return;
  const typeOf = async (key: string, expression: string): Promise<string> => {
    const { tables, parameters } = await parseSelect(db, `SELECT ${expression}`, key);
    if (tables.size + parameters.size > 0) {
      throw new RecipeError(`${key} can use only the values of its own row, not a table or $as_of.`);
    }
    return (await sql.describe({ key, sql: `SELECT ${expression} FROM events`, tables: ['events'] }))[0].type;
  };

  for (const name of MONEY_KEYS) {
    const written = sales[name];
    if (written === undefined) continue;
    const type = await typeOf(`sales.${name}`, moneySql(written));
    // Text passes, since a column with no values at all is read as text. A value that is no number fails later.
    if (!['number', 'text'].includes(kindOf(type))) {
      throw new RecipeError(`sales.${name} must give a number, but ${written} gives a ${type}.`);
    }
  }
  if (sales.where !== undefined) {
    const type = await typeOf('sales.where', whereSql(sales));
    if (type !== 'BOOLEAN')
      throw new RecipeError(`sales.where must be a condition, but ${sales.where} gives a ${type}.`);
  }
  for (const name of Object.keys(sales.statuses ?? {})) {
    if (!findColumn(expectedColumns(run), name)) expectColumn(columns, name, 'sales.statuses', 'the input');
  }
}

/**
 * The columns that `sales` needs and the input lacks, though the recipe declares them or training had them. Give the
 * input's `columns` if it has not been ingested yet.
 */
export async function absentColumns(run: Run, db: Database, columns?: readonly { name: string }[]): Promise<string[]> {
  const { recipe } = run;
  const expected = expectedColumns(run);
  if (!recipe.sales || expected.length === 0) return [];
  const present = columns ?? (await run.load(DATASET)).columns;
  if (expected.every(({ name }) => findColumn(present, name))) return [];
  const named: string[] = [];
  for (const { key, sql } of salesStatements(recipe, recipe.sales)) {
    named.push(...(await parseSelect(db, sql, key)).columns);
  }
  return [...new Set(named)].filter((name) => findColumn(expected, name) && !findColumn(present, name));
}

function expectedColumns({ recipe, plan }: Run): { name: string }[] {
  return [...Object.keys(recipe.input.columns).map((name) => ({ name })), ...(plan.scoring?.columns ?? [])];
}

/** The recipe's `sales`, unless the input lacks a column that they need. */
export async function readableSales(run: Run, db: Database): Promise<SalesSettings | undefined> {
  return (await absentColumns(run, db)).length === 0 ? run.recipe.sales : undefined;
}
