import { refuseQueriesOverInput } from '../lib/analyses/queries/limits.js';
import type { Run } from '../lib/core/run/run.js';
import type { Task } from '../lib/core/run/task.js';
import type { Progress } from '../lib/input/ingest/reading-plan.js';
import { tallyRows } from '../lib/input/ingest/tally.js';
import { readsAsTables } from '../lib/input/tables/open-tables.js';

export async function tally(run: Run, task: Task): Promise<Progress> {
  const progress = await (readsAsTables(run) ? tallyAll(run, task) : tallyRows(run, task));
  if (progress.partitions) await refuseQueriesOverInput(run);
  return progress;
}

async function tallyAll(run: Run, task: Task): Promise<Progress> {
  const [{ tallyTables }, { RECIPE_CHECKS }] = await Promise.all([
    import('../lib/input/tables/read-tables.js'),
    import('../lib/pipeline/check/check-recipe.js'),
  ]);
  return tallyTables(run, RECIPE_CHECKS, task);
}
