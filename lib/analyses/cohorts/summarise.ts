import type { Run } from '../../core/run/run.js';
import type { Database } from '../../core/sql/database.js';
import { counted } from '../../core/wording.js';
import { usableSales } from '../../ledger/purchases.js';
import { rhythmOf } from '../calendar/index.js';
import { type Calendar, calendarOf, cohortSpan, MOST_PERIODS } from './calendar.js';
import { type Counts, mergeCounts } from './counts.js';
import type { Cohort, CohortsResult, Flow, MeanRetention } from './result.js';

export async function summariseCohorts(run: Run, db: Database): Promise<{ cohorts?: CohortsResult }> {
  const { cohorts, entity, time } = run.recipe;
  if (!cohorts) return {};
  const span = await cohortSpan(run);
  if (!span) {
    const reason = entity && time ? `"${time}" has no times` : `the recipe names no "${entity ? 'time' : 'entity'}"`;
    run.warn('cohorts-skipped', `Cohorts were not worked out, since ${reason}.`);
    return {};
  }
  const { period, usualGapDays, ...opening } = await rhythmOf(run, db, span);
  const calendar = calendarOf(cohorts.period ?? period, span, opening);
  warnOfLimits(run, calendar);
  const hasSales = (await usableSales(run, db)) !== undefined;
  const counts = await mergeCounts(run, db, calendar.period);
  const groups = cohortsOf(calendar, counts, hasSales);
  return {
    cohorts: {
      period: calendar.period,
      usualGapDays,
      activity: hasSales ? 'orders' : 'rows',
      groups: [...groups.values()],
      flows: flowsOf(calendar, counts),
      meanRetention: meanRetention(calendar, [...groups]),
      laterRetention: meanRetention(
        calendar,
        [...groups].filter(([first]) => first > 0),
      ),
    },
  };
}

function warnOfLimits(run: Run, { period, periods, followed }: Calendar): void {
  const asked = run.recipe.cohorts?.period ?? period;
  if (asked !== period) {
    run.warn('cohorts-cut', `The data spans more than ${counted(MOST_PERIODS, asked)}, so cohorts are by ${period}.`);
  }
  if (followed < periods.length) {
    const remedy = period === 'year' ? '' : ' A longer cohorts.period follows them further.';
    run.warn(
      'cohorts-cut',
      `The data spans ${counted(periods.length, period)}, so each cohort is followed for its first ${followed} only.${remedy}`,
    );
  }
}

/** By the index of their first period. */
function cohortsOf({ periods, followed }: Calendar, { cells }: Counts, hasSales: boolean): Map<number, Cohort> {
  const cohorts = new Map<number, Cohort>();
  for (const { cohort: first, age, active, revenue } of cells) {
    const zeros = (): number[] => new Array(Math.min(followed, periods.length - first)).fill(0);
    // Cells come in order of age, and all of a cohort is active in its first period.
    const cohort = cohorts.get(first) ?? {
      ...periods[first],
      size: active,
      active: zeros(),
      revenue: hasSales ? zeros() : undefined,
    };
    cohorts.set(first, cohort);
    cohort.active[age] = active;
    if (cohort.revenue) cohort.revenue[age] = revenue ?? 0;
  }
  return cohorts;
}

function flowsOf({ periods }: Calendar, { flows }: Counts): Flow[] {
  const byPeriod = new Map(flows.map(({ period, ...counts }) => [period, counts]));
  const nobody = { new: 0, retained: 0, returned: 0 };
  return periods.map((dated, index) => {
    const [before, now] = [byPeriod.get(index - 1) ?? nobody, byPeriod.get(index) ?? nobody];
    return { ...dated, ...now, lapsed: before.new + before.retained + before.returned - now.retained };
  });
}

function meanRetention({ periods }: Calendar, cohorts: [first: number, Cohort][]): MeanRetention[] {
  const sums: { active: number; customers: number }[] = [];
  for (const [first, { incomplete, size, active }] of cohorts) {
    for (const [age, count] of active.entries()) {
      if (incomplete || periods[first + age].incomplete) break;
      sums[age] = { active: (sums[age]?.active ?? 0) + count, customers: (sums[age]?.customers ?? 0) + size };
    }
  }
  return sums.map(({ active, customers }) => ({ share: active / customers, customers }));
}
