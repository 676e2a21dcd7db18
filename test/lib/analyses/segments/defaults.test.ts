import { expect, it } from 'vitest';
import { readSegments } from '../../../../lib/analyses/segments/saved.js';
import { testRun } from '../../../support/run.js';
import { blobs } from '../../ml/clustering/clouds.js';
import { segment, selectOf } from './stage.js';

const BILLS = [1, 2, 3, 4, 5, 6].map((month) => `bill_${month}`);
const CUSTOMERS = selectOf(
  blobs([new Array(9).fill(0)], 300).map(([age, spend, bill, ...noise], row) => [
    ...[40 + 9 * age, Math.exp(1.3 * spend) / 1000, 90_000 + (row % 37), row % 2, row % 3 ? null : age],
    ...noise.map((own) => bill + own / 5),
  ]),
  ['age', 'spend', 'Postal Code', 'member', 'rating', ...BILLS],
);

async function segmented(settings: object, select = CUSTOMERS) {
  const run = testRun({ entity: 'id', segments: { k: 4, curves: false, ...settings } });
  return { ...(await segment(run, select)), saved: await readSegments(run.outputs), warnings: run.warnings };
}

it('leaves out codes, logs long tails, counts near-copies once, and says so', async () => {
  const { segments, saved, warnings } = await segmented({});
  expect(segments.defaults).toEqual({
    leftOut: [
      { feature: 'Postal Code', why: 'code' },
      { feature: 'member', why: 'flag' },
      { feature: 'rating', why: 'sparse' },
    ],
    background: [],
    logged: ['spend'],
    nearCopies: [BILLS],
  });
  const weights = saved.preparation.map(({ deviation }) => deviation ** 2);
  expect(weights).toEqual([1, 1, ...BILLS.map(() => 1 / 6)].map((weight) => expect.closeTo(weight, 9)));
  expect(saved.formatVersion).toBe(2);
  expect(warnings[0].message).toMatch(/codes \("Postal Code"\).*logarithm.*"spend".*count as one: \("bill_1"/);
});

it('forms segments from spending and use, and only describes them by years, devices and tiers', async () => {
  const table = `
    SELECT 'c' || i AS id, 10 + hash(i) % 90 AS spend, hash(i, 1) % 4 AS orders, 2015 + hash(i, 2) % 9 AS signup_year,
           1 + hash(i, 3) % 8 AS NumberOfDevicesUsed, 1 + hash(i, 4) % 3 AS tier FROM range(300) AS numbers(i)`;
  const { segments } = await segmented({}, table);
  expect(segments.features).toEqual(['spend', 'orders']);
  expect(segments.defaults.background).toEqual(['signup_year', 'NumberOfDevicesUsed', 'tier']);
  const nothingBetter = await segmented({}, `SELECT * EXCLUDE (spend, orders) FROM (${table})`);
  expect(nothingBetter.segments.features).toHaveLength(3);
});

it('finds the same segments whatever the unit of a long-tailed amount', async () => {
  const sizes = async (select: string) => (await segmented({}, select)).segments.groups.map(({ size }) => size);
  expect(await sizes(`SELECT * REPLACE (spend * 2 ** 20 AS spend) FROM (${CUSTOMERS})`)).toEqual(
    await sizes(CUSTOMERS),
  );
});

it.each([
  { settings: { features: ['Postal Code', 'spend', ...BILLS] }, features: ['Postal Code', 'spend', ...BILLS] },
  { settings: { transform: 'none' }, features: ['age', 'spend', 'member', 'rating', ...BILLS] },
])('takes $settings at its word, and saves what the first release can read', async ({ settings, features }) => {
  const { saved } = await segmented(settings);
  expect(saved.preparation).toMatchObject(features.map((feature) => ({ feature, log: false, deviation: 1 })));
  expect(saved.formatVersion).toBe(1);
});

it('does not take the gaps between the values of a small count for clusters', async () => {
  const rows = blobs([[0]], 400).map(([x], row) => [x, [1, 2, 9][row % 3]]);
  const { segments } = await segmented({ k: 'auto' }, selectOf(rows));
  expect(segments).toMatchObject({ k: expect.toBeOneOf([4, 5, 6]) });
});

it('warns of segments that another sample would not give', async () => {
  const { codes } = await segmented({ k: 6 }, selectOf(blobs([new Array(8).fill(0)], 200)));
  expect(codes).toEqual(['segments-unstable']);
});

it('is not shaped by a target, by a leak of it, or by what its model excludes', async () => {
  const rows = blobs([[0, 0, 0, 0]], 400).map(([x, y, z, noise], row) => {
    const left = Number(row % 4 === 0);
    return [x, y, z, left, 50 * left + noise];
  });
  const models = { churn: { target: 'left', exclude: ['Z'] } };
  const run = testRun({ entity: 'id', segments: { k: 2, curves: false }, models });
  const { segments } = await segment(run, selectOf(rows, ['x', 'y', 'z', 'left', 'exit_fee']));
  expect(segments.features).toEqual(['x', 'y']);
  expect(segments.defaults.leftOut.map(({ why }) => why)).toEqual(['excluded', 'leak']);
});
