import { ANALYSES } from '../../analyses/index.js';
import type { Recipe } from '../../core/recipe/schema.js';
import {
  deletedStatement,
  derivedStatement,
  dropStatement,
  featuresStatement,
  type Statement,
} from '../../core/recipe/statements.js';
import type { Run } from '../../core/run/run.js';
import { parseSelect } from '../../core/sql/select.js';
import { columnsNamedBy } from '../../input/copies/rule.js';

function allStatements({ recipe, plan }: Run): Statement[] {
  const deleted = recipe.input.copies?.deleted;
  return [
    ...(deleted ? [deletedStatement(deleted)] : []),
    ...Object.entries(recipe.input.derived ?? {}).map(([name, sql]) => derivedStatement(name, sql)),
    ...Object.entries(recipe.drop).map(([name, rule]) => dropStatement(name, rule)),
    ...(plan.views ?? []).flatMap(({ parts }) => parts),
    featuresStatement(recipe),
    ...ANALYSES.flatMap((analysis) => analysis.statements?.(recipe) ?? []),
  ];
}

/** Every name by which the recipe may mean a column of the input, declared ones first, to match headers against. */
export async function namesUsedBy(run: Run): Promise<string[]> {
  const { recipe } = run;
  const db = await run.openDatabase();
  const names = [...Object.keys(recipe.input.columns), recipe.entity, recipe.time];
  names.push(...columnsNamedBy(recipe.input.copies ?? {}));
  for (const { key, sql } of allStatements(run)) names.push(...(await parseSelect(db, sql, key)).columns);
  if (recipe.features === undefined) names.push(...featuresNamedBy(recipe).map(({ name }) => name));
  return [...new Set(names.filter((name) => name !== undefined))];
}

/** The features that the recipe names, each with the key that names it. */
export function featuresNamedBy(recipe: Recipe): { key: string; name: string }[] {
  return [{ value: [recipe.value] }, ...ANALYSES.map((analysis) => analysis.namedFeatures?.(recipe) ?? {})]
    .flatMap((named) => Object.entries(named))
    .flatMap(([key, names = []]) => names.flatMap((name) => (name === undefined ? [] : { key, name })));
}
