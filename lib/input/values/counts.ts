import type { Finding } from './evidence.js';

const STRAY_SHARE = 0.01;
export const MOST_STRAYS = 100;
const FEWEST_VALUES_WITH_A_STRAY = 5;

/** Whether so few values among so many are mistakes, and not part of what the column holds. */
export function areStrays(strays: number, values: number): boolean {
  const allowed = values < FEWEST_VALUES_WITH_A_STRAY ? 0 : Math.max(1, values * STRAY_SHARE);
  return strays <= Math.min(allowed, MOST_STRAYS);
}

/** How many values are of these kinds or, if none is named, of any. */
export function countOf(findings: readonly Finding[], ...kinds: Finding['kind'][]): number {
  return findings.reduce((sum, { kind, count }) => sum + (kinds.length === 0 || kinds.includes(kind) ? count : 0), 0);
}
