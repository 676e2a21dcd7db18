import { DATASET } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { literal } from '../../core/sql/quote.js';
import type { Currencies } from '../../ledger/currencies.js';
import { candidatePeriods, periodIndexSql, periodsOf, type Span } from '../../ledger/periods.js';
import { rhythmOf } from '../calendar/index.js';
import type { PeriodSales, RevenueByPeriod } from './result.js';
import { isAddable, wholeLedger } from './totals.js';

const BY_PERIOD = 'sales/by-period';

/** A sale without a customer that lies more periods than this from the first kept row has a mistyped year. */
const FARTHEST_PERIOD = 2000;

export async function storeRevenueByPeriod(run: Run, db: Database, ledger: string, partition: number): Promise<void> {
  const span = (await run.load(DATASET)).input.period;
  if (!span) return;
  // The period is chosen in Gather, by the rhythm of all customers.
  const selects = candidatePeriods(span).map(
    (unit) => `(
    WITH dated AS (
      SELECT *, ${periodIndexSql(unit, span)} AS period FROM ${wholeLedger(ledger)}
      WHERE is_order OR refund > 0
    ), firsts AS (
      SELECT customer, min(period) AS first_period FROM dated WHERE is_order AND NOT is_guest GROUP BY ALL
    )
    SELECT ${literal(unit)} AS unit,
           if(is_guest AND abs(period) > ${FARTHEST_PERIOD}, NULL, period) AS period, is_guest, currency, is_order,
           period = first_period AS is_new, min(time) AS time, max(time) AS last, count(*) AS count,
           sum(gross - refund) AS net
    FROM dated LEFT JOIN firsts USING (customer) GROUP BY ALL)`,
  );
  await saveTable(run, db, partKey(BY_PERIOD, partition), selects.join(' UNION ALL '));
}

export async function revenueByPeriod(
  run: Run,
  db: Database,
  currencies: Currencies,
): Promise<RevenueByPeriod | undefined> {
  const ofKeptRows = (await run.load(DATASET)).input.period;
  if (!ofKeptRows) return undefined;
  await attachParts(run, db, 'sales_by_period', BY_PERIOD);
  const { period, ...opening } = await rhythmOf(run, db, ofKeptRows);
  const sales = `(FROM sales_by_period WHERE unit = ${literal(period)} AND ${isAddable(currencies)})`;
  // Sales without a customer may begin earlier or end later than the kept rows.
  const span = await db.row<Span>(`
    SELECT least(min(time), ${literal(ofKeptRows.from)}::TIMESTAMP)::VARCHAR AS "from",
           greatest(max(last), ${literal(ofKeptRows.to)}::TIMESTAMP)::VARCHAR AS "to"
    FROM ${sales} WHERE period IS NOT NULL`);

  const sums: Partial<Record<keyof PeriodSales, string>> = {
    revenue: 'net',
    orders: 'if(is_order AND NOT is_guest, count, 0)',
    new: '0',
    returning: '0',
    ...(run.recipe.entity && {
      new: 'if(is_order AND NOT is_guest AND is_new, net, 0)',
      returning: 'if(is_order AND NOT is_guest AND NOT is_new, net, 0)',
      withoutCustomer: 'if(is_guest, net, 0)',
      ordersWithoutCustomer: 'if(is_order AND is_guest, count, 0)',
      refundsWithoutOrder: 'if(is_order OR is_guest, 0, -net)',
    }),
  };
  const columns = Object.entries(sums).map(([name, sql]) => `coalesce(sum(${sql}), 0) AS "${name}"`);
  const rows = await db.rows<PeriodSales & { index: number | null }>(`
    SELECT if(period IS NULL, NULL, ${periodIndexSql(period, span)}) AS index, ${columns.join(', ')}
    FROM ${sales} GROUP BY 1`);
  const figures = new Map(rows.map(({ index, ...rest }) => [index, rest]));
  const zeros = Object.fromEntries(Object.keys(sums).map((name) => [name, 0]));
  const none = { revenue: 0, orders: 0, new: 0, returning: 0, ...zeros };
  const undated: PeriodSales = figures.get(null) ?? none;
  return {
    period,
    periods: periodsOf(period, span, opening).map((dated, index) => ({ ...dated, ...(figures.get(index) ?? none) })),
    undatedOrders: undated.orders + (undated.ordersWithoutCustomer ?? 0),
    undatedRevenue: undated.revenue,
  };
}
