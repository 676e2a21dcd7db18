import type { Run } from '../../core/run/run.js';
import { type Task, taskSchema } from '../../core/run/task.js';
import { ingestSlice } from './ingest-slice.js';
import type { Progress } from './reading-plan.js';
import { decideTypes, surveySlice } from './survey.js';
import { tallyRows } from './tally.js';
import type { RecipeChecks } from './typing.js';

/** Does what the state machine does between Inspect and the end of Tally, one slice after another. Returns the last pass. */
export async function ingestInOneTask(run: Run, checks: RecipeChecks, inspected: Progress): Promise<number> {
  let progress = inspected;
  const step = <Output>(job: (run: Run, task: Task) => Promise<Output>, item = 0): Promise<Output> =>
    run.isolated((own) => job(own, taskSchema.parse({ step: 'Plan', run: run.plan.id, pass: progress.pass, item })));
  do {
    if (!progress.settled) {
      for (const item of progress.slices) await step(surveySlice, item);
      progress = await step((own, task) => decideTypes(own, checks, task));
    }
    for (const item of progress.slices) await step(ingestSlice, item);
    progress = await step(tallyRows);
  } while (!progress.settled);
  return progress.pass;
}
