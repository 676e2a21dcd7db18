import type { Database } from '../../core/sql/database.js';
import { capped, doubleSql } from '../../core/sql/numbers.js';
import { readNumbers } from '../../core/sql/typed-arrays.js';
import { sum } from '../../core/sum.js';
import type { FeatureTable } from '../../customers/describe-features.js';
import { looksLikeCode } from '../../customers/id-like.js';
import { shuffled } from '../../customers/population.js';
import { correlationOf, similarGroups } from '../../ml/clustering/correlated.js';
import { logOf } from './preparation.js';

/** What a sample of the customers shows of a numeric feature. */
export interface Surveyed {
  name: string;
  /** NaN is missing. */
  values: Float64Array;
  median: number;
  isCode: boolean;
  /** It has two values. */
  isFlag: boolean;
  /** It is missing for most customers, or the same for nearly all though not for all. */
  isSparse: boolean;
  /** Set if it has a long tail: the unit of its logarithm. */
  logUnit?: number;
}

/** Features that correlate this well say the same thing. */
export const NEAR_COPY = 0.8;
const MOST_ROWS = 5000;
const MOST_VALUES = 2_000_000;
const NEARLY_ALL = 0.97;
// A bell has a skewness of 0, and waiting times one of 2.
const LEAST_SKEWNESS = 1.5;
// The kurtosis less the squared skewness is 1 for two narrow clusters, 3 for a bell, and 5 for waiting times.
const LEAST_TAPER = 2.5;
const FEWEST_VALUES_OF_A_TAIL = 11;
const LEAST_UNIT = 1e-100;

export async function surveyNumbers(db: Database, { even }: FeatureTable, names: string[]): Promise<Surveyed[]> {
  if (names.length === 0) return [];
  const rows = Math.min(MOST_ROWS, Math.floor(MOST_VALUES / names.length));
  const columns = await readNumbers(db, shuffled(even, 'segments', names.map(doubleSql), rows));
  return columns.map((given, at) => {
    const values = given.map(capped);
    const known = knownInOrder(values);
    const median = known[known.length >> 1] ?? 0;
    const distinct = countRuns(known);
    const usual = known.length > 0 ? known.lastIndexOf(median) + 1 - known.indexOf(median) : 0;
    const hasTail = distinct >= FEWEST_VALUES_OF_A_TAIL && hasLongTail(known);
    return {
      name: names[at],
      values,
      median,
      isCode: looksLikeCode(names[at], known),
      isFlag: distinct === 2,
      isSparse: distinct > 1 && (known.length < values.length / 2 || usual >= NEARLY_ALL * known.length),
      logUnit: hasTail ? unitOf(known) : undefined,
    };
  });
}

function knownInOrder(values: Float64Array): Float64Array {
  // NaN sorts last.
  const sorted = values.toSorted();
  return sorted.subarray(0, sorted.findLastIndex((value) => !Number.isNaN(value)) + 1);
}

/** Of equal values in a row. */
function countRuns(values: Float64Array): number {
  let runs = 0;
  for (let at = 0; at < values.length; at++) if (values[at] !== values[at - 1]) runs++;
  return runs;
}

/**
 * The groups of two or more features that are near-copies of each other, once their tails are logged. A group of all
 * of them outweighs nothing, and is no group.
 */
export function nearCopies(features: readonly Surveyed[]): string[][] {
  const correlation = correlationOf(
    features.map(({ values, median, logUnit }) => {
      const filled = values.map((value) => (Number.isNaN(value) ? median : value));
      return logUnit ? filled.map((value) => logOf(value, logUnit)) : filled;
    }),
  );
  const similarity = features.map((_, a) => features.map((_, b) => Math.abs(correlation(a, b))));
  const groups = similarGroups(similarity, NEAR_COPY).filter(({ length }) => length > 1 && length < features.length);
  return groups.map((group) => group.map((at) => features[at].name));
}

/** A small cluster far from the rest makes values skewed too, but a tail thins out by degrees. */
function hasLongTail(sorted: Float64Array): boolean {
  const mean = sum(sorted) / sorted.length;
  // Divided by this, no power of a value overflows.
  const range = sorted[sorted.length - 1] - sorted[0];
  let [squares, cubes, fourths] = [0, 0, 0];
  for (const value of sorted) {
    const distance = (value - mean) / range;
    squares += distance * distance;
    cubes += distance * distance * distance;
    fourths += distance * distance * distance * distance;
  }
  const variance = squares / sorted.length;
  const [skewness, kurtosis] = [cubes / sorted.length / variance ** 1.5, fourths / sorted.length / variance ** 2];
  return skewness >= LEAST_SKEWNESS && kurtosis - skewness ** 2 >= LEAST_TAPER;
}

/**
 * The lower quartile of the sizes that are not zero. With a unit of 1, the logarithm would leave small rates as they
 * are, and put zero so far from amounts in the thousands that it looked like a cluster.
 */
function unitOf(values: Float64Array): number {
  const sizes = values.map(Math.abs).filter(Boolean).sort();
  return Math.max(LEAST_UNIT, sizes[sizes.length >> 2]);
}
