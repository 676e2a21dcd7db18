import { refuseQueriesOverCustomers } from '../lib/analyses/queries/limits.js';
import { taskList } from '../lib/core/run/host.js';
import type { Run } from '../lib/core/run/run.js';
import { FEATURES } from '../lib/customers/customers.js';
import { fitAnalyses } from '../lib/pipeline/fit.js';

export async function prepare(run: Run): Promise<Record<'sweeps' | 'fits' | 'refits', number[]>> {
  await refuseQueriesOverCustomers(run, FEATURES);
  const { sweeps = 0, fits = 0, refits = 0 } = await fitAnalyses(run);
  return { sweeps: taskList(sweeps), fits: taskList(fits), refits: taskList(refits) };
}
