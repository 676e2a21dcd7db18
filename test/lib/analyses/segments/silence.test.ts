import { expect, it } from 'vitest';
import { renderReport } from '../../../../lib/pipeline/report/render.js';
import { testRun } from '../../../support/run.js';
import { resultWith } from '../../pipeline/report/results.js';
import { segment } from './stage.js';

/** The third who spend most last came `longest` days ago, and the others within five. */
async function shopWhere(longest: number) {
  const recipe = { entity: 'id', rfm: {}, segments: { features: ['monetary'], k: 2, curves: false } };
  const { segments, rfm } = await segment(
    testRun(recipe),
    `SELECT 'c' || i AS id, if(i % 3 = 0, ${longest}, i % 5) AS recency, 1 + i % 7 AS frequency,
            if(i % 3 = 0, 900, 20) + i % 11 AS monetary FROM range(210) AS numbers(i)`,
  );
  const result = resultWith({ segments, rfm }, recipe);
  return { segments, rfm, page: await renderReport(result) };
}

it('says that a segment has gone silent, though recency did not form it, and counts them in RFM groups', async () => {
  const { segments, rfm, page } = await shopWhere(400);
  expect(segments.groups.map(({ name, silent }) => [name, silent])).toEqual([
    ['Low spend', 0],
    ['Lapsed big spenders', 1],
  ]);
  expect(rfm.groups.reduce((all, { silent }) => all + silent, 0)).toBe(70);
  expect(rfm.groups.find(({ name }) => name === 'Champions').silent).toBe(0);
  expect(page).toContain('stand out most: they average 905 in total spend, against 318 for all customers');
  for (const words of ['Not seen for over 365 days', 'Gone silent', 'Hibernating']) expect(page).toContain(words);
});

it('calls nobody hibernating in the report on a week of data, and keeps the stored name', async () => {
  const { rfm, page } = await shopWhere(6);
  expect(rfm.groups.find(({ name }) => name === 'Hibernating').size).toBeGreaterThan(0);
  expect(page).not.toMatch(/Hibernating|About to sleep|At risk|Lapsed|Gone silent/);
});

it('says beside the cards that there are no natural clusters, and does not caution', async () => {
  const { segments } = await shopWhere(6);
  const result = resultWith({ segments: { ...segments, hasClusters: false } });
  expect(await renderReport(result)).toContain('no natural clusters');
  expect(JSON.stringify([result.findings, result.remarks])).not.toContain('clusters');
});
