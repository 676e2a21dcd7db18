import type { Run } from '../../../core/run/run.js';
import type { ModelResult } from '../result.js';
import { findSuspects } from './leakage.js';
import { figureByChance, quickFigure, withAndWithout } from './quick-trial.js';
import { withFeatures } from './sample.js';
import type { PlannedModel, Sample } from './work-files.js';

/** Of two features, one always carries most of the model. */
const FEWEST_FEATURES = 3;
/** Shuffling the feature must cost this many times as much as shuffling any other. */
const LEAD_OVER_NEXT = 1.5;
/** Without it, the model must lose this much of its headline metric, and this share of its lead over chance. */
const LEAST_LOSS = { figure: 0.08, share: 0.25 };
/** A modest figure is not too good to be true. The model must get this far from chance to perfect: an AUC of 0.8. */
const LEAST_SKILL = 0.6;

/**
 * Warns when one feature carries most of a model. It may be too weak to look like a leak and still be one: how long a
 * sales call lasted says much about its success, and is not known when choosing whom to call.
 */
export function warnOfDominantFeature(
  run: Run,
  { name, target, classNames }: PlannedModel,
  sample: Sample,
  importance: ModelResult['importance'],
): void {
  // Churn's features are from before its cutoff, and to list a feature is to say that it is known beforehand.
  if (target.kind === 'churn' || run.recipe.models[name].features || importance.length < FEWEST_FEATURES) return;
  const [{ feature, importance: fall }, next] = importance;
  if (fall < Math.max(LEAST_LOSS.figure, LEAD_OVER_NEXT * next.importance)) return;
  const alone = withFeatures(sample, (one) => one.name === feature);
  const hasLeakWarning = findSuspects(alone, { classNames }).length > 0;
  if (hasLeakWarning) return;

  // Shuffling overstates the loss where other features could take its place, so the model is tried without it.
  const [withIt, byChance] = [quickFigure(run, name, sample), figureByChance(sample)];
  if (withIt - byChance < LEAST_SKILL * (1 - byChance)) return;
  const without = quickFigure(run, name, sample, [feature]);
  if (withIt - without < Math.max(LEAST_LOSS.figure, LEAST_LOSS.share * (withIt - byChance))) return;
  run.warn(
    'dominant-feature',
    `Model "${name}" leans heavily on one column, "${feature}": it has ${withAndWithout(sample, [withIt, without])}. ` +
      `Is "${feature}" known beforehand? If not, the figures are too good: add it to models.${name}.exclude.`,
  );
}
