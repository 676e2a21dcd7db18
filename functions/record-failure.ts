import { z } from 'zod';
import { isUsersFault, packQuestion } from '../lib/core/errors.js';
import { runIdOf } from '../lib/core/run/request.js';
import { openUsersStore, outputsOf, type TaskResources } from '../lib/core/run/run.js';
import { PLAN } from '../lib/core/run/work-files.js';
import { openStore } from '../lib/core/storage/address.js';
import { readTextIfPresent } from '../lib/core/storage/object-store.js';
import {
  explainFailure,
  type Failure,
  failureSchema,
  leaveFailure,
  withResumeInput,
} from '../lib/pipeline/publish/failure.js';
import { failedRun, notifyTopic } from '../lib/pipeline/publish/notify.js';
import { foldersOf } from '../lib/pipeline/publish/publish.js';
import { loadRecipe } from '../lib/pipeline/recipe/load.js';

// An invalid request may be why the run failed, so one that does not parse counts as empty.
const requestSchema = z
  .looseObject({
    recipe: z.union([z.string(), z.record(z.string(), z.unknown())]),
    input: z.string(),
    scoreWith: z.string(),
    resume: z.string(),
  })
  .partial()
  .catch({});
const eventSchema = z.object({ execution: z.string(), request: requestSchema, failure: failureSchema });

/** The folder of runs whose recipe could not be read. No recipe can have this name. */
const NO_RECIPE = '_unplanned';

export async function recordFailure(event: unknown, resources: TaskResources): Promise<Failure> {
  const { execution, request, failure: caught } = eventSchema.parse(event);
  const id = runIdOf(request.resume ?? execution);
  let failure = explainFailure(caught);
  let name = NO_RECIPE;
  try {
    const work = (await openStore(resources.host.work)).child(id);
    const plan = await readTextIfPresent(work, PLAN.key);
    // A local run is resumed with --resume, and mending a user's mistake makes a different run.
    if (plan && !resources.host.localPaths && !isUsersFault(failure.Error)) {
      failure = withResumeInput(failure, request, id);
    }
    name = plan ? JSON.parse(plan).recipe.name : await recipeName(request, resources);
    const { runFolder } = await foldersOf(resources, name, id);
    failure = await leaveFailure(failure, id, outputsOf(work), runFolder);
  } catch {
    // Writing the record can fail too, as on a full disk. The run's own failure is still the one to report.
  }
  await notifyTopic(() => failedRun(name, id, failure.Cause)).catch((error: unknown) => console.error(error));
  return { Error: failure.Error, Cause: packQuestion(failure.Cause, failure.question) };
}

function recipeName(
  { recipe, input, scoreWith }: z.infer<typeof requestSchema>,
  resources: TaskResources,
): Promise<string> {
  return loadRecipe({ recipe, input, scoreWith }, (address) => openUsersStore(address, resources)).then(
    ({ name }) => name,
    () => NO_RECIPE,
  );
}
