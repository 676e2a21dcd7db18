import { expect, it } from 'vitest';
import { readText } from '../../../../lib/core/storage/object-store.js';
import { testRun } from '../../../support/run.js';
import { segment, selectOf } from '../segments/stage.js';

const RECIPE = { entity: 'id', rfm: { monetary: 'spent' } };
const NAMES = ['recency', 'frequency', 'spent'];
const TEN = [
  [1, 30, 1000],
  [2, 1, 900],
  [10, 1, 800],
  [20, 2, 700],
  [30, 3, 600],
  [40, 1, 500],
  [50, 8, 400],
  [60, 1, 300],
  [70, 2, 200],
  [80, 20, 100],
];
const SCORES = `SELECT concat_ws(' ', r_score, f_score, m_score, rfm_group) AS scores FROM customers`;

it('scores by quintile, with the most recent highest and equal values alike', async () => {
  const { db, rfm } = await segment(testRun(RECIPE), selectOf(TEN, NAMES));
  expect((await db.rows(SCORES)).map(({ scores }) => scores)).toEqual([
    '5 5 5 Champions',
    '5 1 5 New customers',
    '4 1 4 Promising',
    '4 3 4 Potential loyalists',
    '3 4 3 Loyal customers',
    '3 1 3 About to sleep',
    '2 4 2 At risk',
    '2 1 2 Hibernating',
    '1 3 1 At risk',
    '1 5 1 Cannot lose',
  ]);
  expect(rfm.scores.recency[0]).toEqual({ score: 1, min: 70, max: 80, size: 2 });
  expect(rfm.groups.find(({ name }) => name === 'At risk')).toEqual({
    name: 'At risk',
    definition: 'Less recent, with some orders: recency score 1–2, frequency score 3–4.',
    size: 2,
    share: 0.2,
    monetaryShare: 600 / 5500,
    silent: 0,
  });
  expect(rfm.grid).toHaveLength(25);
  expect(rfm.grid.at(-1)).toEqual({ recency: 5, frequency: 5, group: 'Champions', size: 1, meanMonetary: 1000 });
});

it('gives one score to amounts that differ only in how they were summed', async () => {
  const rows = [0.3, 0.3, 0.3, 0.1 + 0.2, 0.1 + 0.2, 5].map((spent) => [1, 1, spent]);
  const { rfm } = await segment(testRun(RECIPE), selectOf(rows, NAMES));
  expect(rfm.scores.monetary.map(({ score, size }) => [score, size])).toEqual([
    [1, 5],
    [5, 1],
  ]);
});

it('scores new customers by the saved cut points, and leaves a missing value without a score', async () => {
  const fitted = testRun(RECIPE);
  await segment(fitted, selectOf(TEN, NAMES));
  const run = testRun(RECIPE, { scoring: { from: 'earlier', columns: [], features: [] } });
  await run.outputs.write('models/rfm.json', await readText(fitted.outputs, 'models/rfm.json'));
  const { db, codes } = await segment(
    run,
    selectOf(
      [
        [999, 99, -5],
        [null, 1, 550],
      ],
      NAMES,
    ),
  );
  expect(await db.rows(SCORES)).toEqual([{ scores: '1 5 1 Cannot lose' }, { scores: '1 3' }]);
  expect(codes).toEqual(['rfm-missing']);
});

it('goes on without RFM when a measure has no values', async () => {
  const { rfm, codes } = await segment(testRun(RECIPE), selectOf([[1, 2, null]], NAMES));
  expect([rfm, codes]).toEqual([undefined, ['rfm-skipped']]);
});
