import { z } from 'zod';
import { TransientError } from '../../../core/errors.js';
import { readStored } from '../../../core/recipe/stored.js';
import { RESULT_FORMAT_VERSION } from '../../../core/result/result.js';
import { DATASET } from '../../../core/run/dataset.js';
import { RESULT } from '../../../core/run/output-keys.js';
import type { Run } from '../../../core/run/run.js';

const trainingSchema = z.object({ input: z.object({ period: z.object({ to: z.string() }).optional() }) });

/**
 * "Today" is the last day of the input. An input of a few lapsed customers ends at their last order, which makes them
 * look as if they had just bought.
 */
export async function warnOfEarlyEnd(run: Run): Promise<void> {
  const { plan, recipe } = run;
  const today = (await run.load(DATASET)).input.period?.to.slice(0, 10);
  if (!plan.scoring || recipe.asOf || !today) return;
  const trainedUntil = await lastDayOf(run, plan.scoring.from);
  if (!trainedUntil || today >= trainedUntil) return;
  run.warn(
    'as-of-early',
    `The input ends on ${today}, before the training data did, and that day was taken for today. So ${recipe.noun} who ` +
      `have gone quiet look active, and their risks too low. Set asOf to the day of the export, such as --set asOf=${trainedUntil}.`,
  );
}

async function lastDayOf(run: Run, folder: string): Promise<string | undefined> {
  try {
    const trained = await readStored(await run.openStore(folder), RESULT, trainingSchema, RESULT_FORMAT_VERSION);
    return trained?.input.period?.to.slice(0, 10);
  } catch (error) {
    // Scoring needs only the saved models, so a damaged result beside them does not stop it.
    if (error instanceof TransientError) throw error;
    return undefined;
  }
}
