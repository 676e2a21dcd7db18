import { sum } from '../../core/sum.js';
import type { Evaluation, LifetimeValueResult, Range, TotalTest } from './result.js';

// The range is worked out on the logarithm of actual / forecast, so that too high and too low count alike.

/** The next miss is often larger than all before it. On public order logs, a range without this held half of the time. */
const LEAST_MARGIN = 0.1;
/** A single test adds this share of its miss to the margin. More tests have seen more of what can happen, and add less. */
const SHARE_OF_MISS = 0.5;
/** Keeps a test in which nothing came, or nothing was expected, from making the range endless. */
const MOST_MISS = Math.log(20);
const ABOUT_A_YEAR = 360;

/** The latest first. A model that was saved with a single test has only its `holdout`. */
export function testsOf({ tests, holdout }: Pick<Evaluation, 'tests' | 'holdout'>): TotalTest[] {
  return tests ?? (holdout ? [{ from: holdout.from, days: holdout.days, ...holdout.total }] : []);
}

/** From the forecast `total` as far down and up as any test turned out, and a margin beyond. Nothing without tests. */
export function rangeOf(total: number, tests: readonly TotalTest[], horizonDays: number): Range | undefined {
  if (tests.length === 0) return undefined;
  const misses = tests.map(({ predicted, actual }) => {
    const miss = Math.log(Math.max(0, actual) / predicted) || 0;
    return Math.min(MOST_MISS, Math.max(-MOST_MISS, miss));
  });
  const typicalMiss = Math.sqrt(sum(misses.map((miss) => miss ** 2)) / misses.length);
  // Tests that were shorter than the horizon say less about it.
  const stretch = Math.sqrt(Math.max(1, horizonDays / tests[0].days));
  const margin = stretch * LEAST_MARGIN + (SHARE_OF_MISS * typicalMiss) / misses.length;
  return {
    low: total * Math.exp(Math.min(0, ...misses) - margin),
    high: total * Math.exp(Math.max(0, ...misses) + margin),
  };
}

/** Whether the season that comes next was tested: that takes the same days a year ago, and history before them. */
export function knowsSeason({ horizonDays, historyDays }: LifetimeValueResult): boolean {
  return horizonDays >= ABOUT_A_YEAR || historyDays >= ABOUT_A_YEAR + horizonDays;
}
