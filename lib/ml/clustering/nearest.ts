import { kernelWith } from './kernel.js';
import type { Points } from './points.js';

export type Centroids = number[][];

/** Per point: its nearest centroid, and the squared distances to that one and to the runner-up. */
interface Assignment {
  labels: Int32Array;
  nearest: Float64Array;
  second: Float64Array;
}

/** The kernel never gives memory back, so it gets all customers only some at a time. */
const VALUES_AT_ONCE = 2 ** 16;

/** A tie goes to the first centroid. */
export function assign({ values, count, dimensions }: Points, centroids: Centroids): Assignment {
  const assignment = {
    labels: new Int32Array(count),
    nearest: new Float64Array(count),
    second: new Float64Array(count),
  };
  const mostRows = Math.ceil(VALUES_AT_ONCE / dimensions);
  for (let first = 0; first < count; first += mostRows) {
    const rows = Math.min(mostRows, count - first);
    const some = values.subarray(first * dimensions, (first + rows) * dimensions);
    const kernel = kernelWith({ values: some, count: rows, dimensions }, centroids);
    kernel.exports.assign();
    assignment.labels.set(kernel.view(Int32Array, kernel.exports.labelsAddress(), rows), first);
    assignment.nearest.set(kernel.view(Float64Array, kernel.exports.nearestAddress(), rows), first);
    assignment.second.set(kernel.view(Float64Array, kernel.exports.secondAddress(), rows), first);
  }
  return assignment;
}

export function sizesOf(labels: Int32Array, k: number): number[] {
  const sizes = new Array<number>(k).fill(0);
  for (let row = 0; row < labels.length; row++) sizes[labels[row]]++;
  return sizes;
}

export function weightedSum(values: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += values[row] * weights[row];
  return sum;
}
