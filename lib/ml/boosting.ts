import { z } from 'zod';
import type { Learner } from './learner.js';
import { logOddsToProbabilities } from './outputs.js';
import { Random } from './random.js';
import { Booster } from './trees/booster.js';
import { type Ensemble, ensembleSchema, ensembleScoring } from './trees/ensemble.js';
import { scaleTargets } from './trees/scaled-targets.js';
import { boostWhileItHelps } from './trees/stopping.js';

const settings = z.strictObject({
  rounds: z.int().min(1).default(300),
  learningRate: z.number().positive().max(1).default(0.1),
  leaves: z.int().min(2).optional(),
  depth: z.int().min(1).optional(),
  minLeafRows: z.int().min(1).optional(),
  l2: z.number().min(0).default(1),
  patience: z.int().min(0).default(10),
});

/** More rows bear somewhat more rounds. */
const MORE_ROUNDS = 1.25;
/** A rough fit takes half the rounds at twice the learning rate, up to this one. */
const ROUGH_RATE = 0.2;

/** Gradient-boosted trees. */
export const boosting: Learner<z.infer<typeof settings>, Ensemble> = {
  settings,
  model: ensembleSchema,
  supports: { classes: true, regression: true, weights: true, missingValues: true },
  explainsInLogOdds: true,

  drawSettings: (random) => ({
    rounds: 1000,
    learningRate: random.pick([0.02, 0.03, 0.05, 0.1]),
    leaves: random.pick([4, 8, 16, 31, 63]),
    minLeafRows: random.pick([5, 10, 20, 50, 100]),
    l2: random.pick([0, 1, 5, 20, 50]),
  }),

  // Early stopping has already found the number of rounds, so no rows need to be held out again.
  settingsToRefit(chosen, models, isRough) {
    if (chosen.patience === 0) return chosen;
    const found = models.reduce((sum, { trees, base }) => sum + trees.length / base.length, 0) / models.length;
    const stride = isRough && chosen.learningRate <= ROUGH_RATE / 2 ? 2 : 1;
    const rounds = Math.min(chosen.rounds, Math.ceil(isRough ? found / stride : found * MORE_ROUNDS));
    return { ...chosen, rounds, learningRate: chosen.learningRate * stride, patience: 0 };
  },

  fit(examples, chosen, seed) {
    const random = new Random(seed);
    const rows = examples.targets.length;
    // The usual 31 leaves of 20 rows would overfit a small table, and could not split a tiny one.
    const leaves = chosen.leaves ?? Math.max(4, Math.min(31, Math.round(Math.sqrt(rows) / 6)));
    const minLeafRows = chosen.minLeafRows ?? Math.max(1, Math.min(20, Math.floor(rows / 50)));
    const { scaled, centre, unit } = scaleTargets(examples);
    const booster = new Booster(scaled, { ...chosen, leaves, minLeafRows }, random);
    const trees = boostWhileItHelps(booster, scaled, chosen, random);
    booster.close();
    return {
      classes: examples.classes,
      features: examples.columns.length,
      base: booster.base.map((value) => centre + unit * value),
      scale: unit,
      trees,
    };
  },

  ...ensembleScoring(logOddsToProbabilities),
};
