import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { identifier } from '../../core/sql/quote.js';
import { SCORED } from '../../customers/customers.js';
import { exact } from '../../ledger/money.js';
import { purchasesTable, usableSales } from '../../ledger/purchases.js';
import type { SegmentSales } from './result.js';

// Orders are at hand in Features and segments in Score, so each partition carries its customers' sales from one to the other.
const BY_CUSTOMER = 'segments/sales-by-customer';
const BY_SEGMENT = 'segments/sales';

async function isWanted(run: Run, db: Database): Promise<boolean> {
  return Boolean(run.recipe.segments && (await usableSales(run, db)));
}

export async function storeSalesByCustomer(run: Run, db: Database, partition: number): Promise<void> {
  if (!(await isWanted(run, db))) return;
  const select = `
    SELECT ${identifier(run.entity)}::VARCHAR AS id, count(*) AS orders, sum(${exact('net')}) AS net
    FROM ${await purchasesTable(run, db)} GROUP BY 1`;
  await saveTable(run, db, partKey(BY_CUSTOMER, partition), select);
}

export async function storeSalesBySegment(run: Run, db: Database, partition: number): Promise<void> {
  if (!(await isWanted(run, db))) return;
  await attachParts(run, db, 'segment_buyers', BY_CUSTOMER, [partition]);
  await attachParts(run, db, 'segment_members', SCORED, [partition]);
  const select = `
    SELECT members.segment, count(*) AS buyers, count(*) FILTER (bought.orders > 1) AS repeaters,
           sum(bought.orders)::BIGINT AS orders, sum(bought.net) AS net
    FROM segment_members AS members JOIN segment_buyers AS bought ON members.${identifier(run.entity)}::VARCHAR = bought.id
    GROUP BY 1`;
  await saveTable(run, db, partKey(BY_SEGMENT, partition), select);
}

/** Gives the sales of a segment, or without a segment those of all customers. Nothing if the run has no sales. */
export async function readSales(run: Run, db: Database): Promise<(segment?: number) => SegmentSales | undefined> {
  if (!(await isWanted(run, db))) return () => undefined;
  await attachParts(run, db, 'segment_sales', BY_SEGMENT);
  const rows = await db.rows<Required<SegmentSales> & { segment: number | null }>(`
    SELECT segment, coalesce(sum(orders), 0) AS orders, coalesce(sum(net), 0)::DOUBLE AS net,
           sum(repeaters) / sum(buyers) AS repeatRate
    FROM segment_sales GROUP BY ROLLUP (segment)`);
  const total = rows.find(({ segment }) => segment === null)?.net ?? 0;
  return (segment) => {
    const { orders = 0, net = 0, repeatRate } = rows.find((row) => row.segment === (segment ?? null)) ?? {};
    return { orders, net, share: total > 0 ? net / total : undefined, repeatRate: repeatRate ?? undefined };
  };
}
