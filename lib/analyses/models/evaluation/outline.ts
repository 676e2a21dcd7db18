import { sum } from '../../../core/sum.js';
import { counted } from '../../../core/wording.js';
import { FOLDS, type Split } from '../../../ml/evaluation/folds.js';
import { predictedClasses } from '../../../ml/evaluation/metrics.js';
import { rank, rankingMetrics } from '../../../ml/evaluation/ranking.js';
import { mean } from '../../../ml/evaluation/rows.js';
import { ownAuc } from '../../../ml/evaluation/single-feature.js';
import { targetColumns } from '../../../ml/outputs.js';
import { pickRows } from '../../../ml/sampling.js';
import type { ModelResult } from '../result.js';
import type { Evaluation } from '../saved-model.js';
import type { PlannedModel, Sample } from '../training/work-files.js';
import { heldOutRows } from './evaluate.js';
import { measure } from './measure.js';

type Outline = Pick<Evaluation, 'task' | 'headline' | 'target' | 'features' | 'examples' | 'evaluation'> &
  Partial<Evaluation>;

/** What a model's result says whichever algorithm wins: its target, examples and splits. */
export function outlineOf(
  { target, description, classNames, counts, leftOut }: PlannedModel,
  sample: Sample,
  splits: Split[],
): Outline {
  const examples = sum(counts);
  const common = {
    target: description,
    features: sample.features.map(({ name }) => name),
    leftOut,
    examples,
    evaluation: describeSplits(splits, sample.targets.length, examples),
  };
  if (!classNames) return { task: 'regression', headline: 'r2', ...common };
  const classes = { classes: classNames, classCounts: counts };
  if (classNames.length > 2) return { task: 'multiclass', headline: 'accuracy', ...common, ...classes };
  const targetThreshold = target.kind === 'threshold' ? target.atLeast : undefined;
  return { task: 'binary', headline: 'auc', ...common, targetThreshold, ...classes, positives: counts[1] };
}

function describeSplits(splits: Split[], sampled: number, examples: number): string {
  const sample = sampled < examples ? `a stratified sample of ${sampled.toLocaleString('en-US')} of the ` : 'all ';
  const source = sample + counted(examples, 'example');
  if (splits.length > 1) {
    return `Out-of-fold figures from ${FOLDS} folds of ${source}: each was predicted by a model that had not seen it.`;
  }
  const [{ train, validation, test }] = splits;
  const [fitted, tuned, heldOut] = [train, validation, test].map(({ length }) => length.toLocaleString('en-US'));
  return (
    `Of ${source}, ${fitted} trained the algorithms, ${tuned} tuned them and chose the best, ` +
    `and the figures are from ${heldOut} that had no part in either. The best was then fitted again on all.`
  );
}

/** What can be had without a model, on the same rows as the models' figures. */
export function baselinesOf(
  sample: Sample,
  splits: Split[],
  heldOut = heldOutRows(splits, sample.targets.length),
): Pick<ModelResult, 'baseline' | 'recencyBaseline' | 'singleFeatureBaseline'> {
  const { classes, daysQuiet } = sample;
  const targets = pickRows(sample.targets, heldOut);
  // With folds the average is that of all examples, which can only make the baseline harder to beat.
  const known = splits.length === 1 ? pickRows(sample.targets, splits[0].train) : targets;
  const scores = targetColumns({ ...sample, targets: known }).map((all) =>
    new Float64Array(heldOut.length).fill(mean(all)),
  );
  const predicted = classes > 0 ? predictedClasses(scores) : scores[0];
  const { metrics } = measure({ outputs: scores, scores, predicted, targets }, classes);
  return {
    baseline: { ...metrics, interval: undefined },
    recencyBaseline: daysQuiet && rankingMetrics(rank(pickRows(daysQuiet, heldOut), targets)),
    singleFeatureBaseline: classes === 2 ? bestSingleFeature(sample, heldOut) : undefined,
  };
}

/** It is picked on the very rows that it is measured on, which can only make it harder to beat. */
function bestSingleFeature(
  { features, columns, targets, groups }: Sample,
  heldOut: Int32Array,
): ModelResult['singleFeatureBaseline'] {
  const rows = heldOut.filter((row) => !groups || groups[row] === row);
  const labels = pickRows(targets, rows);
  const aucs = features.map(({ kind }, at) => ownAuc(pickRows(columns[at], rows), kind === 'text', labels));
  const auc = Math.max(...aucs);
  return Number.isNaN(auc) ? undefined : { feature: features[aucs.indexOf(auc)].name, auc };
}
