import { z } from 'zod';
import { codeOf, InputError, messageOf, packQuestion, questionOf, ResourceError } from '../lib/core/errors.js';
import type { Host } from '../lib/core/run/host.js';
import { expectMarkers, leaveMarker, markerOf } from '../lib/core/run/markers.js';
import { Run, type TaskResources, withScratch } from '../lib/core/run/run.js';
import { type Task, taskSchema } from '../lib/core/run/task.js';
import { PLAN, WORK_FORMAT } from '../lib/core/run/work-files.js';
import { openStore } from '../lib/core/storage/address.js';
import { noTraffic, readText } from '../lib/core/storage/object-store.js';

type Handler = (event: unknown, resources: TaskResources) => Promise<unknown>;
type Step = (run: Run, task: Task) => Promise<unknown>;

/** The handler of each Task state. Each is loaded when it is first needed, so that a task pays only for its own. */
export const HANDLERS: Record<string, Handler> = {
  Plan: async (event, resources) => (await import('./plan.js')).plan(event, resources),
  Generate: once(async () => (await import('./generate.js')).generate),
  Inspect: once(async () => (await import('./inspect.js')).inspect),
  Survey: once(async () => (await import('./survey.js')).survey),
  Settle: once(async () => (await import('./settle.js')).settle),
  Ingest: once(async () => (await import('./ingest.js')).ingest),
  Tally: once(async () => (await import('./tally.js')).tally),
  FindCopies: once(async () => (await import('./find-copies.js')).findCopies),
  TallyCopies: once(async () => (await import('./tally-copies.js')).tallyCopies),
  Join: once(async () => (await import('./join.js')).join),
  TallyJoins: once(async () => (await import('./tally-joins.js')).tallyJoins),
  Features: once(async () => (await import('./features.js')).features),
  Prepare: once(async () => (await import('./prepare.js')).prepare),
  Train: once(async () => (await import('./train.js')).train),
  ChooseModels: once(async () => (await import('./choose-models.js')).chooseModels),
  Sweep: once(async () => (await import('./sweep.js')).sweep),
  ChooseSegments: once(async () => (await import('./choose-segments.js')).chooseSegments),
  Summarise: once(async () => (await import('./summarise.js')).summarise),
  Profile: once(async () => (await import('./profile.js')).profile),
  Score: once(async () => (await import('./score.js')).score),
  Gather: once(async () => (await import('./gather.js')).gather),
  Query: once(async () => (await import('./query.js')).query),
  Report: once(async () => (await import('./report.js')).report),
  Publish: once(async () => (await import('./publish.js')).publish),
  Notify: once(async () => (await import('./notify.js')).notify),
  Clean: async (event, resources) => (await import('./clean.js')).clean(event, resources),
  RecordFailure: async (event, resources) => (await import('./record-failure.js')).recordFailure(event, resources),
};

const eventSchema = z.object({ step: z.enum(Object.keys(HANDLERS)) });

/** Does the task that a state's event asks for. `deadline` is when it will be killed, in milliseconds since 1970. */
export async function handle(event: unknown, host: Host, deadline?: number, signal?: AbortSignal): Promise<unknown> {
  const { step } = eventSchema.parse(event);
  try {
    return await withScratch(host.scratch, (scratch) =>
      HANDLERS[step](event, { host, scratch, traffic: noTraffic(), deadline, signal }),
    );
  } catch (error) {
    const question = questionOf(error);
    throw question ? new InputError(packQuestion(messageOf(error), question)) : explainExhaustion(error, step);
  }
}

/** Makes a step safe to repeat: it leaves a marker with its output, and a later delivery returns that. */
function once(load: () => Promise<Step>): Handler {
  return async (event, resources) => {
    const startedAt = Date.now();
    const task = taskSchema.parse(event);
    const work = (await openStore(resources.host.work, resources.traffic)).child(task.run);
    const run = new Run(JSON.parse(await readText(work, PLAN.key)), work, resources);
    // A stack may be updated while a run is under way.
    if (run.plan.workFormat !== WORK_FORMAT)
      throw new InputError(`The run ${task.run} began under another version of Cohortline. Start a new run.`);
    const done = await run.loadIfPresent(markerOf(task));
    if (done) return done.output;

    await expectMarkers(run, task);
    const step = await load();
    const output = (await step(run, task).finally(() => run.close())) ?? null;
    await leaveMarker(run, task, startedAt, output);
    return output;
  };
}

function explainExhaustion(error: unknown, step: string): unknown {
  const message = messageOf(error).split('\n')[0];
  if (
    ['ENOSPC', 'EDQUOT'].includes(codeOf(error) ?? '') ||
    /No space left|quota exceeded|max_temp_directory|failed to offload/i.test(message)
  ) {
    return new ResourceError(
      `The disk is full, so ${step} could not go on. Free some space, or give the functions more ephemeral storage. (${message})`,
    );
  }
  if (/Out of Memory Error|allocation failed/i.test(message)) {
    return new ResourceError(
      `${step} ran out of memory. Use more partitions, or give the functions more memory. (${message})`,
    );
  }
  return error;
}
