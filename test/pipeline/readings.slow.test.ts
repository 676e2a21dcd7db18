import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { questionOf } from '../../lib/core/errors.js';
import type { Result } from '../../lib/core/result/result.js';
import { expectedIn, headlineOf, requestOf, SALES_ONLY, toCents } from '../support/exports.js';
import { runRecipe, temporaryFile } from '../support/pipeline.js';

const cases = expectedIn('readings');

async function resultOf(input: string, flags: string[] = []) {
  return (await runRecipe(await requestOf(input, flags, SALES_ONLY))).result;
}

/** The run's result or, if it asks, the result of the first option that gives the expected figures. */
async function resultAfterQuestion(input: string, flags: string[] = [], expected: object) {
  try {
    return await resultOf(input, flags);
  } catch (error) {
    for (const option of questionOf(error)?.options ?? []) {
      const result = await resultOf(input, [...flags, ...option.flags]);
      if (expect.objectContaining(expected).asymmetricMatch(headlineOf(result))) return result;
    }
    throw error;
  }
}

function expectReconciled({ sales }: Result) {
  const amounts = sales.reconciliation.map(({ amount }) => amount);
  const [last, sumOfSteps] = [amounts.pop(), amounts.reduce((sum, amount) => sum + amount, 0)];
  expect([toCents(sumOfSteps), last]).toEqual([toCents(sales.revenue), toCents(sales.revenue)]);
}

describe('an export that is easily misread', () => {
  it.each(cases.filter(({ stopsNaming }) => !stopsNaming))(
    'is read right: $file',
    async ({ file, input, flags, why, mayAsk, warning, ...expected }) => {
      const result = await (mayAsk ? resultAfterQuestion(input, flags, expected) : resultOf(input, flags));
      expect(headlineOf(result), why).toMatchObject(expected);
      if (warning) expect(result.warnings.map(({ code }) => code)).toContain(warning);
      expectReconciled(result);
    },
  );

  it.each(cases.filter(({ stopsNaming }) => stopsNaming))('stops the run: $file', async ({ input, stopsNaming }) => {
    const error = { name: 'InputError', message: expect.stringContaining(stopsNaming) };
    await expect(resultOf(input)).rejects.toMatchObject(error);
  });
});

describe('a drafted recipe', () => {
  const other = (file: string) => resolve('test/fixtures/readings/other', file);

  it('settles the statuses that only a later export has, and names them', async () => {
    const { folder } = await runRecipe({ input: other('statuses-before.csv'), set: SALES_ONLY });
    const { result } = await runRecipe({ recipe: resolve(folder, 'recipe.yaml'), input: other('statuses-after.csv') });
    expect(toCents(result.sales.revenue)).toBe(22_777.5);
    const said = result.warnings.flatMap(({ code, message }) => (code === 'new-status' ? message : [])).join(' ');
    expect(said).toContain('failed');
    expect(said).toContain('refunded');
    expectReconciled(result);
  });

  it("gives the same risks with and without a customer's total as of the export", async () => {
    const { models: _, ...withModels } = SALES_ONLY;
    const set = { ...withModels, 'models.churn.algorithms': ['logistic'] };
    const risksIn = async (input: string) =>
      (await (await runRecipe({ input, set })).customers()).map(({ churn_score }) => churn_score);
    const input = other('totals-of-today.csv');
    const withoutTotals = readFileSync(input, 'utf8').replaceAll(/,[^,\n]*$/gm, '');
    const risks = await risksIn(input);
    expect(new Set(risks).size).toBeGreaterThan(10);
    expect(risks).toEqual(await risksIn(temporaryFile('totals-of-today.csv', withoutTotals)));
  });
});
