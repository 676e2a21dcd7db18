import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { literal } from '../../core/sql/quote.js';
import { candidatePeriods } from '../../ledger/periods.js';
import type { Period } from '../../page/periods.js';
import { activitySql } from '../calendar/index.js';
import { calendarOf, cohortSpan } from './calendar.js';

// Partitions share no customer, so their counts of customers add up.

const CELLS = 'cohorts/cells';
const FLOWS = 'cohorts/flows';

/** Periods are given by their index in the calendar, and a cohort by that of its first. */
export interface Counts {
  cells: { cohort: number; age: number; active: number; revenue: number | null }[];
  flows: { period: number; new: number; retained: number; returned: number }[];
}

/** Unless the recipe names the period, it is chosen in Gather, and a partition counts by every candidate. */
export async function storeCounts(run: Run, db: Database, partition: number): Promise<void> {
  const span = await cohortSpan(run);
  if (!span) return;
  const asked = run.recipe.cohorts?.period;
  const calendars = (asked ? [asked] : candidatePeriods(span)).map((period) => calendarOf(period, span));
  const units = calendars.map(({ period }) => period);
  await db.run(`
    CREATE TABLE cohort_activity AS
    SELECT unit, period, net, first(period) OVER so_far AS cohort, period - lag(period) OVER so_far AS gap
    FROM (${await activitySql(run, db, span, units)}) WINDOW so_far AS (PARTITION BY unit, customer ORDER BY period)`);
  const followed = calendars.map((calendar) => `WHEN ${literal(calendar.period)} THEN ${calendar.followed}`);
  const cells = `
    SELECT unit, cohort, period - cohort AS age, count(*) AS active, sum(net) AS revenue
    FROM cohort_activity WHERE age < CASE unit ${followed.join(' ')} END GROUP BY ALL`;
  const flows = `
    SELECT unit, period, count(*) FILTER (gap IS NULL) AS new, count(*) FILTER (gap = 1) AS retained,
           count(*) FILTER (gap > 1) AS returned
    FROM cohort_activity GROUP BY ALL`;
  await saveTable(run, db, partKey(CELLS, partition), cells);
  await saveTable(run, db, partKey(FLOWS, partition), flows);
  await db.run('DROP TABLE cohort_activity');
}

export async function mergeCounts(run: Run, db: Database, unit: Period): Promise<Counts> {
  await attachParts(run, db, 'cohort_cells', CELLS);
  await attachParts(run, db, 'cohort_flows', FLOWS);
  return {
    cells: await db.rows(`
      SELECT cohort, age, sum(active) AS active, sum(revenue) AS revenue
      FROM cohort_cells WHERE unit = ${literal(unit)} GROUP BY ALL ORDER BY cohort, age`),
    flows: await db.rows(`
      SELECT period, sum(new) AS new, sum(retained) AS retained, sum(returned) AS returned
      FROM cohort_flows WHERE unit = ${literal(unit)} GROUP BY ALL`),
  };
}
