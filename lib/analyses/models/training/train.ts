import type { Run } from '../../../core/run/run.js';
import type { Task } from '../../../core/run/task.js';
import { counted } from '../../../core/wording.js';
import { algorithmOf } from '../algorithms.js';
import { thresholdFor } from '../decision.js';
import { coefficientsOf } from '../evaluation/coefficients.js';
import { assessAlgorithm } from '../evaluation/evaluate.js';
import { loadTrial, tasksOf } from './trials.js';
import { assessmentFile, fitsFile, outputsFile, PLANNED_MODELS, sampleFile } from './work-files.js';

/** Fits and evaluates the trials of one model that fall to this task: without a search, one algorithm. */
export async function trainAlgorithm(run: Run, { item }: Pick<Task, 'item'>): Promise<void> {
  const planned = await run.load(PLANNED_MODELS);
  const tasks = planned.flatMap((model) => tasksOf(model.trials).map((places) => ({ ...model, places })));
  const { name, trials, places, classNames } = tasks[item];
  const { seed, models } = run.recipe;
  const sample = await run.loadBinary(sampleFile(name));

  for (const place of places) {
    const algorithm = await loadTrial(name, models[name], trials[place]);
    const threshold = thresholdFor(run.recipe, name);
    const { assessment, fits, outputs } = assessAlgorithm(sample, algorithm, { seed, threshold });
    const { mostRows } = algorithm.learner;
    const isCapped = mostRows !== undefined && sample.targets.length > mostRows;
    const note = isCapped
      ? `Trained on a sample of at most ${counted(mostRows, 'example')}, since it is slow.`
      : undefined;
    await run.saveBinary(fitsFile(name, place), fits);
    await run.saveBinary(outputsFile(name, place), outputs);
    await run.save(assessmentFile(name, place), {
      ...assessment,
      metrics: { ...assessment.metrics, note },
      coefficients: trials[place].drawn
        ? undefined
        : coefficientsOf(sample, algorithmOf(name, models[name], trials[place].algorithm), seed, classNames),
    });
  }
}
