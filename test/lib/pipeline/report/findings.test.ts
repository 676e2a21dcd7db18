import { expect, it } from 'vitest';
import type { Result } from '../../../../lib/core/result/result.js';
import { allFindings } from '../../../support/sentences.js';
import { comparison, model, numberColumn, range, resultSaying, resultWith, rfm, segments } from './results.js';

const said = (result: Result, tone: string) =>
  allFindings(result)
    .filter((one) => one.tone === tone)
    .map(({ text }) => text);
const churn = { models: { churn: { target: { inactiveDays: 90 } } } };

it.each<[string, Result, string]>([
  ['what the data covers', resultWith(), 'The data covers 200 customers in 1,000 rows.'],
  ['the noun of the recipe', resultWith({ entities: 1 }, { noun: 'companies' }), '1 company in'],
  [
    'what was dropped',
    resultWith({ rows: { read: 1000, kept: 750, rejected: 0, dropped: { cancelled: 50, anonymous: 200, odd: 0 } } }),
    'dropped 250 rows (25% of the input): 200 as "anonymous" and 50 as "cancelled".',
  ],
  [
    'which segment brings the value',
    resultWith({ segments: segments() }, { value: 'revenue' }),
    'Segment 1, "High spend", is 17% of customers and accounts for 64% of the revenue.',
  ],
  [
    'that no segment brings more than its share',
    resultWith(
      { segments: segments({ groups: segments().groups.map((one) => ({ ...one, valueShare: one.share + 0.01 })) }) },
      { value: 'revenue' },
    ),
    'No segment stands out in revenue',
  ],
  [
    'the segment that brings most for its size',
    resultWith(
      {
        segments: segments({
          groups: segments().groups.map((one, at) => ({ ...one, valueShare: [0.35, 0.15, 0.5][at] })),
        }),
      },
      { value: 'revenue' },
    ),
    'is 17% of customers and accounts for 35%',
  ],
  ['the largest segment', resultWith({ segments: segments() }), '"Low spend", holds 50% of customers.'],
  [
    'which classes a model misses',
    resultWith({
      models: {
        kind: model(
          {
            task: 'multiclass',
            curves: {},
            algorithms: {
              boosting: {
                confusion: [
                  [90, 1],
                  [8, 1],
                ],
              },
            },
          },
          'link',
        ),
      },
    }),
    'It rarely recognises "link".',
  ],
  [
    'which segment is most at risk',
    resultWith(
      {
        models: { churn: model() },
        segments: segments({
          groups: segments().groups.map((one) => ({ ...one, scores: { churn: one.segment / 5 } })),
        }),
      },
      churn,
    ),
    'highest in segment 3 ("Low spend"): 60% on average, against 20% in segment 1.',
  ],
  [
    'the best RFM group',
    resultWith({ rfm: rfm() }),
    '15% of customers are "Champions" (the most recent, with more orders than most); they account for 52%',
  ],
  ['how many leavers are caught', resultWith({ models: { churn: model() } }, churn), 'holds 32% of those who left'],
  [
    'the change since the run before',
    resultWith({ comparison: comparison() }),
    'gained 50 customers and lost 10, a change of +25%. Of those in both runs, 20% changed segment.',
  ],
])('the facts tell %s', (_, result, text) => {
  expect(said(result, 'fact').join('\n')).toContain(text);
  expect(said(result, 'caution')).toEqual([]);
});

it.each<[string, Partial<Result>, string]>([
  [
    'a weak model',
    { models: { churn: model({ verdict: 'weak' }) } },
    'is weak: it does only a little better than picking',
  ],
  [
    'a high figure from few examples',
    { models: { churn: model({ verdict: 'no-signal', heldBackBy: 'few-examples' }) } },
    'too few examples to tell',
  ],
  ['a worthless model', { models: { churn: model({ verdict: 'no-signal' }) } }, 'Do not act on its scores.'],
  [
    'that there is nothing to learn',
    { models: { churn: model({ verdict: 'no-signal' }), premium: model({ verdict: 'no-signal' }) } },
    'nothing to learn',
  ],
  ['unreadable rows', { rows: { read: 1000, kept: 999, rejected: 1, dropped: {} } }, '1 row (0.1%) could not be read'],
  ['an input that is mostly dropped', { rows: { read: 1000, kept: 300, rejected: 0, dropped: { old: 700 } } }, '70%'],
  ['many repeated rows', { duplicateRows: 500 }, '500 rows (50%) repeat an earlier row'],
  ['unstable segments', { segments: segments({ stability: 0.4 }) }, 'unstable'],
  ['a shrunken input', { comparison: comparison({ rows: { before: 4000, after: 1000 } }) }, '75% fewer rows'],
  ['a grave warning', { warnings: [{ code: 'stray-time', message: 'Mind this' }] }, 'Mind this.'],
  [
    'a feature that is mostly missing',
    { segments: segments(), profile: { spend: numberColumn({ count: 100, missing: 900 }) } },
    'missing in spend',
  ],
])('a caution tells of %s', (_, changes, text) => {
  expect(said(resultWith(changes), 'caution').join()).toContain(text);
});

it('copies that count in the revenue get one caution', () => {
  const warnings = [{ code: 'copies-counted' as const, message: 'Mind the copies' }];
  expect(said(resultWith({ duplicateRows: 500, warnings }), 'caution')).toEqual(['Mind the copies.']);
});

it('a model that is not useful is never praised', () => {
  expect(said(resultWith({ models: { churn: model({ verdict: 'weak' }) } }), 'fact').join()).not.toContain('model');
});

it('a run that only scored says that its figures are from training', () => {
  const result = resultWith({ models: { churn: model() } }, churn, { scoredWith: 'runs/shop/run-0' });
  expect(said(result, 'caution')).toEqual([expect.stringContaining('figures are from training')]);
  expect(said(result, 'fact').join()).toContain('was useful in training');
});

it('routine notes are no findings', () => {
  const warnings = (['id-like-column', 'constant-feature', 'duplicate-rows'] as const).map((code) => ({
    code,
    message: code,
  }));
  expect(said(resultWith({ warnings }), 'caution')).toEqual([]);
});

it('a flood of one warning hides neither another nor the facts', () => {
  const flood = range(100).map((at) => ({ code: 'other-sheets' as const, message: `File ${at} has more sheets.` }));
  const { findings } = resultWith({ warnings: [...flood, { code: 'stray-time', message: 'A year is mistyped.' }] });
  expect(findings).toEqual([
    { tone: 'caution', text: 'File 0 has more sheets.' },
    { tone: 'caution', text: 'A year is mistyped.' },
    { tone: 'fact', text: expect.stringContaining('200 customers') },
  ]);
});

it("a user's text cannot steer the terminal or fill it", () => {
  for (const { text } of resultSaying(`\u001b[2J\n\u202e${'x'.repeat(5000)}`).findings) {
    expect(text).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(text.length).toBeLessThan(700);
  }
});

it('a correlation is no finding, since the strong ones are true by arithmetic', () => {
  const correlations = {
    columns: ['a', 'b'],
    matrix: [
      [1, 1],
      [1, 1],
    ],
  };
  const result = resultWith({ correlations });
  expect(said(result, 'fact').join()).not.toContain('correlation');
});
