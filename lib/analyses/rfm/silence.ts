import type { Recipe } from '../../core/recipe/schema.js';
import { cappedNumberSql } from '../../core/sql/numbers.js';
import { inactiveDays } from '../models/index.js';

/** Without a churn model nothing says how long is long, but a year is in any trade. */
const WITHOUT_CHURN_MODEL = 365;

/** The window of the recipe's first churn model, if it has one. */
export function churnWindowOf({ models }: Pick<Recipe, 'models'>): number | undefined {
  return Object.values(models).flatMap((model) => inactiveDays(model) ?? [])[0];
}

/** A customer who has not come for more than this many days has gone silent. */
export function silentAfterDays(recipe: Pick<Recipe, 'models'>): number {
  return churnWindowOf(recipe) ?? WITHOUT_CHURN_MODEL;
}

/** SQL for 1 if the customer has gone silent and 0 if not, from a column of days since they last came. */
export function isSilentSql(recipe: Pick<Recipe, 'models'>, recency: string): string {
  return `(${cappedNumberSql(recency)} > ${silentAfterDays(recipe)})::DOUBLE`;
}
