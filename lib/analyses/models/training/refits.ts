import type { PlannedModel } from './work-files.js';

/** An execution's history has room for this many ChooseModels tasks. Further refits share them. */
export const MOST_REFIT_TASKS = 2;

interface Refit {
  model: PlannedModel;
  purpose: 'saved model' | 'out-of-fold scores';
}

/** Churn needs no out-of-fold scores: it is learnt from the customers at the cutoff, and scored as they are now. */
export function refitsOf(models: readonly PlannedModel[]): Refit[] {
  return models.flatMap((model): Refit[] => [
    { model, purpose: 'saved model' },
    ...(model.target.kind === 'churn' ? [] : [{ model, purpose: 'out-of-fold scores' } as const]),
  ]);
}
