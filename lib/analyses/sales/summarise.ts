import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { counted, quoted } from '../../core/wording.js';
import { checkCurrencies, storeCurrencies } from '../../ledger/currencies.js';
import { absentColumns, ledgerTable, usableSales } from '../../ledger/purchases.js';
import type { SalesSettings } from '../../ledger/settings.js';
import { revenueByPeriod, storeRevenueByPeriod } from './by-period.js';
import { droppedRevenue, storeDropped } from './dropped.js';
import type { SalesResult } from './result.js';
import { storeWorth, topCustomers } from './top-customers.js';

const TOTALS = 'sales/totals';

type Totals = Pick<SalesResult, 'orders' | 'gross' | 'refunds' | 'net' | 'buyers' | 'refundsWithoutOrder'> &
  Record<'repeaters' | 'withoutAmount' | 'totalsDiffer', number>;

export async function storePartitionSales(run: Run, db: Database, partition: number): Promise<void> {
  const sales = await usableSales(run, db);
  if (!sales) return;
  const ledger = await ledgerTable(run, db, sales);
  const totals = `
    SELECT count(*) FILTER (is_order) AS orders, sum(gross) AS gross, sum(refund) AS refunds, sum(gross - refund) AS net,
           count(*) FILTER (is_order AND number = 1) AS buyers, count(*) FILTER (number = 2) AS repeaters,
           sum(refund) FILTER (NOT is_order) AS refundsWithoutOrder,
           sum(without_amount)::BIGINT AS withoutAmount, count(*) FILTER (totals_differ) AS totalsDiffer
    FROM ${ledger}`;
  await saveTable(run, db, partKey(TOTALS, partition), totals);
  await storeCurrencies(run, db, sales, partition);
  await storeRevenueByPeriod(run, db, ledger, partition);
  await storeWorth(run, db, ledger, partition);
  await storeDropped(run, db, sales, ledger, partition);
}

export async function summariseSales(run: Run, db: Database): Promise<{ sales?: SalesResult }> {
  if (!run.recipe.sales) return {};
  const sales = await usableSales(run, db);
  if (!sales) {
    const absent = await absentColumns(run, db);
    const reason = run.recipe.entity ? `the input lacks ${quoted(absent)}` : 'the recipe names no "entity"';
    run.warn('sales-skipped', `Sales were not worked out, since ${reason}.`);
    return {};
  }
  const currencies = await checkCurrencies(run, db, sales);
  await attachParts(run, db, 'sales_totals', TOTALS);
  const all = await db.row<Totals>('SELECT coalesce(sum(COLUMNS(*)), 0) FROM sales_totals');
  warnOfDoubts(run, sales, all);
  const { repeaters, withoutAmount, totalsDiffer, ...totals } = all;
  return {
    sales: {
      ...totals,
      repeatRate: repeaters / Math.max(1, totals.buyers),
      currency: currencies.common,
      byPeriod: await revenueByPeriod(run, db),
      top: await topCustomers(run, db, totals.buyers),
      ...(await droppedRevenue(run, db, sales, currencies)),
    },
  };
}

function warnOfDoubts(run: Run, sales: SalesSettings, { withoutAmount, totalsDiffer }: Totals): void {
  if (withoutAmount > 0) {
    run.warn(
      'orders-without-amount',
      `Sales leave out ${counted(withoutAmount, sales.order ? 'order' : 'row')} for which sales.${sales.total ? 'total' : 'amount'} gives no number.`,
    );
  }
  if (totalsDiffer > 0) {
    run.warn(
      'order-totals-differ',
      `sales.total differs between the lines of ${counted(totalsDiffer, 'order')}, and only the largest was counted. If it is the amount of a line, give it as sales.amount.`,
    );
  }
}
