import { ANALYSES } from '../analyses/index.js';
import { SAVED_RECIPE } from '../core/recipe/saved.js';
import type { Recipe } from '../core/recipe/schema.js';
import { tableNames } from '../core/recipe/tables.js';
import { tableKey } from '../core/run/dataset.js';
import { CUSTOMERS_CSV, CUSTOMERS_PARQUET, HEADLINES, REJECTED, REPORT, RESULT } from '../core/run/output-keys.js';
import type { SqlColumn } from '../core/sql/columns.js';
import { type CustomersLayout, customersLayout } from '../customers/layout.js';

export function layoutOf(recipe: Recipe, features: SqlColumn[]): CustomersLayout {
  const added = ANALYSES.flatMap((analysis) => analysis.columns?.(recipe, features) ?? []);
  return customersLayout(features, added);
}

/** The outputs that are known from the recipe alone. */
export function outputKeys(recipe: Recipe): string[] {
  const common = [RESULT, REPORT, HEADLINES, CUSTOMERS_CSV, CUSTOMERS_PARQUET, REJECTED, SAVED_RECIPE];
  const rejected = tableNames(recipe).map((table) => tableKey(table, REJECTED));
  return [...common, ...rejected, ...ANALYSES.flatMap((analysis) => analysis.outputs?.(recipe) ?? [])];
}
