import type { Run } from '../lib/core/run/run.js';
import { tallyRemovals } from '../lib/input/copies/removals.js';
import type { Progress } from '../lib/input/ingest/reading-plan.js';
import { sharedTasks } from '../lib/input/tables/limits.js';

export async function tallyCopies(run: Run): Promise<Pick<Progress, 'joins'>> {
  return { joins: sharedTasks(run.resources.host.mapMode, await tallyRemovals(run)) };
}
