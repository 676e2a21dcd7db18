import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { execute, type Invoke, pipelineDefinition } from '../../client/local/interpreter.js';
import { supportedTasks } from '../../client/local/supported-asl.js';
import { MOST_MODELS } from '../../lib/analyses/models/settings.js';
import { MOST_REFIT_TASKS } from '../../lib/analyses/models/training/refits.js';
import { MOST_QUERIES } from '../../lib/analyses/queries/settings.js';
import { LARGEST_SWEPT_K } from '../../lib/analyses/segments/prepare.js';
import { MOST_TABLES } from '../../lib/core/recipe/tables.js';
import { MOST_TASKS, taskList } from '../../lib/core/run/host.js';
import { bucketTasks, sharedTasks } from '../../lib/input/tables/limits.js';
import { statesOf } from '../../lib/pipeline/definition.js';
import { runRecipe, temporaryFile } from '../support/pipeline.js';
import { temporaryFolder } from '../support/run.js';
import { figuresOf, SHOP } from '../support/shop.js';

// History events, by their types in Step Functions' HistoryEvent.
const MOST_EVENTS = 25_000;
// TaskStateEntered and Exited; LambdaFunctionScheduled, Started and Succeeded; MapIterationStarted and Succeeded.
const EVENTS_PER_TASK = 7;
// The failed attempt's LambdaFunctionScheduled, Started and Failed. The state is not entered again.
const EVENTS_PER_RETRY = 3;
// A Map or Parallel state is Entered, Started, Succeeded and Exited. Any other state, and the execution, has fewer.
const EVENTS_PER_OTHER_STATE = 4;
const PASSES = 3;
// In the whole execution. Only the very largest one has so small a margin.
const RETRIES = 150;
const ALGORITHMS = 10;

/** Walks the real definition with the longest lists that the handlers can return, the input being read three times. */
async function largestExecution(mapMode: 'inline' | 'distributed', hasTables = false) {
  const most = taskList(MOST_TASKS[mapMode]);
  const slices = hasTables ? sharedTasks(mapMode, MOST_TABLES * most.length) : most;
  const steps: string[] = [];
  const invoke: Invoke = async (event) => {
    const { step, pass = 1 } = event as { step: string; pass?: number };
    steps.push(step);
    const outputs: Record<string, unknown> = {
      Plan: { run: 'r'.repeat(80), concurrency: 40, parts: most },
      Inspect: { pass, settled: false, slices },
      Settle: { pass, settled: true, slices },
      Tally: {
        pass: pass + 1,
        settled: pass === PASSES,
        slices,
        ...(hasTables && pass === PASSES ? { buckets: bucketTasks(mapMode, most.length) } : { partitions: most }),
      },
      TallyCopies: { joins: slices },
      TallyJoins: { partitions: most },
      Prepare: {
        sweeps: taskList(LARGEST_SWEPT_K - 1),
        fits: taskList(MOST_MODELS * ALGORITHMS),
        refits: taskList(MOST_REFIT_TASKS),
      },
      Gather: { queries: taskList(MOST_QUERIES) },
    };
    return outputs[step] ?? null;
  };
  await execute(pipelineDefinition(), { name: 'largest', input: {}, invoke });
  return steps;
}

it.each([
  ['without tables', false, ['FindCopies', 'TallyCopies', 'Join', 'TallyJoins', 'RecordFailure']],
  ['with tables and copies', true, ['RecordFailure']],
])(
  `keeps the largest inline execution %s within 25,000 history events, even with ${RETRIES} retries`,
  async (_, hasTables, unused) => {
    const steps = await largestExecution('inline', hasTables);
    expect([...supportedTasks(pipelineDefinition()).keys()].filter((step) => !steps.includes(step))).toEqual(unused);
    // An upper bound: it takes every state that is no Task to be entered on every pass over the input, but for the Maps
    // whose Task never ran.
    const otherStates = statesOf(pipelineDefinition()).filter(
      ({ Type, ItemProcessor }) => Type !== 'Task' && (!ItemProcessor || steps.includes(ItemProcessor.StartAt)),
    ).length;
    const otherEvents = (1 + PASSES * otherStates) * EVENTS_PER_OTHER_STATE;
    expect(steps.length * EVENTS_PER_TASK + otherEvents + RETRIES * EVENTS_PER_RETRY).toBeLessThanOrEqual(MOST_EVENTS);
  },
);

it('keeps every state of the largest distributed execution within 256 KiB', async () => {
  expect((await largestExecution('distributed')).filter((step) => step === 'Score')).toHaveLength(2000);
});

it('shares tasks among partitions when there are more than a Map can have', async () => {
  // Tasks are shared in the same way under any limit, and a low one saves running hundreds of them.
  const { inline } = MOST_TASKS;
  MOST_TASKS.inline = 4;
  onTestFinished(() => {
    MOST_TASKS.inline = inline;
  });
  const recipe = { ...SHOP, models: {}, segments: undefined, queries: { lines: SHOP.queries.lines } };
  const { result } = await runRecipe({ recipe, partitions: MOST_TASKS.inline + 5 });
  expect(result.run.steps.find(({ name }) => name === 'Features')?.tasks).toBe(MOST_TASKS.inline);
  expect(figuresOf(result)).toEqual(figuresOf((await runRecipe({ recipe })).result));
});

it('writes more than a million customers as folders of parts, and compares with such a run', async () => {
  const options = { folder: temporaryFolder(), host: { standalone: true } };
  const ids = (count: number) =>
    temporaryFile('ids.csv', `id,flag\n${Array.from({ length: count }, (_, id) => `${id},1`).join('\n')}\n`);
  const recipe = { name: 'many', entity: 'id' };
  const { folder, text } = await runRecipe({ recipe, input: ids(1_000_001), partitions: 2 }, options);
  expect(readdirSync(join(folder, 'customers.parquet'))).toEqual(['part-0000.parquet', 'part-0001.parquet']);
  const lines = (await text('customers.csv/part-0000.csv')) + (await text('customers.csv/part-0001.csv'));
  expect(lines.trimEnd().split('\n')).toHaveLength(1_000_001 + 2);

  const small = await runRecipe({ recipe, input: ids(3), compareWith: folder }, options);
  expect(small.result.comparison?.entities).toEqual({ before: 1_000_001, after: 3, joined: 0, left: 999_998 });
  expect(await small.text('customers.csv')).toBe('id,flag\n0,1\n1,1\n2,1\n');
});
