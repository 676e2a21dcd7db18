import type { Run } from '../lib/core/run/run.js';
import { inspectTable } from '../lib/input/ingest/inspect.js';
import type { Progress } from '../lib/input/ingest/reading-plan.js';
import { eventsTable } from '../lib/input/ingest/table.js';
import { readsAsTables } from '../lib/input/tables/open-tables.js';
import { inspectTables } from '../lib/input/tables/read-tables.js';
import { RECIPE_CHECKS } from '../lib/pipeline/check/check-recipe.js';

export function inspect(run: Run): Promise<Progress> {
  return readsAsTables(run) ? inspectTables(run, RECIPE_CHECKS) : inspectTable(run, eventsTable(run), RECIPE_CHECKS);
}
