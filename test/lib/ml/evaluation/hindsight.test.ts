import { expect, test } from 'vitest';
import { findHindsight } from '../../../../lib/ml/evaluation/hindsight.js';
import { Random } from '../../../../lib/ml/random.js';

/** Customers who order at a pace of their own for 300 days, or until they leave. The past ends on day 210. */
function shoppers() {
  const random = new Random(5);
  return Array.from({ length: 600 }, () => {
    const [pace, isLoyal, noise] = [0.005 + 0.05 * random.next(), random.next() < 0.5, random.next()];
    const leavesOn = random.next() < (isLoyal ? 0.1 : 0.7) ? 100 + 110 * random.next() : 300;
    const first = Math.floor(100 * random.next());
    const days = Array.from({ length: 300 }, (_, day) => day).filter(
      (day) => day === first || (day > first && day < leavesOn && random.next() < pace),
    );
    return { pace, isLoyal, noise, days, past: days.filter((day) => day < 210) };
  });
}
const SHOPPERS = shoppers();
const column = (valueFor) => Float64Array.from(SHOPPERS, valueFor);
const FIGURES = [
  { past: column(({ past }) => past.length), today: column(({ days }) => days.length), isCategory: false },
  { past: column(({ past }) => 210 - past.at(-1)), today: column(({ days }) => 300 - days.at(-1)), isCategory: false },
];
const [ORDERS, RECENCY] = [0, 1];

test.each([
  ['the total of orders', ORDERS, ({ days }) => days.length],
  ['points that grow with that total', ORDERS, ({ days, noise }) => 100 * days.length + 50 * noise],
  [
    'a total that counts older orders too',
    ORDERS,
    ({ days, noise }) => days.length + Math.max(0, Math.round(60 * noise) - 20),
  ],
  ['the day of the last order', RECENCY, ({ days }) => days.at(-1)],
  ['a tier by that total', ORDERS, ({ days }) => [7, 2, 5][Math.min(2, Math.floor(days.length / 5))], true],
  ['a status by the last order', RECENCY, ({ days }) => Number(days.at(-1) < 240), true],
  ['a flag on some of those who left', RECENCY, ({ days, noise }) => Number(days.at(-1) < 240 && noise < 0.7), true],
  ['the day of the first order', undefined, ({ days }) => days[0]],
  ['a trait that sets the pace', undefined, ({ pace }) => pace],
  ['a plan on which few leave', undefined, ({ isLoyal }) => Number(isLoyal), true],
  ['a small count that says nothing', undefined, ({ noise }) => 1 + Math.floor(5 * noise)],
])('%s follows figure %s of today', (_, follows, valueFor, isCategory = false) => {
  const values = column(valueFor);
  const found = findHindsight([...FIGURES, { past: values, today: values, isCategory }]);
  expect(found).toEqual(follows === undefined ? [] : [{ column: 2, follows }]);
});

test('a campaign just before the cutoff, whose buyers never came back, is no hindsight', () => {
  const plus = (values, value) => Float64Array.from([...values, ...Array(80).fill(value)]);
  const [orders, recency] = FIGURES;
  const source = plus(
    column(() => 0),
    1,
  );
  const found = findHindsight([
    { past: plus(orders.past, 1), today: plus(orders.today, 1), isCategory: false },
    { past: plus(recency.past, 5), today: plus(recency.today, 95), isCategory: false },
    { past: source, today: source, isCategory: true },
  ]);
  expect(found).toEqual([]);
});
