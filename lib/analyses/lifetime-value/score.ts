import type { Run } from '../../core/run/run.js';
import type { Database } from '../../core/sql/database.js';
import { literal } from '../../core/sql/quote.js';
import type { ComputedColumn } from '../../core/sql/typed-arrays.js';
import type { Customers } from '../../customers/customers.js';
import type { PartialAggregate } from '../../customers/partial-aggregate.js';
import type { Block } from '../../customers/side-table.js';
import { usableSales } from '../../ledger/purchases.js';
import { forecast } from '../../ml/lifetime/forecast.js';
import { historiesTable, readHistories, spanOf } from './histories.js';
import { rangeOf, testsOf } from './range.js';
import type { LifetimeValueResult } from './result.js';
import { loadLifetime } from './saved.js';
import { LIFETIME_COLUMNS, lifetimeColumns } from './settings.js';

/** The forecast for each customer of a block. The models know only buyers, so one who never bought gets 0. */
export async function forecastColumns(run: Run, db: Database, block: Block): Promise<ComputedColumn[]> {
  const { lifetimeValue: settings } = run.recipe;
  const saved = await loadLifetime(run);
  if (!settings || !saved || !(await spanOf(run))) return [];
  const histories = await readHistories(db, await historiesTable(run, db, block));
  const spend = (await usableSales(run, db)) && saved.spend;
  const { alive, orders, value } = forecast({ ...saved, spend }, histories, settings.horizonDays);
  const arrays = value ? [alive, orders, value] : [alive, orders];
  return lifetimeColumns(Boolean(value)).map((column, at) => ({
    ...column,
    values: arrays[at].map((number, row) => (Number.isNaN(histories.age[row]) ? 0 : number)),
  }));
}

/** SQL for the chance of no order in the next `days`, from STRUCTs of a scored customer and their history. */
export async function noOrderSql(
  run: Run,
  days: number,
  customer: string,
  history: string,
): Promise<string | undefined> {
  const saved = await loadLifetime(run);
  if (!saved) return undefined;
  const [r, alpha] = [saved.purchases.r, saved.purchases.alpha].map(literal);
  const ifAlive = `pow(1 + ${days} / (${alpha} + ${history}.age), -(${r} + ${history}.repeats))`;
  return `1 - ${customer}.${LIFETIME_COLUMNS.alive} * (1 - ${ifAlive})`;
}

export function forecastTotals({ recipe }: Run): PartialAggregate {
  const { alive, orders, value } = LIFETIME_COLUMNS;
  const select = (table: string): string => `
    SELECT sum(${alive}) AS alive, sum(${orders}) AS orders, sum(${recipe.sales ? value : 'NULL::DOUBLE'}) AS value
    FROM ${table}`;
  return { name: 'lifetime-value', select };
}

export async function summariseLifetime(
  run: Run,
  db: Database,
  customers: Customers,
): Promise<{ lifetimeValue?: LifetimeValueResult }> {
  const { lifetimeValue: settings } = run.recipe;
  if (!settings) return {};
  const saved = await loadLifetime(run);
  if (!saved || !(await spanOf(run))) {
    const why = saved ? 'the input has no dates' : 'the run that trained the models did not save one';
    // Otherwise the fit has said why.
    if (run.plan.scoring) run.warn('lifetime-value-skipped', `There is no lifetime value: ${why}.`);
    return {};
  }
  const sums = await db.row<{ alive: number; orders: number; value: number | null }>(`
    SELECT sum(alive) AS alive, sum(orders) AS orders, sum(value) AS value
    FROM ${await customers.aggregate(forecastTotals(run))}`);
  const { model, purchases, spend, evaluation } = saved;
  return {
    lifetimeValue: {
      model,
      horizonDays: settings.horizonDays,
      parameters: { ...purchases, ...(spend && { p: spend.p, q: spend.q, gamma: spend.gamma }) },
      expectedAlive: sums.alive,
      expectedOrders: sums.orders,
      expectedValue: sums.value ?? undefined,
      range: rangeOf(sums.value ?? sums.orders, testsOf(evaluation), settings.horizonDays),
      ...evaluation,
    },
  };
}
