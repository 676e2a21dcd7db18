import { counted } from '../../core/wording.js';
import { compact, figure, percent } from '../../page/format.js';
import { capitalise } from '../../page/text.js';
import type { Evaluation, Holdout, TotalTest } from './result.js';

export type Judgement = Pick<Evaluation, 'verdict' | 'reason' | 'holdout' | 'tests'>;

/** The share of the actual total by which a forecast may miss it, in any test, and still be useful. */
const MOST_MISS = 0.25;

/** `lack` leads up to the words "the last 90 days". */
export function untested(lack: string, days: number): Judgement {
  return { verdict: 'untested', reason: `The forecast could not be tested: ${lack} ${lastDays(days)}.` };
}

/** `ranks` is whether those with higher forecasts went on to buy more. `tests` start with that of the holdout. */
export function judge(holdout: Holdout, ranks: boolean, tests: TotalTest[], noun: string): Judgement {
  const isCloser = holdout.error < holdout.errorOfBefore;
  const single = ranks
    ? `For single ${noun} it was ${isCloser ? 'closer' : 'no closer'} than repeating the period before.`
    : `It could not tell which ${noun} would buy more than others.`;
  const all = tests.length > 1 ? ` ${capitalise(trackRecord(tests))}.` : '';
  const reason = `Tried on ${lastDays(holdout.days)}, its total ${missOf(holdout.total)}. ${single}${all}`;
  if (!ranks) return { verdict: 'no-signal', reason, holdout, tests };
  return { verdict: isCloser && !tests.some(isFarOff) ? 'useful' : 'weak', reason, holdout, tests };
}

type Totals = Pick<TotalTest, 'predicted' | 'actual'>;

export function isFarOff({ predicted, actual }: Totals): boolean {
  return Math.abs(predicted - actual) > MOST_MISS * actual;
}

/** `in the worst of 3 tests on the past, the forecast was 45% too low` */
export function trackRecord(tests: readonly TotalTest[]): string {
  const size = ({ predicted, actual }: Totals): number => Math.abs(predicted - actual) / Math.max(actual, 0);
  const worst = tests.reduce((most, test) => (size(test) > size(most) ? test : most));
  const which =
    tests.length > 1 ? `the worst of ${tests.length} tests on the past` : `a test on ${lastDays(worst.days)}`;
  return `in ${which} the forecast ${missOf(worst)}`;
}

/** `was 45% too low` */
export function missOf({ predicted, actual }: Totals): string {
  if (actual <= 0) return `was ${figure(predicted)} where nothing came`;
  const miss = predicted / actual - 1;
  if (miss >= 1) return `was ${figure(predicted / actual, 2)} times what came`;
  return Math.abs(miss) < 0.01 ? 'was within 1%' : `was ${percent(Math.abs(miss), 0)} too ${miss < 0 ? 'low' : 'high'}`;
}

export function lastDays(days: number): string {
  return `the last ${counted(days, 'day')}`;
}

/** A forecast does not deserve more than three digits. */
export function roughly(value: number): string {
  return compact(Number(value.toPrecision(3)), 1e6);
}
