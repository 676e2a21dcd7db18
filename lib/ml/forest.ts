import { z } from 'zod';
import type { Examples, Learner } from './learner.js';
import { clipToProbabilities, outputCount, rowWeights } from './outputs.js';
import { Random } from './random.js';
import { rowsThatCount } from './sampling.js';
import { binColumns } from './trees/bins.js';
import { shorten } from './trees/decimals.js';
import { type Ensemble, ensembleSchema, ensembleScoring } from './trees/ensemble.js';
import { COUNT, SUMS, TreeGrower, WEIGHT } from './trees/grow.js';

import { scaleTargets } from './trees/scaled-targets.js';

const settings = z.strictObject({
  trees: z.int().min(1).optional(),
  leaves: z.int().min(2).default(512),
  depth: z.int().min(1).optional(),
  minLeafRows: z.int().min(1).default(3),
  featureShare: z.number().positive().max(1).optional(),
  smoothing: z.number().min(0).optional(),
  rowsPerTree: z.int().min(1).default(30_000),
});

/** By default the trees draw about this many rows in all. On a large table each is steadier, and fewer will do. */
const USUAL_TREES = { fewest: 30, most: 100, rows: 600_000 };
const USUAL_SMOOTHING = 10;
/** Multiclass leaves are most of a saved forest, so each class's share is stored as a whole number of 10,000ths. */
const PARTS = 10_000;

/** A random forest. A forest of one tree draws neither rows nor features: it is a plain decision tree. */
export const forest: Learner<z.infer<typeof settings>, Ensemble> = {
  settings,
  model: ensembleSchema,
  supports: { classes: true, regression: true, weights: true, missingValues: true },

  drawSettings: (random) => ({
    leaves: random.pick([64, 256, 1024, 2048]),
    minLeafRows: random.pick([1, 3, 10, 30]),
    featureShare: random.pick([0.1, 0.2, 0.35, 0.5]),
  }),

  fit(examples, { trees: asked, featureShare, rowsPerTree, smoothing, ...shape }, seed) {
    const { columns, targets, classes } = examples;
    const { fewest, most, rows } = USUAL_TREES;
    const trees = asked ?? Math.max(fewest, Math.min(most, Math.round(rows / targets.length)));
    const random = new Random(seed);
    const weights = rowWeights(examples);
    const outputs = outputCount(classes);
    const { scaled, centre, unit } = scaleTargets(examples);
    const values = outputs > 1 ? targets.map(() => 1) : scaled.targets;
    const share = featureShare ?? (trees === 1 ? 1 : usualFeatureShare(examples));
    const featuresPerSplit = Math.max(1, Math.round(share * columns.length));
    const outputOf = outputs > 1 ? targets : undefined;
    const binned = binColumns(columns, random);
    const grower = new TreeGrower(binned, { ...shape, l2: 0 }, { featuresPerSplit, random, outputs, outputOf });

    const eligible = rowsThatCount(examples);
    const draws = new Int32Array(targets.length);
    const grown = Array.from({ length: trees }, () => {
      draws.fill(0);
      if (trees === 1) for (const row of eligible) draws[row] = 1;
      else drawRows(draws, eligible, Math.min(eligible.length, rowsPerTree), random);
      const drawn = weighDraws(draws, weights, values, grower.signal);
      return grower.grow(drawn, 0, (leaf) =>
        leafValues(grower, leaf, smoothing ?? (trees === 1 ? 0 : USUAL_SMOOTHING)),
      );
    });
    grower.close();
    return {
      classes,
      features: columns.length,
      base: Array(outputs).fill(centre),
      scale: (outputs > 1 ? 1 / PARTS : unit) / trees,
      trees: grown,
    };
  },

  ...ensembleScoring(clipToProbabilities),
};

function usualFeatureShare({ columns, classes }: Examples): number {
  return Math.max(1 / Math.sqrt(columns.length), classes === 0 ? 1 / 3 : 0);
}

/** Draws with replacement, counting in `draws` how often each row comes up. */
function drawRows(draws: Int32Array, eligible: Int32Array, count: number, random: Random): void {
  for (let drawn = 0; drawn < count; drawn++) draws[eligible[random.below(eligible.length)]]++;
}

/** Returns the rows that were drawn, and sets their signal: a row that was drawn twice weighs double. */
function weighDraws(draws: Int32Array, weights: Float64Array, values: Float64Array, signal: Float32Array): Int32Array {
  const rows = new Int32Array(draws.length);
  let drawn = 0;
  for (let row = 0; row < draws.length; row++) {
    rows[drawn] = row;
    drawn += Number(draws[row] > 0);
  }
  for (let at = 0; at < drawn; at++) {
    const row = rows[at];
    signal[2 * row] = draws[row] * weights[row];
    signal[2 * row + 1] = draws[row] * weights[row] * values[row];
  }
  return rows.subarray(0, drawn);
}

/**
 * Hierarchical shrinkage: each split on the path to the leaf has less effect, the fewer rows it was chosen on. Scores
 * are then steadier, and a rare class is not left with many tied scores of zero.
 */
function leafValues(grower: TreeGrower, leaf: number, smoothing: number): number[] {
  const values: number[] = [];
  for (let lane = SUMS; lane < grower.lanes; lane++) {
    let mean = grower.totalOf(leaf, lane) / grower.totalOf(leaf, WEIGHT);
    let value = mean;
    for (let node = leaf; node > 0; ) {
      node = grower.parentOf(node);
      const above = grower.totalOf(node, lane) / grower.totalOf(node, WEIGHT);
      value -= ((mean - above) * smoothing) / (smoothing + grower.totalOf(node, COUNT));
      mean = above;
    }
    values.push(grower.lanes > SUMS + 1 ? Math.round(Math.abs(value) * PARTS) : shorten(value));
  }
  return values;
}
