import { z } from 'zod';
import type { Recipe } from '../../core/recipe/schema.js';
import { calibrate, fitCalibration } from '../../ml/evaluation/calibration.js';
import { type Outputs, predictedClasses } from '../../ml/evaluation/metrics.js';
import { bestF1Threshold, rank, sameCountThreshold } from '../../ml/evaluation/ranking.js';
import { mean } from '../../ml/evaluation/rows.js';
import { isAboutLeaving } from './leaving.js';

/** How a learner's outputs become scores and predictions. A number needs neither part. */
export const decisionSchema = z.object({
  calibration: z.object({ slope: z.number(), shifts: z.array(z.number()) }).optional(),
  threshold: z.number().optional(),
});
export type Decision = z.infer<typeof decisionSchema>;

/** The score from which the positive class is predicted, or how to find it. */
export type Threshold = number | 'best-f1' | 'likely-leavers';

/** Where a model is weak, the best F1 comes from flagging nearly everyone. People count predicted leavers, so that misleads. */
export function thresholdFor(recipe: Recipe, model: string): Threshold {
  return recipe.models[model].threshold ?? (isAboutLeaving(recipe, model) ? 'likely-leavers' : 'best-f1');
}

/** `outputs` must be for rows that the learner was not fitted on. */
export function learnDecision(
  outputs: Outputs,
  targets: Float64Array,
  classes: number,
  threshold: Threshold = 'best-f1',
): Decision {
  if (classes === 0) return {};
  const calibration = fitCalibration(outputs, targets);
  if (classes > 2) return { calibration };
  if (typeof threshold === 'number') return { calibration, threshold };
  const ranking = rank(calibrate(calibration, outputs)[0], targets);
  if (threshold === 'best-f1') return { calibration, threshold: bestF1Threshold(ranking) };
  // A weak model's scores all lie near the average, and a slight drift would lift most of them over a threshold there.
  const clearlyAtRisk = Math.min(0.5, 2 * mean(targets));
  return { calibration, threshold: Math.max(clearlyAtRisk, sameCountThreshold(ranking)) };
}

export function decide(
  { calibration, threshold }: Decision,
  outputs: Outputs,
): { scores: Outputs; predicted: Float64Array } {
  if (!calibration) return { scores: outputs, predicted: outputs[0] };
  const scores = calibrate(calibration, outputs);
  return { scores, predicted: predictedClasses(scores, threshold) };
}

/** What a customer is given: the prediction, and its score. With more than two classes that is the predicted one's. */
export interface Scored {
  scores: Float64Array;
  predictions: Float64Array;
}

export function scoredAs({ scores, predicted }: ReturnType<typeof decide>): Scored {
  return {
    scores: scores.length > 1 ? predicted.map((label, row) => scores[label][row]) : scores[0],
    predictions: predicted,
  };
}
