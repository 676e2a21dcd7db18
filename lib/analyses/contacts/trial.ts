import type { Result } from '../../core/result/result.js';
import { DATASET } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { byId, identifier } from '../../core/sql/quote.js';
import { DAY_MS } from '../../core/time.js';
import { exact } from '../../ledger/money.js';
import { purchasesTable } from '../../ledger/purchases.js';
import { historySql, purchaseDays } from '../lifetime-value/index.js';
import { customersAtCutoff, cutoffOf, loadModel } from '../models/index.js';
import type { Basis } from './basis.js';
import type { ContactsTrial } from './result.js';
import { hasHabitSql, LEAST_RISK, longGoneAfter, usualSpendSql } from './rules.js';

// The trial draws up the list as it would have been at a churn model's cutoff, and a second one by a simple rule. Each is
// judged by the usual value of its first customers who then stayed away for the whole window.

/** About as many as a shop can contact in person. */
const MOST_COMPARED = 100;
const FEWEST_COMPARED = 10;

/** The churn model that a list rests on. Any other list has no cutoff to go back to, nor has a run that only scores. */
function triedModel(run: Run, { risk }: Basis): { model: string; days: number } | undefined {
  return risk.kind === 'inactivity' && !run.plan.scoring ? risk : undefined;
}

async function cutoffFor(run: Run, days: number): Promise<string> {
  return cutoffOf((await run.load(DATASET)).input.period?.to ?? '', days);
}

const historiesFolder = (model: string): string => `contacts/histories-at-cutoff/${model}`;
const trialFolder = (model: string): string => `contacts/trial/${model}`;

/** Stores what a partition's repeat buyers had bought by the cutoff. A refund that came later was not known then. */
export async function storeHistoriesAtCutoff(run: Run, db: Database, partition: number, basis: Basis): Promise<void> {
  const tried = triedModel(run, basis);
  if (!tried || basis.value) return;
  const cutoff = await cutoffFor(run, tried.days);
  const days = purchaseDays(run, await purchasesTable(run, db, { asOf: cutoff, hideFuture: true }));
  const select = `
    SELECT customer AS id, ${historySql(Date.parse(cutoff.slice(0, 10)) / DAY_MS)}
    FROM ${days} GROUP BY customer HAVING count(*) > 1`;
  await saveTable(run, db, partKey(historiesFolder(tried.model), partition), select);
}

/** Stores a partition's first customers of both lists: `by_model`, `id`, the `merit` that ranks them, and their `loss`. */
export async function storeTrial(run: Run, db: Database, partition: number, basis: Basis): Promise<void> {
  const { risk, value } = basis;
  const tried = triedModel(run, basis);
  if (!tried || !(await loadModel(run, tried.model))) return;
  if (!value) await attachParts(run, db, 'histories_at_cutoff', historiesFolder(tried.model), [partition]);
  await db.run(`
    CREATE OR REPLACE TABLE tried_customers AS
    SELECT id, risk, silence, ${value ? 'true' : hasHabitSql(risk, 'history')} AS has_habit,
           ${value ? `features.${identifier(value)}::DOUBLE` : usualSpendSql(risk, 'history')} AS usual,
           if("left", usual, 0) AS loss
    FROM ${await customersAtCutoff(run, db, tried, partition)} ${value ? '' : 'JOIN histories_at_cutoff AS history USING (id)'}
    WHERE usual > 0 AND isfinite(usual) AND silence <= ${longGoneAfter(risk)}`);
  const firstOf = (byModel: boolean, merit: string, condition: string): string => `(
    SELECT ${byModel} AS by_model, id, ${merit} AS merit, loss FROM tried_customers WHERE ${condition}
    ORDER BY merit DESC, ${byId('id')} LIMIT ${MOST_COMPARED})`;
  const select = `
    ${firstOf(true, 'risk * usual', `has_habit AND risk >= ${LEAST_RISK}`)}
    UNION ALL ${firstOf(false, 'usual', `silence >= ${risk.days / 2}`)}`;
  await saveTable(run, db, partKey(trialFolder(tried.model), partition), select);
}

/** Merges the partitions' lists, and compares as many customers of one as of the other. Nothing if there are too few. */
export async function judgeTrial(
  run: Run,
  db: Database,
  basis: Basis,
  { models = {} }: Partial<Result>,
): Promise<ContactsTrial | undefined> {
  const tried = triedModel(run, basis);
  if (!tried) return undefined;
  await attachParts(run, db, 'trial', trialFolder(tried.model));
  const { compared } = await db.row<{ compared: number }>(`
    SELECT least(${MOST_COMPARED}, count(*) FILTER (by_model), count(*) FILTER (NOT by_model)) AS compared FROM trial`);
  if (compared < FEWEST_COMPARED) return undefined;
  const losses = await db.row<Pick<ContactsTrial, 'found' | 'foundByRule'>>(`
    SELECT round(sum(${exact('loss')}) FILTER (by_model), 2)::DOUBLE AS found,
           round(sum(${exact('loss')}) FILTER (NOT by_model), 2)::DOUBLE AS foundByRule
    FROM (FROM trial QUALIFY row_number() OVER (PARTITION BY by_model ORDER BY merit DESC, ${byId('id')}) <= ${compared})`);
  const from = (await cutoffFor(run, tried.days)).slice(0, 10);
  return { from, compared, ...losses, trainedOn: models[tried.model].future ? 'earlier-data' : 'other-customers' };
}
