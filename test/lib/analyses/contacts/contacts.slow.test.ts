import { expect, it } from 'vitest';
import { sum } from '../../../../lib/core/sum.js';
import { Random } from '../../../../lib/ml/random.js';
import { BUYERS, buyers, ordersCsv } from '../../../support/buyers.js';
import { runRecipe, temporaryFile } from '../../../support/pipeline.js';
import { allFindings } from '../../../support/sentences.js';

const LAST_DAY = 539;
const CHURN = { churn: { target: { inactiveDays: 60 }, algorithms: ['logistic'] } };

/** Eleven orders of 5,000, twenty days apart. */
const regular = (id, quiet) => Array.from({ length: 11 }, (_, at) => [id, LAST_DAY - quiet - 20 * at, 5000]);
const ORDERS = [
  ...buyers(600),
  ...regular('=quiet', 74),
  ...regular('gone', 300),
  ...regular('steady', 5),
  ['in parts', LAST_DAY - 31, 50_000],
  ['in parts', LAST_DAY - 30, 50_000],
  ['once', LAST_DAY - 30, 90_000],
  ['today', 9, 5],
  ['today', LAST_DAY, 9000],
];

const idsOf = (csv) =>
  csv
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',')[0]);

it.each([
  ['a churn model', { models: CHURN, lifetimeValue: {} }, 'inactivity', 60],
  ['a churn model alone', { models: CHURN }, 'inactivity', 60],
  ['lifetime value', { lifetimeValue: { horizonDays: 30 } }, 'lifetime', 30],
])('ranks by the money at stake, with the risk from %s', async (_, keys, kind, days) => {
  const recipe = { ...BUYERS, segments: { k: 2, curves: false }, ...keys };
  const { result, text } = await runRecipe({
    recipe,
    input: temporaryFile('orders.csv', ordersCsv(ORDERS)),
    partitions: 2,
  });
  const { risk, top, count, atStake, actions } = result.contacts;
  expect(risk).toMatchObject({ kind, days });
  expect(top[0]).toMatchObject({ id: '=quiet', lastPurchase: '2024-04-10', segment: expect.any(Number) });
  expect(top[0].reasons).toMatch(/^no order for 74 days; usually every 20 days/);
  expect(top[0].usualValue).toBeCloseTo((50_000 * days) / 274, 1);
  expect(top[0].atStake).toBeCloseTo(top[0].risk * top[0].usualValue, 1);

  const csv = await text('contacts.csv');
  expect(csv).toMatch(/^id,segment,segment_name,risk,usual_value,at_stake,last_purchase,reasons,action\n'=quiet,/);
  expect(idsOf(csv).filter((id) => ['gone', 'in parts', 'once', 'today'].includes(id))).toEqual([]);
  const stakes = [...csv.matchAll(/,([\d.]+),\d{4}-\d\d-\d\d,/g)].map(([, stake]) => Number(stake));
  expect(stakes).toHaveLength(count);
  expect(stakes).toEqual(stakes.toSorted((a, b) => b - a));
  expect(stakes.reduce((total, stake) => total + stake)).toBeCloseTo(atStake);

  const heldBy = (first) => sum(stakes.slice(0, first));
  const { holdingHalf } = result.contacts;
  expect([heldBy(holdingHalf - 1) < atStake / 2, heldBy(holdingHalf) >= atStake / 2]).toEqual([true, true]);
  expect(top[0].action).toBe('win-back');
  expect(actions.keep.top.find(({ id }) => id === 'steady').reasons).toMatch(/^last order 5 days ago/);
  expect(csv.match(/,win-back$/gm)).toHaveLength(actions['win-back'].count);
  expect(actions.keep.atStake + actions['win-back'].atStake).toBeCloseTo(atStake);
  expect(await text('report.html')).toContain('Money at stake');
});

function subscribers(effect) {
  const random = new Random(3);
  const rows = Array.from({ length: 500 }, (_, id) => {
    const isMonthly = id % 2;
    return [
      id,
      isMonthly ? 'Monthly' : 'Yearly',
      20 + (id % 77),
      random.next() < 0.15 + effect * isMonthly ? 'Yes' : 'No',
    ];
  });
  return { rows, input: temporaryFile('subscribers.csv', ['id,contract,fee,Churn', ...rows].join('\n')) };
}
const SUBSCRIBERS = {
  name: 'plans',
  entity: 'id',
  value: 'fee',
  models: { outcome: { target: 'Churn', algorithms: ['logistic'] } },
};

it('leaves out those known to have left, and lists them in new data without the label', async () => {
  const { rows, input } = subscribers(0.5);
  const { result, text, folder } = await runRecipe({ recipe: SUBSCRIBERS, input });
  expect(new Set(idsOf(await text('contacts.csv')).map((id) => rows[id][3]))).toEqual(new Set(['No']));
  const [first] = result.contacts.top;
  expect(first).toMatchObject({ usualValue: rows[first.id][2], lastPurchase: null });
  expect(first.reasons).toContain('contract is Monthly');

  const scored = await runRecipe({
    scoreWith: folder,
    input: temporaryFile('new.csv', 'id,contract,fee\nx,Monthly,30\ny,Monthly,90'),
  });
  expect(idsOf(await scored.text('contacts.csv'))).toEqual(['y', 'x']);
});

it.each([
  ['the model has no signal', 0, {}],
  ['there is no money', 0.5, { value: undefined }],
  [
    'the score is the chance of staying',
    0.5,
    { models: { outcome: { ...SUBSCRIBERS.models.outcome, positive: 'No' } } },
  ],
])('writes no list when %s', async (_, effect, changes) => {
  const { result, text } = await runRecipe({
    recipe: { ...SUBSCRIBERS, ...changes },
    input: subscribers(effect).input,
  });
  expect(result.contacts).toBeUndefined();
  await expect(text('contacts.csv')).rejects.toThrow();
});

it('tries its list on the last window, beside the biggest who had gone quiet, alike for any partitions', async () => {
  const orders = buyers(600);
  const request = { recipe: { ...BUYERS, models: CHURN }, input: temporaryFile('orders.csv', ordersCsv(orders)) };
  const { result } = await runRecipe({ ...request, partitions: 3 });
  const { trial } = result.contacts;
  expect((await runRecipe({ ...request, partitions: 1 })).result.contacts.trial).toEqual(trial);
  expect(trial).toMatchObject({ from: '2024-04-24', trainedOn: 'earlier-data' });

  const cutoff = LAST_DAY - 60;
  const quiet = [...new Set(orders.map(([id]) => id))].flatMap((id) => {
    const own = orders.filter((order) => order[0] === id);
    const past = own.filter(([, day]) => day < cutoff);
    const silence = cutoff - past.at(-1)?.[1];
    if (!(silence >= 30 && silence <= 120)) return [];
    const repeatSpend = sum(past.filter(([, day]) => day > past[0][1]).map(([, , amount]) => amount));
    return { usual: (repeatSpend * 60) / Math.max(60, cutoff - past[0][1]), left: own.length === past.length };
  });
  const byRule = quiet.sort((a, b) => b.usual - a.usual).slice(0, trial.compared);
  expect(trial.foundByRule).toBeCloseTo(sum(byRule.filter(({ left }) => left).map(({ usual }) => usual)), 1);
  expect(allFindings(result).map(({ text }) => text)).toContainEqual(expect.stringMatching(/^Tried on the past/));
});
