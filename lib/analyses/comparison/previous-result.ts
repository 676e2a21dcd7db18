import { z } from 'zod';
import { readStored } from '../../core/recipe/stored.js';
import { RESULT_FORMAT_VERSION } from '../../core/result/result.js';
import { RESULT } from '../../core/run/output-keys.js';
import { MissingObjectError, type ObjectStore } from '../../core/storage/object-store.js';

// Only what a comparison needs, so that the results of other releases open too.
const schema = z.object({
  rows: z.object({ kept: z.number() }),
  entities: z.number(),
  segments: z.object({ groups: z.array(z.object({ name: z.string() })) }).optional(),
  models: z.record(
    z.string(),
    z.object({
      headline: z.string(),
      best: z.string(),
      verdict: z.string(),
      algorithms: z.record(z.string(), z.record(z.string(), z.unknown())),
      active: z.object({ metrics: z.record(z.string(), z.unknown()) }).optional(),
    }),
  ),
  run: z.object({ id: z.string(), startedAt: z.string() }),
});
export type PreviousResult = z.infer<typeof schema>;

export async function readPreviousResult(previous: ObjectStore): Promise<PreviousResult> {
  const result = await readStored(previous, RESULT, schema, RESULT_FORMAT_VERSION);
  if (!result) throw new MissingObjectError(previous.address(RESULT));
  return result;
}
