import { Kernel } from '../../core/kernel.js';
import type { Points } from './points.js';

/** The exports of wasm/index.ts. */
interface DistanceExports {
  /** Forgets the points before. */
  start(count: number, dimensions: number, k: number): void;
  valuesAddress(): number;
  centresAddress(): number;
  weightsAddress(): number;
  labelsAddress(): number;
  nearestAddress(): number;
  secondAddress(): number;
  /** Sets the last three. */
  assign(): void;
  /** Lloyd's iterations. They move the centres, and set `labels` and `nearest`. */
  iterate(mostSteps: number): void;
  /**
   * The address of `sums[row * k + cluster]`: the total distance from a point to a cluster's points, or to its centre if
   * it has none. The points must be sorted by their `labels`.
   */
  sumDistances(): number;
}

/** It never waits, so one kernel serves all. */
let kernel: Kernel<DistanceExports> | undefined;

/** The kernel, with these points and centroids in it until the next call. */
export function kernelWith(
  { values, count, dimensions }: Omit<Points, 'weights'>,
  centroids: number[][],
): Kernel<DistanceExports> {
  kernel ??= new Kernel<DistanceExports>('distances');
  const { exports } = kernel;
  exports.start(count, dimensions, centroids.length);
  kernel.view(Float64Array, exports.valuesAddress(), values.length).set(values);
  kernel.view(Float64Array, exports.centresAddress(), centroids.length * dimensions).set(centroids.flat());
  return kernel;
}
