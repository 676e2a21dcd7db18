import { isDeepStrictEqual } from 'node:util';
import { mean } from '../evaluation/rows.js';
import { Random } from '../random.js';
import { restart } from './kmeans.js';
import { type Fit, refine } from './lloyd.js';
import { assign, type Centroids } from './nearest.js';
import { principalComponents } from './pca.js';
import { meanOf, type Points, pointsOf } from './points.js';
import { silhouette } from './silhouette.js';

export interface Gap {
  gap: number;
  gapError: number;
  /** The gap at this k minus the gap at k = 1. */
  gapRise: number;
  /** The silhouette of a fit with the same k on evenly spread points. */
  chanceSilhouette: number;
}

const REFERENCES = 5;
const STEPS = 20;
// Keeps the logarithm finite when every point lies on a centroid.
const LEAST_INERTIA = 1e-9;

/**
 * Tibshirani, Walther and Hastie's gap statistic: how much lower the log of the inertia is than on as many points
 * spread evenly over the box along the principal components. One seed draws the same references for every k.
 */
export function gapStatistic(points: Points, centroids: Centroids, seed: number): Gap {
  const sides = sidesOfBox(points);
  const references = Array.from({ length: REFERENCES }, (_, index) => {
    const random = new Random(seed, index);
    const values = new Float64Array(points.values.length);
    for (let at = 0; at < values.length; at++) values[at] = random.next() * sides[at % sides.length];
    const reference = pointsOf(values, points.dimensions);
    return { reference, ...fitted(reference, restart(reference, centroids.length, random)) };
  });
  const observed = fitted(points, centroids);
  const expected = mean(Float64Array.from(references, ({ split }) => split));
  const variance = mean(Float64Array.from(references, ({ split }) => (split - expected) ** 2));
  const gap = expected - observed.split;
  const [{ reference, centroids: evenly }] = references;
  return {
    gap,
    gapError: Math.sqrt(variance * (1 + 1 / REFERENCES)),
    gapRise: gap - (mean(Float64Array.from(references, ({ whole }) => whole)) - observed.whole),
    chanceSilhouette: silhouette(reference, assign(reference, evenly).labels, evenly),
  };
}

/** Each k asks about the same points, and with many features their components take longer than the rest. */
let lastBox: { points: Points; sides: number[] } | undefined;

function sidesOfBox(points: Points): number[] {
  if (lastBox && isDeepStrictEqual(lastBox.points, points)) return lastBox.sides;
  const components = principalComponents(points, points.dimensions);
  const sides = components.map(({ scores }) => Math.max(...scores) - Math.min(...scores));
  lastBox = { points: { ...points, values: points.values.slice() }, sides };
  return sides;
}

/** Refines `start`. `whole` is the log of the inertia of a single cluster, and `split` that of the fitted clusters. */
function fitted(points: Points, start: Centroids): { centroids: Centroids; whole: number; split: number } {
  const log = ({ inertia }: Fit): number => Math.log(Math.max(inertia, LEAST_INERTIA));
  const fit = refine(points, start, STEPS);
  return { centroids: fit.centroids, whole: log(refine(points, [meanOf(points)], 0)), split: log(fit) };
}
