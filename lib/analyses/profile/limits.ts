import type { Dataset } from '../../core/run/dataset.js';
import { sum } from '../../core/sum.js';

/** How much of the input the profile looks at closely. It never depends on the partitioning. */
export interface Limits {
  /** All readable rows, but for copies and earlier versions. */
  rows: number;
  /** The share of rows in the sample. At 1 every figure is exact. */
  sampleShare: number;
  /** Up to this many distinct values, a column is counted in full however many rows there are. */
  sketchSize: number;
}

const EXACT_ROWS = 1_000_000;
const SAMPLE_ROWS = 200_000;
const SKETCH_SIZE = 10_000;

export function limitsFor({ columns, rows: { read, rejected }, removed = {} }: Dataset): Limits {
  const rows = read - rejected - sum(Object.values(removed));
  // Past a number of columns a size shrinks in proportion, so that one task can still merge them all in time.
  const shrunk = (size: number, past: number): number => Math.ceil((size * past) / Math.max(past, columns.length));
  return {
    rows,
    sampleShare: rows <= shrunk(EXACT_ROWS, 500) ? 1 : SAMPLE_ROWS / rows,
    sketchSize: shrunk(SKETCH_SIZE, 100),
  };
}
