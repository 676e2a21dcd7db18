import type { Run } from '../../core/run/run.js';
import type { Task } from '../../core/run/task.js';
import { hasClusters } from '../../ml/clustering/choose-k.js';
import { correlationOf } from '../../ml/clustering/correlated.js';
import { type Cluster, type Clustering, centroidsOf } from '../../ml/clustering/method.js';
import { METHODS } from '../../ml/clustering/methods.js';
import { head, toColumns } from '../../ml/clustering/points.js';
import { warnOfFewValues, withoutFalseClusters } from './few-values.js';
import { nameSegments } from './names.js';
import { loadPredecessors, orderLikePredecessors } from './predecessors.js';
import { reasonFor, reasonForFixed } from './reason.js';
import { LEAST_STABILITY } from './result.js';
import { writeSegments } from './saved.js';
import { silentShares } from './silence.js';
import { vocabularyOf } from './vocabulary.js';
import { POINTS, SETUP, type Setup, SILENCE, trialFile } from './work-files.js';

const CORRELATED_POINTS = 2000;

/** Chooses k, fits it thoroughly, and saves the segments with their numbers and names. */
export async function chooseAndSave(run: Run, setup: Setup): Promise<void> {
  const { seed, noun } = run.recipe;
  const { method, preparation, defaults, descriptors, k } = setup;
  const [fitter, sample, { isSilent }, trials, before] = await Promise.all([
    METHODS[method].fitter(),
    run.loadBinary(POINTS),
    run.loadBinary(SILENCE),
    run.loadAll(setup.sweep.map(trialFile)),
    loadPredecessors(run, preparation),
  ]);
  const stabilities: number[] = [];
  const stabilityOf = (count: number): number => {
    stabilities[count] ??= fitter.stability(sample, count, seed);
    return stabilities[count];
  };
  const judged = trials.map((tried) => withoutFalseClusters(preparation, sample, tried));
  const { trial, rule } =
    k === 'auto'
      ? fitter.chooseK(judged, stabilityOf, before?.segments.length)
      : { trial: trials.find((tried) => tried.k === k) ?? fitter.tryK(sample, k, seed), rule: undefined };

  const continues = before?.centroids.length === trial.k && before.axes.length === sample.dimensions;
  const fit = fitter.fit(sample, trial, seed, continues ? before.centroids : undefined);
  const ordered = before
    ? orderLikePredecessors(run, largestFirst(fit), before)
    : largestFirst(fit).map((cluster) => ({ cluster, predecessor: undefined }));
  const clusters = ordered.map(({ cluster }) => cluster);
  const features = preparation.map(({ feature }) => feature);
  const named = nameSegments(
    preparation,
    centroidsOf(clusters),
    ordered.map(({ predecessor }) => predecessor),
    {
      vocabulary: vocabularyOf(run.recipe, features),
      correlation: correlationOf(toColumns(head(sample, CORRELATED_POINTS))),
      silent: silentShares(METHODS[method].assign(sample, clusters).labels, isSilent, clusters.length),
    },
  );

  // A mixture is judged by itself: BIC may choose components that only follow a shape, though fewer would stand apart.
  const others = METHODS[method].probabilistic ? [] : k === 'auto' ? judged : trials;
  const clustered = rule !== 'division' && hasClusters([...others, trial]);
  // Without the others, nothing is known of other k.
  const finding = others.length > 0 ? 'The data has no real clusters' : 'These are no real clusters';
  const doubt = ` ${finding}: the segments divide the ${noun} up, but their borders are not natural ones.`;
  if (!clustered && k === 'auto') run.warn('segments-no-clusters', doubt.trim());
  if (clustered) warnOfFewValues(run, preparation, sample, fit);
  const stability = stabilityOf(trial.k);
  if (stability < LEAST_STABILITY) {
    run.warn(
      'segments-unstable',
      `The segments are unstable: fits on other samples of the same ${noun} agree only to ${stability.toFixed(2)} out of 1. ` +
        'Try fewer segments, or fewer features.',
    );
  }
  await writeSegments(run.outputs, {
    method,
    preparation,
    defaults,
    descriptors,
    segments: named.map((segment, at) => ({ ...segment, ...clusters[at] })),
    reason: (rule ? reasonFor(run, { trial, rule }, trials) : reasonForFixed(run, trial.k)) + (clustered ? '' : doubt),
    hasClusters: clustered,
    stability,
    logLikelihood: fit.logLikelihood,
    sweep: trials.map(({ clusters, sizes, gapRise, chanceSilhouette, likelihood, ...point }) => ({
      ...point,
      inertia: point.inertia * (setup.customers / sample.count),
      bic: likelihood?.bic,
    })),
  });
}

/** Segments of one size are ordered by their centroids, so that their order does not depend on the seed. */
function largestFirst({ clusters, sizes }: Clustering): Cluster[] {
  const firstDifference = (a: number[], b: number[]): number =>
    a.map((value, axis) => value - b[axis]).find((difference) => Math.abs(difference) > 1e-9) ?? 0;
  return clusters
    .map((cluster, index) => ({ cluster, size: sizes[index] }))
    .sort((a, b) => b.size - a.size || firstDifference(a.cluster.centroid, b.cluster.centroid))
    .map(({ cluster }) => cluster);
}

/** Tries the k that falls to this Sweep task. */
export async function sweepOne(run: Run, { item }: Pick<Task, 'item'>): Promise<void> {
  const setup = await run.load(SETUP);
  const k = setup.sweep[item];
  const fitter = await METHODS[setup.method].fitter();
  await run.save(trialFile(k), fitter.tryK(await run.loadBinary(POINTS), k, run.recipe.seed));
}
