import { counted } from '../../core/wording.js';
import { answers, doubts, type Figures, facts, nounOf, type RankedFinding } from '../../page/findings.js';
import { currencyOf, withCurrency } from '../sales/index.js';
import { knowsSeason, testsOf } from './range.js';
import type { LifetimeValueResult } from './result.js';
import { isFarOff, lastDays, roughly, trackRecord } from './verdict.js';

const RANKS = { trend: 40, fact: 60 };

/** The forecast and the doubt about it are one sentence, so that neither is read without the other. */
export function findings(result: Figures): RankedFinding[] {
  const { lifetimeValue: lifetime } = result;
  if (!lifetime) return [];
  const { verdict, horizonDays, historyDays } = lifetime;
  const noun = nounOf(result);
  const tests = testsOf(lifetime);
  const total = totalInWords(result, lifetime);
  // Without `sales`, a row of the input need not be an order.
  const verb = lifetime.expectedValue !== undefined ? 'spend' : result.run.recipe.sales ? 'order' : 'come back';
  const outcome = `${verb} ${total}${verb === 'spend' ? '' : ' times'} in the next ${counted(horizonDays, 'day')}`;
  const limits = [
    tests.length === 0 && 'there is too little data to test that',
    tests.some(isFarOff) && `that is a rough guide, since ${trackRecord(tests)}`,
    horizonDays > historyDays && `it is an extrapolation from only ${counted(historyDays, 'day')} of history`,
  ].filter((limit) => limit !== false);

  const singles = doubts([doubtOfSingles(lifetime, noun)]);
  if (limits.length > 0) return [...doubts([`Today's ${noun} may ${outcome}: ${limits.join(', and ')}.`]), ...singles];
  const season = knowsSeason(lifetime) ? '' : ', unless a busy or a quiet season comes';
  const expected = [`Today's ${noun} are expected to ${outcome}${season}. New ${noun} come on top.`];
  return [
    ...(verdict === 'useful' ? answers('trend', RANKS.trend, expected) : facts(RANKS.fact, expected)),
    ...singles,
  ];
}

/** `1.4M to 3.3M GBP`, or without a range `about 1.57M GBP`. It is of money where there is any, and else of orders. */
export function totalInWords(
  { sales }: Figures,
  { range, expectedValue, expectedOrders }: LifetimeValueResult,
): string {
  // The ends of a range do not deserve a third digit.
  const figures = range
    ? [range.low, range.high].map((end) => roughly(Number(end.toPrecision(2)))).join(' to ')
    : `about ${roughly(expectedValue ?? expectedOrders)}`;
  return expectedValue === undefined ? figures : withCurrency(figures, currencyOf(sales));
}

function doubtOfSingles({ verdict, holdout }: LifetimeValueResult, noun: string): string | undefined {
  if (!holdout) return undefined;
  const tried = `Tried on ${lastDays(holdout.days)}, the forecast`;
  if (verdict === 'no-signal') {
    return `${tried} could not tell which ${noun} would buy more than others, so do not choose among them by it.`;
  }
  if (holdout.error < holdout.errorOfBefore) return undefined;
  return `${tried} for single ${noun} was no closer than assuming that each repeats the ${counted(holdout.days, 'day')} before.`;
}
