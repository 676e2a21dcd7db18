import { DATASET } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { hasMorePeriods, type Opening, periodsOf, type Span } from '../../ledger/periods.js';
import { type Dated, PERIODS, type Period } from '../../page/periods.js';

/** Eleven years of days. Past this, the next longer period is used. */
export const MOST_PERIODS = 4000;

/** The triangle grows with the square of the periods. This is the size of a whole one of 300. */
const MOST_CELLS = 45_000;
const MOST_PERIODS_IN_FULL = 300;

export interface Calendar {
  period: Period;
  periods: Dated[];
  /** For how many periods a cohort is followed, its first included. */
  followed: number;
}

/** The span of a run that has cohorts, and the entity and times that they need. */
export async function cohortSpan(run: Run): Promise<Span | undefined> {
  const { cohorts, entity } = run.recipe;
  return cohorts && entity ? (await run.load(DATASET)).input.period : undefined;
}

export function calendarOf(wanted: Period, span: Span, opening?: Opening): Calendar {
  const period =
    PERIODS.slice(PERIODS.indexOf(wanted)).find((one) => !hasMorePeriods(one, span, MOST_PERIODS)) ?? 'year';
  const periods = periodsOf(period, span, opening);
  const followed = periods.length <= MOST_PERIODS_IN_FULL ? periods.length : Math.floor(MOST_CELLS / periods.length);
  return { period, periods, followed };
}
