import { expect, it, onTestFinished } from 'vitest';
import { z } from 'zod';
import type { Analysis } from '../../lib/analyses/analysis.js';
import { ANALYSES } from '../../lib/analyses/index.js';
import { identifier, literal } from '../../lib/core/sql/quote.js';
import { readNumbers } from '../../lib/core/sql/typed-arrays.js';
import { readText, writeJson } from '../../lib/core/storage/object-store.js';
import { facts } from '../../lib/page/findings.js';
import { html } from '../../lib/page/html.js';
import { runRecipe, temporaryFile } from '../support/pipeline.js';

const SAVED = 'models/above-average.json';
const COLUMN = { name: 'above_average', type: 'INTEGER' };

const totals = ({ recipe }) => ({
  name: 'above-average',
  select: (table) => `SELECT sum(${identifier(recipe.aboveAverage)}) AS total FROM ${table}`,
});
const flagged = { name: 'above-average', select: (table) => `SELECT sum(above_average) AS total FROM ${table}` };
const totalOf = async (db, customers, partial) =>
  (await db.row(`SELECT sum(total) AS total FROM ${await customers.aggregate(partial)}`)).total;

/** A whole analysis: it flags the customers whose value of a feature is above the mean. */
const aboveAverage: Analysis = {
  keys: { aboveAverage: z.string() },
  warnings: { 'few-above-average': 'grave' },
  namedFeatures: (recipe) => ({ aboveAverage: [recipe.aboveAverage] }),
  columns: () => [COLUMN],
  fitNeeds: (run) => [totals(run)],
  async fit(run, db, customers) {
    await writeJson(run.outputs, SAVED, { mean: (await totalOf(db, customers, totals(run))) / customers.count });
  },
  async score(run, db) {
    const { mean } = JSON.parse(await readText(run.outputs, SAVED));
    const isAbove = `${identifier(run.recipe.aboveAverage)} > ${literal(mean)}`;
    const [values] = await readNumbers(db, `SELECT ${isAbove} AS flag FROM features`);
    return [{ ...COLUMN, values }];
  },
  summaryNeeds: async () => [flagged],
  async summarise(run, db, customers) {
    const count = await totalOf(db, customers, flagged);
    if (count < customers.count / 2) run.warn('few-above-average', 'A few large values lift the mean.');
    return { aboveAverage: count };
  },
  report: async () => ({
    findings: (result) => facts(1, [`Above the mean: ${result.aboveAverage}.`]),
    section: (result) => ({ id: 'toy', title: 'Above average', rank: 1, body: html`<p>${result.aboveAverage}</p>` }),
  }),
};

it('takes a new analysis from one file and one entry in the list', async () => {
  ANALYSES.push(aboveAverage);
  onTestFinished(() => void ANALYSES.pop());
  const recipe = { name: 'toy', entity: 'id', aboveAverage: 'spend' };
  const input = temporaryFile('customers.csv', 'id,spend\na,1\nb,2\nc,3\nd,34\n');
  const { result, text, folder } = await runRecipe({ recipe, input, partitions: 3 });

  expect(await text('customers.csv')).toBe('id,spend,above_average\na,1,0\nb,2,0\nc,3,0\nd,34,1\n');
  expect(result.aboveAverage).toBe(1);
  expect(result.findings.slice(0, 2)).toEqual([
    { tone: 'caution', text: 'A few large values lift the mean.' },
    { tone: 'fact', text: 'Above the mean: 1.' },
  ]);
  expect(await text('report.html')).toContain('<section id="toy"><h2>Above average</h2><p>1</p></section>');

  const scored = await runRecipe({ scoreWith: folder, input: temporaryFile('new.csv', 'id,spend\nx,9\ny,11\nz,12\n') });
  expect(scored.result.aboveAverage).toBe(2);
  await expect(runRecipe({ recipe: { ...recipe, aboveAverage: 'spent' }, input })).rejects.toThrow(
    'aboveAverage names "spent"',
  );
});
