import { type Split, splitsOf } from '../../../ml/evaluation/folds.js';
import { designEffect, pickGroups } from '../../../ml/evaluation/groups.js';
import type { Outputs } from '../../../ml/evaluation/metrics.js';
import { pickAll, placeAll, rowsWhere } from '../../../ml/evaluation/rows.js';
import { outputCount } from '../../../ml/outputs.js';
import { pickRows } from '../../../ml/sampling.js';
import type { Algorithm } from '../algorithms.js';
import { type Decision, decide, learnDecision, type Threshold } from '../decision.js';
import { type Fit, fitOn } from '../fit.js';
import { predict } from '../predictor.js';
import type { Metrics, ModelCurves, ModelResult } from '../result.js';
import type { Sample } from '../training/work-files.js';
import { headlineOf, measure } from './measure.js';

/** How one algorithm did. */
export interface Assessment {
  metrics: Metrics;
  curves: ModelCurves;
  /** The headline metric by which the best is chosen. Where there is a test set, it has no part in this. */
  merit: number;
  /** For the saved model. */
  decision: Decision;
  coefficients?: ModelResult['coefficients'][string];
}

/** The rows that the figures are about: the test set, or with folds all of them. */
export function heldOutRows(splits: Split[], examples: number): Int32Array {
  return splits.length === 1 ? splits[0].test : rowsWhere(examples);
}

/** The rows on which the best is chosen: the validation set, or with folds all of them. */
export function choosingRows(splits: Split[], examples: number): Int32Array {
  return splits.length === 1 ? splits[0].validation : rowsWhere(examples);
}

/** How many independent examples these rows are worth. Twins say less than as many different customers. */
export function effectiveRows({ groups, targets, classes }: Sample, rows: Int32Array): number {
  return rows.length / designEffect(pickGroups(groups, rows), pickRows(targets, rows), classes);
}

/** Fits an algorithm on each split, and evaluates it. `outputs` has each held-out row's, and 0 for the others. */
export function assessAlgorithm(
  sample: Sample,
  algorithm: Algorithm,
  { seed, threshold }: { seed: number; threshold?: Threshold },
): { assessment: Assessment; fits: Fit[]; outputs: Outputs } {
  const splits = splitsOf(sample);
  const outputs = blankOutputs(sample);
  const fits = splits.map(({ train, validation, test }) => {
    const fit = fitOn(sample, train, algorithm, seed);
    const rows = splits.length === 1 ? Int32Array.from([...validation, ...test]) : test;
    placeAll(predict([{ learner: algorithm.learner, fit }], pickAll(sample.columns, rows)), rows, outputs);
    return fit;
  });
  return { assessment: assessOutputs(sample, splits, outputs, threshold), fits, outputs };
}

export function assessOutputs(sample: Sample, splits: Split[], outputs: Outputs, threshold?: Threshold): Assessment {
  const { targets, classes } = sample;
  const hasTestSet = splits.length === 1;
  const [scores, predicted] = [blankOutputs(sample), new Float64Array(targets.length)];
  const decisionFrom = (rows: Int32Array): Decision =>
    learnDecision(pickAll(outputs, rows), pickRows(targets, rows), classes, threshold);
  const decisions = splits.map(({ validation, test }) => {
    const decision = decisionFrom(validation);
    const decided = decide(decision, pickAll(outputs, test));
    placeAll([...decided.scores, decided.predicted], test, [...scores, predicted]);
    return decision;
  });

  const heldOut = heldOutRows(splits, targets.length);
  const answers = {
    outputs: pickAll(outputs, heldOut),
    scores: pickAll(scores, heldOut),
    predicted: pickRows(predicted, heldOut),
    targets: pickRows(targets, heldOut),
  };
  const { metrics, curves } = measure(answers, classes, effectiveRows(sample, heldOut));
  const decision = hasTestSet ? decisions[0] : decisionFrom(heldOut);
  const { validation } = splits[0];
  const merit = hasTestSet
    ? headlineOf(decide(decision, pickAll(outputs, validation)).scores, pickRows(targets, validation), classes)
    : (metrics.auc ?? metrics.accuracy ?? metrics.r2 ?? 0);
  return { metrics: { ...metrics, threshold: decision.threshold }, curves, merit, decision };
}

export function blankOutputs({ classes, targets }: Sample): Float64Array[] {
  return Array.from({ length: outputCount(classes) }, () => new Float64Array(targets.length));
}
