import { describe, expect, it } from 'vitest';
import { requestOf, SALES_ONLY } from '../../../support/exports.js';
import { runRecipe, temporaryFile } from '../../../support/pipeline.js';
import { type Figures, type Judgement, judge } from './judge.js';
import { exportOf } from './render.js';

// To search further: COHORTLINE_DIALECTS=500 COHORTLINE_DIALECT_SEED=1000. Each case has the next seed.
const COUNT = Number(process.env.COHORTLINE_DIALECTS ?? 50);
const FIRST_SEED = Number(process.env.COHORTLINE_DIALECT_SEED ?? 1);
const LEAST_SHARE_UNASKED = 0.5;

const seeds = Array.from({ length: COUNT }, (_, at) => FIRST_SEED + at);
const judgements = new Map<number, Judgement>();

async function figuresOf(input: string, flags: string[]): Promise<Figures> {
  const { sales, entities } = (await runRecipe(await requestOf(input, flags, SALES_ONLY))).result;
  return { revenue: sales?.revenue, customers: sales?.buyers === undefined ? undefined : entities };
}

async function judgementOf(seed: number) {
  if (!judgements.has(seed)) {
    const { text, truth } = exportOf(seed);
    const input = temporaryFile('export.csv', text);
    judgements.set(seed, await judge((flags) => figuresOf(input, flags), truth));
  }
  return judgements.get(seed);
}

describe('a known ledger in a random dialect', () => {
  it.each(seeds)('is read right, or asked about with the right option: seed %i', async (seed) => {
    const { verdict, outcome } = await judgementOf(seed);
    const { text, dialect, truth } = exportOf(seed);
    const report = [...text.split('\n', 5), JSON.stringify(dialect), `True: ${JSON.stringify(truth)}`, outcome];
    expect(verdict, report.join('\n')).toBeOneOf(['right', 'asked']);
  });

  it('mostly needs no question', async () => {
    let unasked = 0;
    for (const seed of seeds) if ((await judgementOf(seed)).verdict === 'right') unasked++;
    expect(unasked / COUNT).toBeGreaterThanOrEqual(LEAST_SHARE_UNASKED);
  });
});
