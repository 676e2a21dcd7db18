import type { Run } from '../../../core/run/run.js';
import { classTotals, rowsWhere } from '../../../ml/evaluation/rows.js';
import { algorithmOf } from '../algorithms.js';
import { assessAlgorithm } from '../evaluation/evaluate.js';
import { pickSample, withFeatures } from './sample.js';
import type { Sample } from './work-files.js';

const ROWS = 5000;
/** A leak is learnt at once, and would then keep the loss falling for as long as boosting may go on. */
const ROUNDS = 40;

/** About what headline metric the model `name` would reach without some features: small boosting, on a part of the sample. */
export function quickFigure({ recipe }: Run, name: string, sample: Sample, without: readonly string[] = []): number {
  const { targets, classes } = sample;
  const rest = withFeatures(sample, (feature) => !without.includes(feature.name));
  if (rest.features.length === 0) return figureByChance(sample);
  // Each class is capped, not the whole, so that a rare one is still there. That leaves an AUC as it is.
  const taken = [0, 0];
  const rows = rowsWhere(targets.length, (row) => (classes === 2 ? taken[targets[row]]++ < ROWS / 2 : row < ROWS));
  const boosting = algorithmOf(name, { ...recipe.models[name], settings: {} }, 'boosting', { rounds: ROUNDS });
  // Derived categories refer to features by position, which leaving some out would shift.
  return assessAlgorithm(pickSample({ ...rest, derived: [] }, rows), boosting, recipe).assessment.merit;
}

/** The headline metric of a model that knows nothing. */
export function figureByChance({ targets, classes }: Sample): number {
  if (classes <= 2) return classes === 2 ? 0.5 : 0;
  return Math.max(...classTotals(targets, classes)) / targets.length;
}

/** `an AUC of about 0.92 with it, and 0.78 without` */
export function withAndWithout({ classes }: Sample, figures: [withIt: number, without: number], them = 'it'): string {
  const metric = classes > 2 ? 'accuracy' : classes === 2 ? 'AUC' : 'R²';
  const [withIt, without] = figures.map((value) =>
    classes > 2 ? `${Math.round(100 * value)}%` : Math.max(0, value).toFixed(2),
  );
  return `an ${metric} of about ${withIt} with ${them}, and ${without} without`;
}
