import type { Run } from '../../core/run/run.js';
import type { Database } from '../../core/sql/database.js';
import { identifier } from '../../core/sql/quote.js';
import { exact } from '../../ledger/money.js';
import { periodIndexSql, type Span } from '../../ledger/periods.js';
import { purchasesTable } from '../../ledger/purchases.js';
import type { Period } from '../../page/periods.js';

/**
 * A SELECT of a row for each `customer` and period in which they were active, with their `orders` and `net` revenue.
 * `unit` says which of `periods` the row counts by, and `period` is the index among `periodsOf`.
 */
export async function activitySql(run: Run, db: Database, span: Span, periods: readonly Period[]): Promise<string> {
  const indexes = periods.map((period) => `${periodIndexSql(period, span)} AS ${identifier(period)}`);
  // The rows are read once, and the far fewer groups that they form once for each unit.
  return `
    SELECT customer, unit, period, sum(orders)::BIGINT AS orders, sum(net) AS net
    FROM (
      SELECT customer, ${indexes.join(', ')}, count(*) AS orders, sum(${exact('net')}) AS net
      FROM ${await purchasesTable(run, db)} AS purchases (customer, order_id, time, gross, refund, net)
      WHERE time IS NOT NULL GROUP BY ALL
    ) UNPIVOT (period FOR unit IN (${periods.map((period) => identifier(period)).join(', ')}))
    GROUP BY ALL`;
}
