import { DATASET } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { literal } from '../../core/sql/quote.js';
import { candidatePeriods, periodIndexSql, periodsOf } from '../../ledger/periods.js';
import { lastComplete } from '../../page/periods.js';
import { activitySql } from '../calendar/index.js';
import { factorsOf } from './change-factors.js';
import type { SalesChange, Side } from './change-result.js';
import type { RevenueByPeriod } from './result.js';

const CHANGE = 'sales/change';

type Movement = keyof SalesChange['customers'];

interface Movers extends Record<`${'net' | 'orders' | 'customers'}_${Side}`, number> {
  movement: Movement;
  change: number;
}

/**
 * A partition does not know which period will be chosen, nor whether the last one is complete. So for each candidate it
 * stores the change into the last period, into the one before, and into the one after, which sales without a customer
 * may fill. Partitions share no customer, so these add up.
 */
export async function storeChange(run: Run, db: Database, partition: number): Promise<void> {
  const span = (await run.load(DATASET)).input.period;
  if (!span || !run.recipe.entity) return;
  const candidates = candidatePeriods(span);
  const pairs = candidates.flatMap((unit) => {
    const last = periodsOf(unit, span).length - 1;
    return [last - 1, last, last + 1].map((index) => `(${literal(unit)}, ${index})`);
  });
  const inPeriod = (column: string, period: string): string => `sum(if(period = ${period}, ${column}, 0))`;
  const select = `
    WITH customers AS (
      SELECT unit, later, customer, min(period) = later AS is_new,
             ${inPeriod('net', 'later - 1')} AS net_before, ${inPeriod('net', 'later')} AS net_after,
             ${inPeriod('orders', 'later - 1')} AS orders_before, ${inPeriod('orders', 'later')} AS orders_after
      FROM (${await activitySql(run, db, span, candidates)}) JOIN (VALUES ${pairs.join(', ')}) AS pairs (unit, later) USING (unit)
      GROUP BY unit, later, customer HAVING orders_before + orders_after > 0
    )
    SELECT unit, later,
           CASE WHEN is_new THEN 'new' WHEN orders_before = 0 THEN 'returned' WHEN orders_after = 0 THEN 'lapsed'
                WHEN net_after > net_before THEN 'grew' ELSE 'shrank' END AS movement,
           sum(net_before) AS net_before, sum(net_after) AS net_after,
           sum(orders_before)::BIGINT AS orders_before, sum(orders_after)::BIGINT AS orders_after,
           count(*) FILTER (orders_before > 0) AS customers_before, count(*) FILTER (orders_after > 0) AS customers_after,
           max({change: net_after - net_before, id: customer::VARCHAR}) AS rise,
           min({change: net_after - net_before, id: customer::VARCHAR}) AS fall
    FROM customers GROUP BY unit, later, movement`;
  await saveTable(run, db, partKey(CHANGE, partition), select);
}

/** The change into the last complete period, if the one before it is complete too and either has a known customer. */
export async function changeOf(run: Run, db: Database, byPeriod?: RevenueByPeriod): Promise<SalesChange | undefined> {
  const span = (await run.load(DATASET)).input.period;
  if (!span || !byPeriod || !run.recipe.entity) return undefined;
  const { before, after } = lastComplete(byPeriod.period, byPeriod.periods);
  if (!before || !after) return undefined;
  await attachParts(run, db, 'sales_change', CHANGE);
  const later = `(SELECT ${periodIndexSql(byPeriod.period, span)} FROM (SELECT ${literal(after.start)}::DATE AS time))`;
  const parts = `sales_change WHERE unit = ${literal(byPeriod.period)} AND later = ${later}`;
  // The row without a movement has the totals, which are then summed as decimals too.
  const rows = await db.rows<Movers>(`
    SELECT movement, sum(COLUMNS('_(before|after)$')), sum(net_after - net_before) AS change
    FROM ${parts} GROUP BY ROLLUP (movement) ORDER BY movement NULLS FIRST`);
  if (rows.length < 2) return undefined;
  const [all] = rows;
  const moved = (movement: Movement): number => rows.find((row) => row.movement === movement)?.change ?? 0;
  const counts = (side: Side): SalesChange['counts'][Side] => ({
    customers: all[`customers_${side}`],
    orders: all[`orders_${side}`],
  });
  const largest = await db.row<SalesChange['largest']>(
    `SELECT unnest(${all.change < 0 ? 'min(fall)' : 'max(rise)'}) FROM ${parts}`,
  );
  return {
    period: byPeriod.period,
    starts: { before: before.start, after: after.start },
    before: all.net_before,
    after: all.net_after,
    counts: { before: counts('before'), after: counts('after') },
    factors: factorsOf(
      { ...counts('before'), revenue: all.net_before },
      { ...counts('after'), revenue: all.net_after },
    ),
    customers: {
      new: moved('new'),
      returned: moved('returned'),
      grew: moved('grew'),
      shrank: moved('shrank'),
      lapsed: moved('lapsed'),
    },
    largest,
  };
}
