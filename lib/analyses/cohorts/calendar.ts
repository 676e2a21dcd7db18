import { DATASET } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { hasMorePeriods, periodIndexSql, periodsOf, suitablePeriod } from '../../ledger/periods.js';
import { type Dated, PERIODS, type Period } from '../../page/periods.js';

/** Eleven years of days. Past this, the next longer period is used. */
export const MOST_PERIODS = 4000;

/** The triangle grows with the square of the periods. This is the size of a whole one of 300. */
const MOST_CELLS = 45_000;
const MOST_PERIODS_IN_FULL = 300;

export interface Calendar {
  period: Period;
  periods: Dated[];
  /** SQL for the index among `periods` of the column `time`. */
  indexSql: string;
  /** For how many periods a cohort is followed, its first included. */
  followed: number;
}

/** The periods of a run that has cohorts, and the entity and times that they need. */
export async function calendarOf(run: Run): Promise<Calendar | undefined> {
  const { cohorts, entity } = run.recipe;
  const span = cohorts && entity ? (await run.load(DATASET)).input.period : undefined;
  if (!span) return undefined;
  const allowed = PERIODS.slice(PERIODS.indexOf(cohorts?.period ?? suitablePeriod(span)));
  const period = allowed.find((one) => !hasMorePeriods(one, span, MOST_PERIODS)) ?? 'year';
  const periods = periodsOf(period, span);
  const followed = periods.length <= MOST_PERIODS_IN_FULL ? periods.length : Math.floor(MOST_CELLS / periods.length);
  return { period, periods, indexSql: periodIndexSql(period, span), followed };
}
