import type { Figures } from '../../../page/findings.js';
import { labelOf } from '../../../page/labels.js';
import { clip } from '../../../page/text.js';
import { roughly } from '../../lifetime-value/index.js';
import { currencyOf, withCurrency } from '../../sales/index.js';
import type { ContactsResult } from '../result.js';
import { churnModels } from '../risks.js';

/**
 * How far the list can be trusted. Lifetime value stands in for a churn model that found no signal, but it was tested
 * only on how much people buy, and the test of who leaves has failed.
 */
export function trustIn({ run, models, lifetimeValue }: Figures, { risk }: ContactsResult): 'full' | 'rough' | 'none' {
  const verdict = risk.model ? models[risk.model]?.verdict : lifetimeValue?.verdict;
  const hasChurnFailed =
    !risk.model && churnModels(run.recipe).some(({ model }) => models[model]?.verdict === 'no-signal');
  if (verdict === 'no-signal' || hasChurnFailed) return 'none';
  return verdict === 'useful' ? 'full' : 'rough';
}

/** `54,400 GBP`, or where the recipe's `value` is the usual value, `250,000 minutes of use`. */
export function worth({ run, sales }: Figures, { value }: ContactsResult, amount: number): string {
  if (!value) return withCurrency(roughly(amount), currencyOf(sales));
  const label = clip(labelOf(run.recipe, value)).replaceAll('_', ' ');
  const [, subject, unit] = /^(.+) \(([\p{L} ]+)\)$/u.exec(label) ?? [];
  if (unit) return `${roughly(amount)} ${unit} of ${subject}`;
  return `${roughly(amount)} ${/^(seconds|minutes|hours)\b/.test(label) ? '' : 'in '}${label}`;
}

export function eventOf({ value }: ContactsResult): string {
  return value ? 'activity' : 'order';
}
