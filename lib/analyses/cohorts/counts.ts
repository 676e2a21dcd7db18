import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { exact } from '../../ledger/money.js';
import { purchasesTable } from '../../ledger/purchases.js';
import { calendarOf } from './calendar.js';

// Partitions share no customer, so their counts of customers add up.

const CELLS = 'cohorts/cells';
const FLOWS = 'cohorts/flows';

/** Periods are given by their index in the calendar, and a cohort by that of its first. */
export interface Counts {
  cells: { cohort: number; age: number; active: number; revenue: number | null }[];
  flows: { period: number; new: number; retained: number; returned: number }[];
}

export async function storeCounts(run: Run, db: Database, partition: number): Promise<void> {
  const calendar = await calendarOf(run);
  if (!calendar) return;
  await db.run(`
    CREATE TABLE cohort_activity AS
    SELECT period, revenue, first(period) OVER so_far AS cohort, period - lag(period) OVER so_far AS gap
    FROM (
      SELECT customer, ${calendar.indexSql} AS period, sum(${exact('net')}) AS revenue
      FROM ${await purchasesTable(run, db)} AS purchases (customer, order_id, time, gross, refund, net)
      WHERE time IS NOT NULL GROUP BY ALL
    ) WINDOW so_far AS (PARTITION BY customer ORDER BY period)`);
  const cells = `
    SELECT cohort, period - cohort AS age, count(*) AS active, sum(revenue) AS revenue
    FROM cohort_activity WHERE age < ${calendar.followed} GROUP BY ALL`;
  const flows = `
    SELECT period, count(*) FILTER (gap IS NULL) AS new, count(*) FILTER (gap = 1) AS retained,
           count(*) FILTER (gap > 1) AS returned
    FROM cohort_activity GROUP BY ALL`;
  await saveTable(run, db, partKey(CELLS, partition), cells);
  await saveTable(run, db, partKey(FLOWS, partition), flows);
  await db.run('DROP TABLE cohort_activity');
}

export async function mergeCounts(run: Run, db: Database): Promise<Counts> {
  await attachParts(run, db, 'cohort_cells', CELLS);
  await attachParts(run, db, 'cohort_flows', FLOWS);
  return {
    cells: await db.rows(`
      SELECT cohort, age, sum(active) AS active, sum(revenue) AS revenue
      FROM cohort_cells GROUP BY ALL ORDER BY cohort, age`),
    flows: await db.rows(`
      SELECT period, sum(new) AS new, sum(retained) AS retained, sum(returned) AS returned
      FROM cohort_flows GROUP BY ALL`),
  };
}
