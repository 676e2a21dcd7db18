import { type Recipe, ROW_NUMBER } from '../core/recipe/schema.js';
import type { View } from '../core/recipe/statements.js';
import { DATASET } from '../core/run/dataset.js';
import { RecipeSql, type Viewpoint } from '../core/run/recipe-sql.js';
import type { Run } from '../core/run/run.js';
import { findColumn } from '../core/sql/columns.js';
import type { Database } from '../core/sql/database.js';
import { identifier } from '../core/sql/quote.js';
import { parseSelect } from '../core/sql/select.js';
import { ledgerSql, purchasesSql, timeSql } from './orders-sql.js';
import { type SalesSettings, salesStatements } from './settings.js';

/** The view that the recipe's own SQL reads. Like `events` it is in input order, which `first` and `last` rely on. */
export function purchasesView(recipe: Recipe): View[] {
  const { sales, entity } = recipe;
  if (!sales || !entity) return [];
  const sql = `${purchasesSql(recipe, `(${ledgerSql(recipe, sales)})`)} ORDER BY place`;
  return [{ name: 'purchases', sql, parts: salesStatements(recipe, sales) }];
}

/**
 * The columns that `sales` names and the input lacks, though the recipe declares them or training had them. Give the
 * input's `columns` if it has not been ingested yet.
 */
export async function absentColumns(run: Run, db: Database, columns?: readonly { name: string }[]): Promise<string[]> {
  const { recipe, plan } = run;
  const declared = Object.keys(recipe.input.columns).map((name) => ({ name }));
  const expected = [...declared, ...(plan.scoring?.columns ?? [])];
  if (!recipe.sales || expected.length === 0) return [];
  const present = columns ?? (await run.load(DATASET)).columns;
  const named: string[] = [];
  for (const { key, sql } of salesStatements(recipe, recipe.sales)) {
    named.push(...(await parseSelect(db, sql, key)).columns);
  }
  return [...new Set(named)].filter((name) => findColumn(expected, name) && !findColumn(present, name));
}

/** The recipe's `sales`, unless this run has to do without: it has no entity, or its input lacks a column. */
export async function usableSales(run: Run, db: Database): Promise<SalesSettings | undefined> {
  const { sales, entity } = run.recipe;
  if (!sales || !entity) return undefined;
  return (await absentColumns(run, db)).length === 0 ? sales : undefined;
}

/**
 * The purchases among the rows that are attached to `db`, as SQL to put after FROM: the entity, `order_id`, `time`,
 * `gross`, `refund` and `net`, in no order. Without `usableSales` each row of `events` is one, and its money is NULL.
 */
export async function purchasesTable(run: Run, db: Database, viewpoint: Viewpoint = {}): Promise<string> {
  const { recipe } = run;
  const sales = await usableSales(run, db);
  if (sales) return `(${purchasesSql(recipe, await ledgerTable(run, db, sales, viewpoint))})`;
  const sql = `
    SELECT ${identifier(run.entity)} AS customer, ${ROW_NUMBER} AS order_id, ${timeSql(recipe)} AS time FROM events`;
  const rows = await tableOf(run, db, viewpoint, 'time', sql);
  return `(${purchasesSql(recipe, `(SELECT *, NULL AS gross, NULL AS refund, true AS is_order FROM ${rows})`)})`;
}

export function ledgerTable(run: Run, db: Database, sales: SalesSettings, viewpoint: Viewpoint = {}): Promise<string> {
  return tableOf(run, db, viewpoint, 'sales', ledgerSql(run.recipe, sales));
}

/** Several analyses ask for the same purchases, which are worked out once. */
const TABLES = new WeakMap<Database, Map<string, string>>();

async function tableOf(run: Run, db: Database, viewpoint: Viewpoint, key: string, sql: string): Promise<string> {
  const tables = TABLES.get(db) ?? new Map<string, string>();
  TABLES.set(db, tables);
  const seen = JSON.stringify([viewpoint.hideFuture ? viewpoint.asOf : null, viewpoint.only]);
  const known = tables.get(seen);
  if (known) return known;
  const table = `ledger_${tables.size}`;
  await new RecipeSql(run, db, viewpoint).createTable(table, { key, sql, tables: ['events'] });
  tables.set(seen, table);
  return table;
}
