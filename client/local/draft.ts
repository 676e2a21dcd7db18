import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../../lib/core/errors.js';
import { DRAFTED_RECIPE } from '../../lib/core/run/output-keys.js';
import { newExecutionName, parseRequest, type Request } from '../../lib/core/run/request.js';
import { withScratch } from '../../lib/core/run/run.js';
import { noTraffic, readText } from '../../lib/core/storage/object-store.js';
import type { Draft } from '../../lib/pipeline/draft/draft.js';
import { planRun } from '../../lib/pipeline/plan/plan-run.js';
import { localHost } from './run.js';

/** Plans a run of an input in a temporary folder, for the sake of its recipe. */
export function draftLocally(request: Request): Promise<Draft> {
  return withScratch(tmpdir(), async (scratch) => {
    const host = localHost({ work: join(scratch, 'work'), results: resolve('runs'), scratch }, false, 1);
    try {
      const { plan, outputs } = await planRun(newExecutionName(), parseRequest(request), {
        host,
        scratch,
        traffic: noTraffic(),
      });
      return { notes: [], warnings: [], ...plan.draft, text: await readText(outputs, DRAFTED_RECIPE) };
    } catch (error) {
      // The file of rejected rows goes with the folder.
      if (error instanceof InputError && !error.question && /\breject/i.test(error.message))
        error.message += ' To get all of them in a file, use run in place of init.';
      throw error;
    }
  });
}
