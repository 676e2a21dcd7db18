import type { RecipeSource } from '../../core/recipe/schema.js';
import { wordsOf } from '../../customers/id-like.js';
import { labelOf } from '../../page/labels.js';

/** What a feature means to a marketer, in the order in which a name says it. */
export const ROLES = ['recency', 'tenure', 'frequency', 'monetary'] as const;
export type Role = (typeof ROLES)[number];

const ROLE_NAMES: Record<Role, RegExp> = {
  recency:
    /^recency( (in )?days)?$|^days? since (the )?last (order|purchase|visit|login|activity|transaction|session|seen|active)$|^days (inactive|silent|quiet)$/,
  tenure: /^tenure( (in )?(days|months|years))?$/,
  frequency: /^frequency$|^((n|num|number of|total) )?orders$|^(order|purchase) count$|^(n|num|number of) purchases$/,
  monetary: /^monetary( value)?$|^(total |net )?revenue$|^(total|lifetime|amount) spen[dt]$/,
};

/** The recipe's `rfm` says which feature has a role. Otherwise the first of `features` that is named or labelled for it has. */
export function featureWithRole(
  recipe: Pick<RecipeSource, 'labels' | 'rfm'>,
  features: readonly string[],
  role: Role,
): string | undefined {
  const declared: Partial<Record<Role, string>> = recipe.rfm ?? {};
  const isCalledSo = (feature: string): boolean =>
    [feature, labelOf(recipe, feature)].some((name) => ROLE_NAMES[role].test(wordsOf(name)));
  return declared[role] ?? features.find(isCalledSo);
}
