import type { RecipeSource } from '../../core/recipe/schema.js';
import { labelOf } from '../../page/labels.js';

/** A feature in words. A label such as "session length (minutes)" has its unit at the end, in brackets. */
export function subjectAndUnit(
  recipe: Pick<RecipeSource, 'labels'>,
  feature: string,
): { subject: string; unit?: string } {
  const label = labelOf(recipe, feature).replace(/(?<=[^_])_(?=[^_])/g, ' ');
  const [, subject = label, unit] = /^(.+) \(([\p{L} ]+)\)$/u.exec(label) ?? [];
  return { subject, unit };
}
