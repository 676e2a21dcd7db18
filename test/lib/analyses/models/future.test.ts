import { expect, test } from 'vitest';
import { Random } from '../../../../lib/ml/random.js';
import { runRecipe, temporaryFile } from '../../../support/pipeline.js';
import { allFindings } from '../../../support/sentences.js';
import { customers, train } from './stage.js';

const DATE = "DATE '2024-01-01' + (i % 12 * 30)::INT";

test('a model that rests on a date is judged by the latest rows', async () => {
  // Some months had many leavers and others few, in no order that goes on.
  const table = customers(
    2400,
    `${DATE} AS snapshot, u(x) AS x, u(y) < [0.1, 0.6, 0.1, 0.7, 0.6, 0.1, 0.7, 0.1, 0.6, 0.3, 0.3, 0.3][i % 12 + 1] AS y`,
  );
  const { model } = await train({ target: 'y', algorithms: ['boosting'] }, table);
  expect(model.algorithms.boosting.auc).toBeGreaterThan(0.72);
  expect(model.future).toMatchObject({
    feature: 'snapshot',
    from: '2024-09-27',
    examples: 600,
    value: expect.closeTo(0.5, 1),
  });
  expect(model).toMatchObject({ verdict: 'no-signal', heldBackBy: 'future' });
});

test('a date that does not matter is not tested', async () => {
  const { model } = await train({ target: 'y' }, customers(1000, `${DATE} AS snapshot, u(x) AS x, u(y) < u(x) AS y`));
  expect([model.future, model.verdict]).toEqual([undefined, 'useful']);
});

const day = (days: number) => new Date(Date.UTC(2024, 0, 1 + days)).toISOString().slice(0, 10);
const shop = (rows: string[]) => temporaryFile('orders.csv', ['id,time,amount', ...rows].join('\n'));
const recipe = {
  name: 'shop',
  entity: 'id',
  time: 'time',
  features: "SELECT id, count(*) / date_diff('day', DATE '2023-12-31', $as_of) AS rate FROM events GROUP BY id",
  models: { churn: { target: { inactiveDays: 30 }, algorithms: ['logistic'] } },
};

test('churn is also trained a window earlier, and a level that was off is said', async () => {
  const random = new Random(1);
  // Everybody buys three times as often in the last month.
  const rows = Array.from({ length: 600 }, (_, id) =>
    Array.from({ length: 151 }, (_, at) =>
      random.next() < (0.005 + (id % 10) ** 2 / 1000) * (at >= 120 ? 3 : 1) ? `c${id},${day(at)},1` : [],
    ),
  ).flat(2);
  const { result } = await runRecipe({ recipe, input: shop(rows) });
  const { future, examples, positives = 0 } = result.models.churn;
  expect(future).toMatchObject({ from: day(120), examples, actualRate: positives / examples });
  expect(future?.value).toBeGreaterThan(0.7);
  expect(future?.predictedRate).toBeGreaterThan(positives / examples + 0.15);
  expect(
    allFindings(result)
      .map(({ text }) => text)
      .join(),
  ).toMatch(/Tried on active customers .* expected \d+% to leave where [\d.]+% did/);
});

test('with sales, a refund is no sign of life', async () => {
  // Of 60 customers, 20 buy again, 20 only get a refund, and 20 do nothing.
  const rows = Array.from({ length: 60 }, (_, id) => [
    ...Array.from({ length: 1 + (id % 4) }, (_, at) => `c${id},${day(at)},10`),
    ...(id < 40 ? [`c${id},${day(50)},${id < 20 ? 10 : -10}`] : []),
  ]).flat();
  const leavers = async (more: object) =>
    (await runRecipe({ recipe: { ...recipe, ...more }, input: shop(rows) })).result.models.churn.positives;
  expect([await leavers({}), await leavers({ sales: { amount: 'amount' } })]).toEqual([20, 40]);
});
