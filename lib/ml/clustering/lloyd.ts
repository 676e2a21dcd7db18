import { kernelWith } from './kernel.js';
import { assign, type Centroids, sizesOf, weightedSum } from './nearest.js';
import { type Points, pointsOf, rowOf, toRows } from './points.js';

export interface Fit {
  centroids: Centroids;
  /** The weighted sum of squared distances to the centroids. */
  inertia: number;
  /** The number of points in each cluster. */
  sizes: number[];
}

/**
 * Lloyd's iterations from `start`, until the points stay put or `mostSteps` are done. No cluster is left empty
 * unless there are fewer distinct points than centroids.
 */
export function refine(points: Points, start: Centroids, mostSteps: number): Fit {
  const fit = iterate(points, start, mostSteps);
  const empty = fit.sizes.indexOf(0);
  if (empty < 0 || fit.inertia === 0) return fit;
  const { nearest } = assign(points, fit.centroids);
  const farthest = nearest.reduce((best, distance, row) => (distance > nearest[best] ? row : best), 0);
  // Below this the distance is only the rounding of a mean of equal points.
  if (nearest[farthest] < 1e-24) return fit;
  return refine(points, fit.centroids.with(empty, rowOf(points, farthest)), mostSteps);
}

function iterate(points: Points, start: Centroids, mostSteps: number): Fit {
  const { weights, count, dimensions } = points;
  const kernel = kernelWith(points, start);
  const { exports } = kernel;
  kernel.view(Float64Array, exports.weightsAddress(), count).set(weights);
  exports.iterate(mostSteps);
  const centres = kernel.view(Float64Array, exports.centresAddress(), start.length * dimensions);
  return {
    centroids: toRows(pointsOf(centres, dimensions)),
    inertia: weightedSum(kernel.view(Float64Array, exports.nearestAddress(), count), weights),
    sizes: sizesOf(kernel.view(Int32Array, exports.labelsAddress(), count), start.length),
  };
}
