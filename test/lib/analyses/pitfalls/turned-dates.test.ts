import { expect, it } from 'vitest';
import { turnedDatesIn } from '../../../../lib/analyses/pitfalls/turned-dates.js';
import { DAY_MS } from '../../../../lib/core/time.js';

type Parts = [year: number, month: number, day: number];

/** A row on each of so many days from 1 January 2024. Those up to the 12th of a month go through `turn`. */
function daysOf(length: number, turn = (parts: Parts) => parts) {
  const days = Array.from({ length }, (_, i) => {
    const date = new Date(Date.UTC(2024, 0, 1 + i));
    const parts: Parts = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
    const [year, month, day] = parts[2] <= 12 ? turn(parts) : parts;
    return { day: Date.UTC(year, month - 1, day) / DAY_MS, count: 1 };
  });
  return days.sort((a, b) => a.day - b.day);
}

it('finds days that have become years', () => {
  const turned = turnedDatesIn(daysOf(420, ([year, month, day]) => [2000 + day, month, year - 2000]));
  expect(turned?.days).toHaveLength(14 * 12);
  expect(turned?.describe('Date')).toMatch(/day and year.*2001 to 2012.*24 Jan\w* 2001 was probably 1 Jan\w* 2024/);
});

it('finds days that have become months', () => {
  const turned = turnedDatesIn(daysOf(91, ([year, month, day]) => [year, day, month]));
  expect(turned?.describe('Date')).toMatch(/day and month.*2 May 2024 was probably 5 Feb\w* 2024/);
});

it('finds nothing in true dates, wherever they end, nor in monthly bills', () => {
  for (let length = 1; length < 800; length += 7) expect(turnedDatesIn(daysOf(length))).toBeUndefined();
  const bills = Array.from({ length: 120 }, (_, month) => ({ day: Date.UTC(2015, month, 24) / DAY_MS, count: 9 }));
  expect(turnedDatesIn(bills)).toBeUndefined();
});
