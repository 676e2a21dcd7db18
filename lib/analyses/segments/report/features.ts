import type { Figures } from '../../../page/findings.js';
import { amount, isNumber } from '../../../page/format.js';
import type { Html } from '../../../page/html.js';
import { labelOf } from '../../../page/labels.js';
import { columnName } from '../../../page/parts.js';
import { capitalise } from '../../../page/text.js';
import { currencyOf, money } from '../../sales/index.js';
import { featureWithRole } from '../roles.js';
import { plainWords } from '../vocabulary.js';

/** What an owner would call a feature. The marketer's three have plain words where the input shows what they count. */
export function featureWords({ run: { recipe } }: Figures, feature: string): string {
  if (labelOf(recipe, feature) === feature) {
    const name = feature.toLowerCase();
    if (name === 'recency' && recipe.time) return `days since ${recipe.sales ? 'the last order' : 'last seen'}`;
    if (name === 'frequency' && recipe.sales) return 'orders';
    if (name === 'monetary') return 'total spend';
  }
  return plainWords(recipe, feature);
}

export function featureTitle(result: Figures, feature: string): Html {
  return columnName(capitalise(featureWords(result, feature)));
}

/** Money has its currency, and a year no comma. */
export function featureValue({ run, sales }: Figures, feature: string, value: number | null | undefined): string {
  if (!isNumber(value)) return amount(value);
  if (/year|\byr\b/i.test(feature) && value > 1800 && value < 2200) return value.toFixed(0);
  return featureWithRole(run.recipe, [feature], 'monetary') === feature
    ? money(value, currencyOf(sales))
    : amount(value);
}
