import type { Run } from '../lib/core/run/run.js';
import type { Task } from '../lib/core/run/task.js';
import type { Progress } from '../lib/input/ingest/reading-plan.js';
import { decideTypes } from '../lib/input/ingest/survey.js';
import { readsAsTables } from '../lib/input/tables/open-tables.js';
import { settleTables } from '../lib/input/tables/read-tables.js';
import { RECIPE_CHECKS } from '../lib/pipeline/check/check-recipe.js';

export function settle(run: Run, task: Task): Promise<Progress> {
  return (readsAsTables(run) ? settleTables : decideTypes)(run, RECIPE_CHECKS, task);
}
