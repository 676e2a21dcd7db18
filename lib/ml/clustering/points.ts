import type { Random } from '../random.js';

/** Points in row-major order: point `i` starts at `values[i * dimensions]`, and stands for `weights[i]` points. */
export interface Points {
  values: Float64Array;
  weights: Float64Array;
  count: number;
  dimensions: number;
}

export function pointsOf(values: Float64Array, dimensions: number): Points {
  const count = values.length / dimensions;
  return { values, weights: new Float64Array(count).fill(1), count, dimensions };
}

export function fromColumns(columns: readonly Float64Array[]): Points {
  const values = new Float64Array(columns.length * columns[0].length);
  for (const [axis, column] of columns.entries()) {
    for (let row = 0; row < column.length; row++) values[row * columns.length + axis] = column[row];
  }
  return pointsOf(values, columns.length);
}

export function toColumns({ values, count, dimensions }: Points): Float64Array[] {
  return Array.from({ length: dimensions }, (_, axis) =>
    new Float64Array(count).map((_, row) => values[row * dimensions + axis]),
  );
}

export function rowOf({ values, dimensions }: Points, row: number): number[] {
  const point: number[] = [];
  for (let axis = 0; axis < dimensions; axis++) point.push(values[row * dimensions + axis]);
  return point;
}

export function toRows(points: Points): number[][] {
  return Array.from({ length: points.count }, (_, row) => rowOf(points, row));
}

/** The first points, which are a fair sample when the points are shuffled. */
export function head(points: Points, most: number): Points {
  return pointsOf(points.values.subarray(0, most * points.dimensions), points.dimensions);
}

export function pick({ values, dimensions }: Points, rows: readonly number[]): Points {
  const picked = new Float64Array(rows.length * dimensions);
  for (let to = 0; to < rows.length; to++) {
    for (let axis = 0; axis < dimensions; axis++) picked[to * dimensions + axis] = values[rows[to] * dimensions + axis];
  }
  return pointsOf(picked, dimensions);
}

/** Draws `size` points with replacement. */
export function resample(points: Points, size: number, random: Random): Points {
  const rows = Array.from({ length: size }, () => random.below(points.count));
  return pick(points, rows);
}

export function meanOf({ values, count, dimensions }: Points): number[] {
  const sums = new Float64Array(dimensions);
  for (let row = 0; row < count; row++) {
    for (let axis = 0; axis < dimensions; axis++) sums[axis] += values[row * dimensions + axis];
  }
  return Array.from(sums, (sum) => sum / count);
}

/** How many different points there are, counted no further than `enough`. */
export function countDistinct(points: Points, enough: number): number {
  const { values, count, dimensions } = points;
  const found: number[] = [];
  for (let row = 0; row < count && found.length < enough; row++) {
    if (found.every((other) => squaredDistance(values, row, values, other, dimensions) > 0)) found.push(row);
  }
  return found.length;
}

/** Between point `i` of `a` and point `j` of `b`. */
export function squaredDistance(a: Float64Array, i: number, b: Float64Array, j: number, dimensions: number): number {
  let sum = 0;
  let x = (i * dimensions) | 0;
  let y = (j * dimensions) | 0;
  const end = (x + dimensions) | 0;
  // Four at a time, so that the processor need not wait for each addition before it starts the next.
  for (; x + 3 < end; x += 4, y += 4) {
    const first = a[x] - b[y];
    const second = a[x + 1] - b[y + 1];
    const third = a[x + 2] - b[y + 2];
    const fourth = a[x + 3] - b[y + 3];
    sum += first * first + second * second + third * third + fourth * fourth;
  }
  for (; x < end; x++, y++) {
    const difference = a[x] - b[y];
    sum += difference * difference;
  }
  return sum;
}
