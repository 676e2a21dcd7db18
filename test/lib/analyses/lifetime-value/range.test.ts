import { expect, it } from 'vitest';
import { rangeOf } from '../../../../lib/analyses/lifetime-value/range.js';
import { heldOutOf } from '../../../../lib/analyses/lifetime-value/sample.js';

const testsWith = (...actuals: number[]) => actuals.map((actual) => ({ from: '', days: 90, predicted: 100, actual }));

it.each([[[100]], [[120, 130]], [[70, 95, 140]], [[0, 100]], [[-5]]])(
  'the range holds the forecast, and what came in each test: %j',
  (actuals) => {
    const { low, high } = rangeOf(100, testsWith(...actuals), 90);
    expect(low).toBeGreaterThan(0);
    expect(low).toBeLessThan(Math.max(5, Math.min(100, ...actuals)));
    expect(high).toBeGreaterThan(Math.max(100, ...actuals));
    expect(high).toBeLessThan(1000);
  },
);

it('the range is wider after fewer tests or shorter ones, and absent after none', () => {
  const { high } = rangeOf(100, testsWith(120, 120, 120), 90);
  expect(rangeOf(100, testsWith(120), 90).high).toBeGreaterThan(high);
  expect(rangeOf(100, testsWith(120, 120, 120), 365).high).toBeGreaterThan(high);
  expect(rangeOf(100, [], 90)).toBeUndefined();
});

it.each([
  { history: 1, horizon: 90, back: [] },
  { history: 200, horizon: 90, back: [] },
  { history: 374, horizon: 90, back: [180, 270] },
  { history: 374, horizon: 30, back: [60, 90, 120] },
  { history: 400, horizon: 30, back: [60, 90, 365] },
  { history: 4000, horizon: 365, back: [730, 1095, 1460] },
])('$history days allow further tests of $horizon that start $back days ago', ({ history, horizon, back }) => {
  const { earlierCutoffs } = heldOutOf({ first: 1, last: history }, horizon);
  expect(earlierCutoffs.map((cutoff) => history - cutoff)).toEqual(back);
});
