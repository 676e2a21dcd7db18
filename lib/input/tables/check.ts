import { RecipeError } from '../../core/errors.js';
import { dropStatement } from '../../core/recipe/statements.js';
import { EVENTS, entityTables, joinedTables, needsJoinStep, tableNames } from '../../core/recipe/tables.js';
import { createEmptyInputRows, type Dataset, datasetOf, type TypedColumn, UNJOINED } from '../../core/run/dataset.js';
import { RecipeSql } from '../../core/run/recipe-sql.js';
import type { Run } from '../../core/run/run.js';
import { findColumn } from '../../core/sql/columns.js';
import { type DerivedColumn, derivedColumns, withDerivedColumns } from '../ingest/derived.js';
import { expectFewColumns } from '../ingest/limits.js';
import { typedPlanOf } from '../ingest/reading-plan.js';
import { eventsTable } from '../ingest/table.js';
import { isTypeError, type RecipeChecks } from '../ingest/typing.js';
import { type Join, joinColumns } from './joined-columns.js';

/** The events as the joins will leave them. */
export interface CheckedEvents {
  joins: Join[];
  /** With the derived ones. */
  columns: TypedColumn[];
  derived: DerivedColumn[];
  dropRules: Record<string, string>;
}

/** What can be checked of one table alone: the drop rules, where they are applied as it is read. */
export function checksOf({ recipe }: Run, table: string, checks: RecipeChecks): RecipeChecks {
  if (table === EVENTS && !needsJoinStep(recipe)) return checks;
  return { ...checks, checkRecipe: (run, columns) => checkOwnRules(run, table, columns) };
}

async function checkOwnRules(
  run: Run,
  table: string,
  columns: TypedColumn[],
): Promise<{ dropRules: Record<string, string> }> {
  const dropRules = run.recipe.tables?.[table]?.drop ?? {};
  if (Object.keys(dropRules).length === 0) return { dropRules };
  const db = await run.openDatabase({ threads: 1 });
  await createEmptyInputRows(db, { columns });
  const sql = new RecipeSql(run, db, {});
  for (const [name, rule] of Object.entries(dropRules))
    await sql.describe({ ...dropStatement(name, rule), key: `tables.${table}.drop.${name}` });
  return { dropRules };
}

/** Checks the recipe against the types that the first rows show, so that a mistake in it stops the run at once. */
export async function checkEarly(run: Run, checks: RecipeChecks): Promise<void> {
  const plans = await run.loadAll([EVENTS, ...tableNames(run.recipe)].map((table) => typedPlanOf(table, 1)));
  try {
    await checkAgainst(run, checks, new Map(plans.map(({ table, typedColumns }) => [table.name, typedColumns])));
  } catch (error) {
    const mayFitLater = error instanceof RecipeError && isTypeError(error) && plans.some(({ guessed }) => guessed);
    if (!mayFitLater) throw error;
  }
}

/** Checks the recipe against the tables as they have been read. */
export async function checkTables(run: Run, checks: RecipeChecks): Promise<CheckedEvents> {
  const isJoined = needsJoinStep(run.recipe);
  const names = [EVENTS, ...tableNames(run.recipe)];
  const datasets: Dataset[] = await run.loadAll(
    names.map((name) => (name === EVENTS && isJoined ? UNJOINED : datasetOf(name))),
  );
  return checkAgainst(run, checks, new Map(names.map((name, place) => [name, datasets[place].columns])));
}

function checkAgainst(run: Run, checks: RecipeChecks, tables: Map<string, TypedColumn[]>): Promise<CheckedEvents> {
  return run.isolated(async (own) => {
    const columnsOf = (table: string): TypedColumn[] => tables.get(table) ?? [];
    const naming = { used: await checks.namesUsedBy(own), trained: run.plan.scoring?.columns };
    const { joins, columns: named } = joinColumns(joinedTables(run.recipe), columnsOf, naming);
    expectFewColumns('With its joined tables, the input', named.length);
    const joined = named.map(({ name, table, source }) => ({
      name,
      type: findColumn(columnsOf(table), source)?.type ?? 'text',
    }));
    // Without Join, the events were given their derived columns as they were read.
    const derived = needsJoinStep(run.recipe) ? await derivedColumns(own, eventsTable(own), joined) : [];
    const columns = withDerivedColumns(joined, derived);
    const others = new Map(entityTables(run.recipe).map(({ name }) => [name, columnsOf(name)]));
    return { joins, columns, derived, ...(await checks.checkRecipe(own, columns, others)) };
  });
}
