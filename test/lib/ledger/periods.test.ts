import { expect, it } from 'vitest';
import { periodsOf, suitablePeriod } from '../../../lib/ledger/periods.js';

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
  expect(suitablePeriod({ from: '2020-01-01 00:00:00', to: `${to} 00:00:00` })).toBe(period);
});
