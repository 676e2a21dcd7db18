import { DATASET } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { periodIndexSql, periodsOf, suitablePeriod } from '../../ledger/periods.js';
import type { RevenueByPeriod } from './result.js';

const BY_PERIOD = 'sales/by-period';

export async function storeRevenueByPeriod(run: Run, db: Database, ledger: string, partition: number): Promise<void> {
  const span = (await run.load(DATASET)).input.period;
  if (!span) return;
  const select = `
    WITH orders AS (
      SELECT customer, ${periodIndexSql(suitablePeriod(span), span)} AS period, gross - refund AS net
      FROM ${ledger} WHERE is_order
    )
    SELECT period, period = first_period AS is_new, count(*) AS orders, sum(net) AS net
    FROM orders JOIN (SELECT customer, min(period) AS first_period FROM orders GROUP BY ALL) USING (customer)
    GROUP BY ALL`;
  await saveTable(run, db, partKey(BY_PERIOD, partition), select);
}

export async function revenueByPeriod(run: Run, db: Database): Promise<RevenueByPeriod | undefined> {
  const span = (await run.load(DATASET)).input.period;
  if (!span) return undefined;
  await attachParts(run, db, 'sales_by_period', BY_PERIOD);
  const rows = await db.rows<{ period: number | null; orders: number; new: number; returning: number }>(`
    SELECT period, sum(orders) AS orders, sum(if(is_new, net, 0)) AS new, sum(if(is_new, 0, net)) AS "returning"
    FROM sales_by_period GROUP BY period`);
  const figures = new Map(rows.map(({ period, ...rest }) => [period, rest]));
  const period = suitablePeriod(span);
  const none = { orders: 0, new: 0, returning: 0 };
  return {
    period,
    periods: periodsOf(period, span).map((dated, index) => ({ ...dated, ...(figures.get(index) ?? none) })),
    undatedOrders: figures.get(null)?.orders ?? 0,
  };
}
