// The kernel that measures distances between points. ../kernel.ts describes these exports.
import { Lloyd } from './lloyd';
import { Space, squaredDistance } from './points';

let space!: Space;

export function start(count: i32, dimensions: i32, k: i32): void {
  heap.reset();
  space = new Space(count, dimensions, k);
}

export function valuesAddress(): usize {
  return space.values;
}

export function centresAddress(): usize {
  return space.centres;
}

export function weightsAddress(): StaticArray<f64> {
  return space.weights;
}

export function labelsAddress(): StaticArray<i32> {
  return space.labels;
}

export function nearestAddress(): StaticArray<f64> {
  return space.nearest;
}

export function secondAddress(): StaticArray<f64> {
  return space.second;
}

export function assign(): void {
  for (let row = 0; row < space.count; row++) space.assign(row);
}

export function iterate(mostSteps: i32): void {
  new Lloyd(space).iterate(mostSteps);
}

export function sumDistances(): StaticArray<f64> {
  const sums = new StaticArray<f64>(space.count * space.k);
  for (let cluster = 0, start = 0; cluster < space.k; cluster++) {
    let end = start;
    while (end < space.count && space.labels[end] === cluster) end++;
    if (end > start) for (let row = start; row < space.count; row++) addPairs(sums, row, start, min(row, end), cluster);
    else {
      for (let row = 0; row < space.count; row++) {
        sums[row * space.k + cluster] = sqrt(
          squaredDistance(space.point(row), space.centre(cluster), space.dimensions),
        );
      }
    }
    start = end;
  }
  return sums;
}

/** Each pair is measured once, and added to the sums of both its points. Those from `start` to `end` are of `cluster`. */
function addPairs(sums: StaticArray<f64>, row: i32, start: i32, end: i32, cluster: i32): void {
  const k = space.k;
  const dimensions = space.dimensions;
  const own = space.labels[row];
  const point = space.point(row);
  let total: f64 = 0;
  for (let other = start, at = space.point(start); other < end; other++, at += 8 * dimensions) {
    const distance = sqrt(squaredDistance(point, at, dimensions));
    total += distance;
    sums[other * k + own] += distance;
  }
  sums[row * k + cluster] += total;
}
