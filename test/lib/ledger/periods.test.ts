import { expect, it } from 'vitest';
import { candidatePeriods, periodsOf } from '../../../lib/ledger/periods.js';

it.each([
  ['month', '2024-01-01 08:00:00', '2024-02-29 09:00:00', '2024-01-01 2024-02-01'],
  ['month', '2024-01-31 00:00:00', '2024-03-30 23:59:59', '2024-01-01* 2024-02-01 2024-03-01*'],
  ['week', '2023-12-31 10:00:00', '2024-01-07 10:00:00', '2023-12-25* 2024-01-01'],
  ['week', '1969-12-29 00:00:00', '1970-01-05 00:00:00', '1969-12-29 1970-01-05*'],
  ['quarter', '2023-11-15 00:00:00', '2024-03-31 00:00:00', '2023-10-01* 2024-01-01'],
  ['year', '2024-03-01 00:00:00', '2024-03-01 00:00:00', '2024-01-01*'],
  ['day', '2024-01-01 00:00:00', '2024-01-02 00:00:00', '2024-01-01 2024-01-02'],
  ['day', '2024-01-01 00:10:00', '2024-01-02 12:00:00', '2024-01-01 2024-01-02*'],
] as const)('lists each %s from %s to %s, and marks the incomplete', (period, from, to, expected) => {
  const periods = periodsOf(period, { from, to });
  expect(periods.map(({ start, incomplete }) => start + (incomplete ? '*' : '')).join(' ')).toBe(expected);
});

it.each([
  ['2020-01-10', 'day'],
  ['2020-03-01', 'week'],
  ['2021-06-01', 'month'],
  ['2025-01-01', 'quarter'],
  ['2040-01-01', 'year'],
])('suits data from 2020 to %s with the %s', (to, period) => {
  expect(candidatePeriods({ from: '2020-01-01 00:00:00', to: `${to} 00:00:00` })[0]).toBe(period);
});

const DAY = 86_400_000;

/** The months that are incomplete for a business that has rows on those days of the span for which `isOpen` holds. */
function incompleteMonths(from: string, to: string, isOpen: (date: Date, index: number) => boolean) {
  const [first, last] = [from, to].map((day) => Date.parse(day) / DAY);
  const days = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const active = days.filter((day, index) => day === last || day === first || isOpen(new Date(day * DAY), index));
  const periods = periodsOf('month', { from: `${from} 09:00:00`, to: `${to} 17:00:00` }, { activeDays: active });
  return periods.flatMap(({ start, incomplete }) => (incomplete ? start.slice(0, 7) : []));
}

const always = () => true;
const notOnSundays = (date: Date) => date.getUTCDay() !== 0;
const onWeekdays = (date: Date) => date.getUTCDay() % 6 !== 0;

it.each<[string, string, string, (date: Date, index: number) => boolean, string[]]>([
  ['ends before a Sunday, when it is always closed', '2024-01-01', '2024-03-30', notOnSundays, []],
  ['ends before a Sunday, when it is usually open', '2024-01-01', '2024-03-30', always, ['2024-03']],
  ['begins after a weekend', '2024-06-03', '2024-08-30', onWeekdays, []],
  ['ends a working day early', '2024-06-03', '2024-08-29', onWeekdays, ['2024-08']],
  ["begins after New Year's Day", '2024-01-02', '2024-03-31', always, []],
  ["begins after New Year's Day, and works on the next", '2023-01-02', '2024-01-31', always, ['2023-01']],
  ['sells every fifth day, and ends three days early', '2024-01-01', '2024-04-27', (_, index) => index % 5 === 0, []],
  ['sells every 20 days, and ends mid-month', '2024-01-01', '2024-06-14', (_, index) => index % 20 === 0, ['2024-06']],
  ['bills on the 15th', '2024-01-15', '2024-06-15', (date) => date.getUTCDate() === 15, []],
])('tells closed days from missing ones for a business that %s', (_, from, to, isOpen, expected) => {
  expect(incompleteMonths(from, to, isOpen)).toEqual(expected);
});

it('offers a longer period only where the data holds two whole ones', () => {
  const upTo = (to: string) => candidatePeriods({ from: '2020-01-01 00:00:00', to: `${to} 00:00:00` });
  expect([upTo('2020-03-01'), upTo('2020-08-01'), upTo('2020-12-31')]).toEqual([
    ['week'],
    ['month'],
    ['month', 'quarter'],
  ]);
});
