import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { TransientError } from '../../../../lib/core/errors.js';
import { withPrevious } from '../../../../lib/core/run/previous.js';
import { Random } from '../../../../lib/ml/random.js';
import { BUYERS, buyers, ordersCsv } from '../../../support/buyers.js';
import { runRecipe, temporaryFile } from '../../../support/pipeline.js';
import { testRun } from '../../../support/run.js';

const RECIPE = { name: 'shop', entity: 'id', segments: { features: ['spend', 'visits'], k: 2, curves: false } };

/** Customers `from` up to `to`, of whom those that are `big` spend and visit much. */
function customers(from: number, to: number, big: (id: number) => boolean, left = big) {
  const lines = Array.from({ length: to - from }, (_, index) => {
    const id = from + index;
    const random = new Random(id);
    const [spend, visits] = [500, 20].map((high) => (high * ((big(id) ? 1 : 0.2) + random.next() / 10)).toFixed(2));
    return `c${id},k${id},${spend},${visits},${left(id) ? 'yes' : 'no'}`;
  });
  return temporaryFile('customers.csv', ['id,card,spend,visits,left', ...lines].join('\n'));
}

const codesOf = (result) => result.warnings.map(({ code }) => code);
const firstRun = (recipe: object = RECIPE) =>
  runRecipe({ recipe: { ...recipe }, input: customers(0, 200, (id) => id >= 140) });

it('reports who came, went and moved, what drifted, and a model that got worse', async () => {
  const recipe = { ...RECIPE, models: { churn: { target: 'left', features: ['spend'], algorithms: ['logistic'] } } };
  const before = await firstRun(recipe);
  const input = customers(
    20,
    250,
    (id) => id >= 100,
    (id) => id % 2 === 0,
  );
  const { result } = await runRecipe({ recipe, input, compareWith: before.folder, partitions: 3 });

  expect(result.comparison).toMatchObject({
    previous: { id: before.result.run.id, address: before.folder },
    rows: { before: 200, after: 230 },
    entities: { before: 200, after: 230, joined: 50, left: 20 },
    models: { churn: { metric: 'auc', before: 1, verdictBefore: 'useful', verdictAfter: 'no-signal' } },
    moves: [
      { from: 1, to: 1, size: 80 },
      { from: 1, to: 2, size: 40 },
      { from: 1, to: null, size: 20 },
      { from: 2, to: 2, size: 60 },
      { from: null, to: 2, size: 50 },
    ],
    previousSegments: before.result.segments.groups.map(({ segment, name }) => ({ segment, name })),
  });
  expect(result.segments.groups.map(({ name }) => name)).toEqual(before.result.segments.groups.map(({ name }) => name));
  expect(result.comparison.drift.find(({ feature }) => feature === 'spend').level).toBe('large');
  expect(codesOf(result)).toEqual(expect.arrayContaining(['drift', 'model-worse']));
});

describe('a run before that is not like this one', () => {
  const secondRun = (compareWith: string) =>
    runRecipe({ recipe: RECIPE, input: customers(10, 215, (id) => id >= 150), compareWith });

  it.each([
    { name: 'no segments', changes: { segments: undefined }, joined: 15, left: 10, partial: false },
    { name: 'another id', changes: { entity: 'card' }, joined: 5, left: 0, partial: true },
    { name: 'no id', changes: { entity: undefined }, joined: 5, left: 0, partial: true },
  ])('with $name has no moves, but the rest is compared', async ({ changes, joined, left, partial }) => {
    const { result } = await secondRun((await firstRun({ ...RECIPE, ...changes })).folder);
    expect(result.comparison.entities).toEqual({ before: 200, after: 205, joined, left });
    expect(result.comparison.moves).toBeUndefined();
    expect(result.comparison.drift.map(({ feature }) => feature)).toContain('spend');
    expect(codesOf(result).includes('comparison-partial')).toBe(partial);
  });

  it.each([
    { file: 'customers.parquet', fault: 'gone', spoil: rmSync, rows: { before: 200, after: 205 } },
    {
      file: 'customers.parquet',
      fault: 'damaged',
      spoil: (file) => writeFileSync(file, 'PAR1'),
      rows: { before: 200, after: 205 },
    },
    {
      file: 'result.json',
      fault: 'damaged',
      spoil: (file) => writeFileSync(file, '{"formatVersion": 1}'),
      rows: undefined,
    },
  ])('whose $file is $fault costs only a warning', async ({ file, spoil, rows }) => {
    const { folder } = await firstRun();
    spoil(join(folder, file));
    const { result } = await secondRun(folder);
    expect(result.comparison?.rows).toEqual(rows);
    expect(codesOf(result)).toContain('previous-unreadable');
  });
});

it('leaves a passing fault of the storage to the retry', async () => {
  const run = testRun({}, { previous: testRun().outputs.address() });
  await expect(withPrevious(run, 'No comparison', () => Promise.reject(new TransientError('503')))).rejects.toThrow(
    '503',
  );
  expect(run.warnings).toEqual([]);
});

it('compares a churn model among the active customers, whom its verdict goes by', async () => {
  const recipe = { ...BUYERS, models: { churn: { target: { inactiveDays: 60 }, algorithms: ['logistic'] } } };
  const ordersOf = (seed: number) => temporaryFile('orders.csv', ordersCsv(buyers(400, 540, seed)));
  const first = await runRecipe({ recipe, input: ordersOf(1) });
  const { result, text, published } = await runRecipe({ recipe, input: ordersOf(2), compareWith: first.folder });
  const [before, after] = [first.result, result].map(({ models }) => models.churn.active.metrics.auc);
  expect(result.comparison.models.churn.amongActive).toEqual({ before, after });
  expect(published.models.churn.amongActive).toBe(after);
  expect(await text('report.html')).toContain(before.toFixed(3));

  // An earlier release judged the model on all customers, which is easier than it is for a small shop now.
  const churn = { ...first.result.models.churn, verdict: 'useful', active: undefined };
  writeFileSync(join(first.folder, 'result.json'), JSON.stringify({ ...first.result, models: { churn } }));
  const input = temporaryFile('orders.csv', ordersCsv(buyers(150)));
  const { comparison, warnings } = (await runRecipe({ recipe, input, compareWith: first.folder })).result;
  expect(comparison.models.churn.amongActive).toBeUndefined();
  expect(warnings.find(({ code }) => code === 'model-worse').message).toContain('need not be worse');
});
