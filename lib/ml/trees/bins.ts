import type { Columns } from '../learner.js';
import type { Random } from '../random.js';
import { shortNumberBetween } from './decimals.js';

/** A bin is a byte, and the last one holds the missing values. */
const BINS = 256;
export const MISSING_BIN = BINS - 1;
/** Edges come from a sample; this leaves some 200 of its rows in a bin. */
const SAMPLE_ROWS = 50_000;

export interface BinnedColumn {
  /** The upper end of each bin, inclusive. The last is the largest number there is. */
  edges: number[];
  /** The bin of each row. */
  bins: Uint8Array;
}

/** Replaces each value by its place among at most 255 ranges that hold about as many rows each. */
export function binColumns(columns: Columns, random: Random): BinnedColumn[] {
  const rows = columns[0].length;
  const sample = new Int32Array(Math.min(rows, SAMPLE_ROWS)).map((_, at) =>
    rows <= SAMPLE_ROWS ? at : Math.floor(((at + random.next()) * rows) / SAMPLE_ROWS),
  );
  const values = new Float64Array(sample.length);
  return columns.map((column) => {
    let present = 0;
    for (let at = 0; at < sample.length; at++) {
      if (!Number.isNaN(column[sample[at]])) values[present++] = column[sample[at]];
    }
    const edges = edgesOf(sort(values.subarray(0, present)));
    return { edges, bins: binsOf(column, edges) };
  });
}

/** Sorts in place. Most encoded columns are of 1 and 0, which need only be counted. */
function sort(values: Float64Array): Float64Array {
  let ones = 0;
  for (let at = 0; at < values.length; at++) {
    if (values[at] !== 0 && values[at] !== 1) return values.sort();
    ones += values[at];
  }
  return values.fill(0).fill(1, values.length - ones);
}

function edgesOf(sorted: Float64Array): number[] {
  const values: number[] = [];
  const counts: number[] = [];
  for (let at = 0; at < sorted.length; at++) {
    if (at > 0 && sorted[at] === sorted[at - 1]) counts[counts.length - 1]++;
    else {
      values.push(sorted[at]);
      counts.push(1);
    }
  }
  // A common value fills one bin and no more, so its count is capped at `full`, the rows of a full bin. Capping lowers
  // the total and so `full` itself, which a few passes bring close to its final value.
  let rowsLeft = sorted.length;
  let full = rowsLeft;
  for (let pass = 0; pass < 4; pass++) {
    full = Math.max(1, rowsLeft / MISSING_BIN);
    rowsLeft = 0;
    for (const count of counts) rowsLeft += Math.min(count, full);
  }

  const edges: number[] = [];
  let inBin = 0;
  for (let next = 1; next < values.length && edges.length < MISSING_BIN - 1; next++) {
    const binsLeft = MISSING_BIN - edges.length;
    inBin += Math.min(counts[next - 1], full);
    // Close the bin if each value left can have its own, or if the next value would take it further from its share.
    if (values.length - next < binsLeft || inBin + Math.min(counts[next], full) / 2 >= rowsLeft / binsLeft) {
      edges.push(shortNumberBetween(values[next - 1], values[next]));
      rowsLeft -= inBin;
      inBin = 0;
    }
  }
  return [...edges, Number.MAX_VALUE];
}

function binsOf(column: Float64Array, edges: number[]): Uint8Array {
  const padded = new Float64Array(BINS).fill(Number.POSITIVE_INFINITY);
  padded.set(edges.slice(0, -1));
  const firstStep = (1 << (32 - Math.clz32(edges.length - 1))) >> 1;
  const bins = new Uint8Array(column.length);
  // A branchless binary search, which avoids mispredicted branches.
  for (let row = 0; row < column.length; row++) {
    const value = column[row];
    let bin = 0;
    for (let step = firstStep; step > 0; step >>= 1) bin += step & -Number(value > padded[bin + step - 1]);
    bins[row] = Number.isNaN(value) ? MISSING_BIN : bin;
  }
  return bins;
}
