import type { Run } from '../../core/run/run.js';
import type { Database } from '../../core/sql/database.js';
import { readNumbers } from '../../core/sql/typed-arrays.js';
import { sum } from '../../core/sum.js';
import { usableSales } from '../../ledger/purchases.js';
import { fitPurchases } from '../../ml/lifetime/fit-purchases.js';
import { fitSpend } from '../../ml/lifetime/fit-spend.js';
import { forecast, type Histories, type LifetimeModel } from '../../ml/lifetime/forecast.js';
import { type Compared, measureHoldout, totals } from '../../ml/lifetime/holdout.js';
import type { PurchaseModel } from '../../ml/lifetime/purchases.js';
import { dateOf, readHistories, spanOf } from './histories.js';
import type { Holdout, TotalTest } from './result.js';
import { type HeldOut, heldOutOf, mergeSample, SAMPLE_SIZE } from './sample.js';
import { saveLifetime } from './saved.js';
import { type Judgement, judge, untested } from './verdict.js';

/** Customers who came back. From fewer, four parameters would say nothing. */
const FEWEST_TO_FIT = 10;
const FEWEST_TO_TEST = 50;
const FEWEST_ORDERS_TO_TEST = 30;
/** The earlier tests only compare totals, for which a fit on this many customers is close enough. */
const MOST_IN_EARLIER_FIT = 5000;

/** Fits the models on all the data, tests them on its end, and saves them. If that cannot be done, it warns why. */
export async function fitLifetime(run: Run, db: Database): Promise<undefined> {
  const { lifetimeValue: settings, noun, entity, time } = run.recipe;
  if (!settings) return;
  const skip = (why: string): undefined =>
    void run.warn('lifetime-value-skipped', `There is no lifetime value: ${why}.`);
  const span = await spanOf(run);
  if (!span) return skip(entity && time ? `"${time}" has no dates` : 'it needs the recipe\'s "entity" and "time"');

  const sample = await mergeSample(run, db);
  const histories = await readHistories(db, `(SELECT unnest(now) FROM ${sample})`);
  const isSampled = histories.age.length === SAMPLE_SIZE;
  const tooFew = (values: Float64Array, did: string): string =>
    `${countPositive(values) || 'none'} of the ${noun}${isSampled ? ' in a sample' : ''} ${did}, and it takes at least ${FEWEST_TO_FIT} who did`;
  const fitted = fitModel(settings.model, histories);
  if (!fitted) return skip(tooFew(histories.repeats, 'came back on a later day'));
  if (!fitted.spend && (await usableSales(run, db))) {
    const why = tooFew(histories.spend, 'spent money after their first day');
    run.warn('lifetime-value-no-spend', `Orders are forecast, but not their value: ${why}.`);
  }
  const evaluation = {
    ...(await testOnEnd(db, sample, fitted, heldOutOf(span, settings.horizonDays), noun)),
    historyDays: span.last - span.first + 1,
    sampleSize: isSampled ? SAMPLE_SIZE : undefined,
  };
  await saveLifetime(run, { ...fitted, evaluation });
}

function fitModel(model: PurchaseModel, histories: Histories): LifetimeModel | undefined {
  if (countPositive(histories.repeats) < FEWEST_TO_FIT) return undefined;
  const spend = countPositive(histories.spend) < FEWEST_TO_FIT ? undefined : fitSpend(histories);
  return { model, purchases: fitPurchases(model, histories), spend };
}

function countPositive(values: Float64Array): number {
  return values.reduce((count, value) => count + Number(value > 0), 0);
}

/** Fits the same kind of model as `whole` to the past alone, and compares its forecast with what came later. */
async function testOnEnd(
  db: Database,
  sample: string,
  whole: LifetimeModel,
  { cutoff, days, steps, earlierCutoffs }: HeldOut,
  noun: string,
): Promise<Judgement> {
  const known = `(FROM ${sample} WHERE past.repeats IS NOT NULL)`;
  const histories = await readHistories(db, `(SELECT unnest(past) FROM ${known})`);
  const customers = histories.age.length;
  const past = customers < FEWEST_TO_TEST ? undefined : fitModel(whole.model, histories);
  const from = dateOf(cutoff + 1);
  if (!past || (whole.spend && !past.spend)) return untested(`too few ${noun} had bought and come back before`, days);

  const compare = async (measure: Holdout['measure'], step: number): Promise<Compared<Float64Array>> => {
    const columns = ['later', 'past'].map((period) => `coalesce(${period}.${measure}_${step}, 0) AS in_${period}`);
    const [actual, before] = await readNumbers(db, `SELECT ${columns.join(', ')} FROM ${known}`);
    const { orders, value = orders } = forecast(past, histories, step);
    return { predicted: measure === 'value' ? value : orders, actual, before };
  };
  const orders = totals(await compare('orders', days));
  if (Math.max(orders.predicted, orders.actual) < FEWEST_ORDERS_TO_TEST) {
    return untested('too few orders were expected or placed in', days);
  }
  const measure = whole.spend ? 'value' : 'orders';
  const outcomes = await compare(measure, days);
  const overTime: Holdout['overTime'] = [];
  for (const step of steps) overTime.push({ days: step, ...totals(await compare(measure, step)) });
  const { ranks, ...figures } = measureHoldout(outcomes);
  const total = totals(outcomes);
  const tests: TotalTest[] = [{ from, days, predicted: total.predicted, actual: total.actual }];
  for (const [test, earlier] of earlierCutoffs.entries()) {
    const found = await testEarlier(db, sample, whole, test, days);
    if (found) tests.push({ from: dateOf(earlier + 1), days, ...found });
  }
  return judge({ from, days, customers, measure, total, orders, overTime, ...figures }, ranks, tests, noun);
}

/** The forecast total at one of the earlier cutoffs, and the actual one. Nothing if there was too little data by then. */
async function testEarlier(
  db: Database,
  sample: string,
  whole: LifetimeModel,
  test: number,
  days: number,
): Promise<Pick<TotalTest, 'predicted' | 'actual'> | undefined> {
  const known = `FROM ${sample} WHERE past_${test}.repeats IS NOT NULL`;
  const histories = await readHistories(db, `(SELECT unnest(past_${test}) ${known})`);
  if (histories.age.length < FEWEST_TO_TEST) return undefined;
  const some = await readHistories(db, `(SELECT unnest(past_${test}) ${known} LIMIT ${MOST_IN_EARLIER_FIT})`);
  const past = fitModel(whole.model, some);
  if (!past || (whole.spend && !past.spend)) return undefined;

  const later = ['orders', 'value'].map((measure) => `coalesce(later_${test}.${measure}_${days}, 0) AS ${measure}`);
  const [orders, value] = (await readNumbers(db, `SELECT ${later.join(', ')} ${known}`)).map(sum);
  const expected = forecast(past, histories, days);
  if (Math.max(sum(expected.orders), orders) < FEWEST_ORDERS_TO_TEST) return undefined;
  return whole.spend && expected.value
    ? { predicted: sum(expected.value), actual: value }
    : { predicted: sum(expected.orders), actual: orders };
}
