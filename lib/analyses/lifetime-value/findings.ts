import { counted } from '../../core/wording.js';
import { doubts, type Figures, facts, nounOf, type RankedFinding } from '../../page/findings.js';
import type { LifetimeValueResult } from './result.js';
import { isFarOff, lastDays, missOf, roughly } from './verdict.js';

const RANK = 14;

export function findings(result: Figures): RankedFinding[] {
  const { lifetimeValue: lifetime } = result;
  if (!lifetime) return [];
  const { expectedValue, expectedOrders, horizonDays, verdict } = lifetime;
  const noun = nounOf(result);
  const outcome =
    expectedValue === undefined
      ? `${activity(result)} about ${roughly(expectedOrders)} times`
      : `spend about ${roughly(expectedValue)}`;
  const opening =
    verdict === 'useful' ? `Today's ${noun} are expected to` : `If the past is a guide, today's ${noun} will`;
  return [
    ...doubts([doubtOf(lifetime, noun), extrapolation(lifetime)]),
    ...facts(RANK, [`${opening} ${outcome} in the next ${counted(horizonDays, 'day')}.`]),
  ];
}

/** Without `sales`, a row of the input need not be an order. */
function activity({ run }: Figures): string {
  return run.recipe.sales ? 'order' : 'come back';
}

function doubtOf({ verdict, reason, holdout }: LifetimeValueResult, noun: string): string | undefined {
  if (!holdout) return reason.replace('The forecast', 'The forecast of lifetime value');
  const tried = `tried on ${lastDays(holdout.days)}`;
  if (isFarOff(holdout)) {
    return `Do not plan on the forecast of lifetime value: ${tried}, its total ${missOf(holdout)}. It knows nothing of seasons, promotions or changes of price.`;
  }
  if (verdict === 'useful') return undefined;
  const fault = verdict === 'weak' ? 'was no closer than repeating the period before' : 'could not tell them apart';
  return `Do not rely on the lifetime value of single ${noun}: ${tried}, it ${fault}.`;
}

export function extrapolation({ horizonDays, historyDays }: LifetimeValueResult): string | undefined {
  if (horizonDays <= historyDays) return undefined;
  return `The forecast of lifetime value is an extrapolation: it looks further ahead than the ${counted(historyDays, 'day')} of history it learnt from.`;
}
