import { kernelWith } from './kernel.js';
import { type Centroids, sizesOf } from './nearest.js';
import { meanOf, type Points, pick, squaredDistance } from './points.js';

// Both silhouettes fill `sums[row * k + cluster]` with the total distance from a point to a cluster's points. A point
// that is alone in its cluster scores 0. A cluster with no points in the sample is represented by its centroid.

/** The mean silhouette, from every pair of points. */
export function silhouette(points: Points, labels: Int32Array, centroids: Centroids): number {
  const order = centroids.flatMap((_, cluster) => rowsOf(labels, cluster));
  const sortedLabels = labels.toSorted();
  const kernel = kernelWith(pick(points, order), centroids);
  kernel.view(Int32Array, kernel.exports.labelsAddress(), points.count).set(sortedLabels);
  const sums = kernel.view(Float64Array, kernel.exports.sumDistances(), points.count * centroids.length);
  return meanWidth(sums, sortedLabels, sizesOf(labels, centroids.length));
}

/** The silhouette with squared distances. It takes linear time: their sum follows from a cluster's mean and spread. */
export function squaredSilhouette(points: Points, labels: Int32Array, centroids: Centroids): number {
  const { values, count, dimensions } = points;
  const k = centroids.length;
  const sums = new Float64Array(count * k);
  for (const [cluster, centroid] of centroids.entries()) {
    const rows = rowsOf(labels, cluster);
    const mean = Float64Array.from(rows.length > 0 ? meanOf(pick(points, rows)) : centroid);
    const toMean = (row: number): number => squaredDistance(values, row, mean, 0, dimensions);
    const spread = rows.reduce((sum, row) => sum + toMean(row), 0);
    for (let row = 0; row < count; row++) sums[row * k + cluster] = (rows.length || 1) * toMean(row) + spread;
  }
  return meanWidth(sums, labels, sizesOf(labels, k));
}

function rowsOf(labels: Int32Array, cluster: number): number[] {
  const rows: number[] = [];
  for (let row = 0; row < labels.length; row++) if (labels[row] === cluster) rows.push(row);
  return rows;
}

function meanWidth(sums: Float64Array, labels: Int32Array, sizes: readonly number[]): number {
  const k = sizes.length;
  let total = 0;
  for (let row = 0; row < labels.length; row++) {
    const own = labels[row];
    if (sizes[own] < 2) continue;
    const inside = sums[row * k + own] / (sizes[own] - 1);
    let outside = Number.POSITIVE_INFINITY;
    for (let cluster = 0; cluster < k; cluster++) {
      if (cluster !== own) outside = Math.min(outside, sums[row * k + cluster] / (sizes[cluster] || 1));
    }
    if (outside !== inside) total += (outside - inside) / Math.max(outside, inside);
  }
  return total / labels.length;
}
