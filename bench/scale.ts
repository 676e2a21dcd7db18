import type { Result, StepSummary } from '../lib/core/result/result.js';
import { estimateCost } from '../lib/pipeline/report/cost.js';
import { cohortline } from './app-usage.js';
import { race } from './measure.js';
import { sessionsFile } from './setup.js';
import { printTable, printTimes } from './table.js';

// Assumptions about Lambda, none of them measured. Its CPU is taken to be as fast as this machine's was for the task.
const S3_BYTES_PER_SECOND = 75e6;
/** 30 ms each, with 16 under way at once. */
const SECONDS_PER_REQUEST = 0.002;
/** A state transition and an invocation, with a share of the cold starts. */
const SECONDS_PER_TASK = 0.3;
/** The rows as a multiple of the run's, and the functions at once: the most for an inline Map, or a distributed one. */
const PROJECTIONS = [
  { times: 1, atOnce: 40 },
  { times: 10, atOnce: 40 },
  { times: 10, atOnce: 360 },
];
/** A large object is uploaded in parts of this size, each a request. */
const UPLOAD_PART_BYTES = 5 * 2 ** 20;

/** With more rows, these steps have more tasks of the same size. */
const PER_PART = ['Ingest', 'Features', 'Summarise', 'Score'];
const READ_ROWS = ['Features', 'Summarise'];
/** These steps keep their number of tasks, and each has more to do. The rest work on samples of a fixed size. */
const OVER_ALL_PARTS = ['Tally', 'Prepare', 'Profile', 'Gather', 'Query'];

/** One large run, and from its tasks what that size and ten times as much would take on Lambda. */
export async function scale(rows: number): Promise<void> {
  const measured = await race<Result>([cohortline(`${rows.toLocaleString('en-US')} rows`, sessionsFile(rows))], 1);
  printTimes(measured);
  const { run, entities } = measured[0].runs[0].answer;
  const ranges = run.partitions * (run.steps.find(({ name }) => name === 'Ingest')?.tasks ?? 0);
  console.log(`${entities} users in ${run.partitions} partitions\n`);
  printTable(
    ['Step', 'Tasks', 'Task seconds', 'Longest', 'MB read', 'MB written', 'Requests'],
    run.steps.map((step) => [
      step.name,
      ...[
        step.tasks,
        step.taskSeconds,
        step.longestTaskSeconds,
        step.bytesRead / 1e6,
        step.bytesWritten / 1e6,
        step.reads + step.writes,
      ].map((figure) => figure.toFixed(0)),
    ]),
  );
  printTable(
    ['Projected on Lambda', 'At once', 'Minutes', 'Longest task, minutes', 'US dollars'],
    PROJECTIONS.map(({ times, atOnce }) => {
      const steps = run.steps.map((step) => onLambda(step, times, ranges, atOnce));
      return [
        `${(rows * times).toLocaleString('en-US')} rows`,
        String(atOnce),
        (steps.reduce((sum, { seconds }) => sum + seconds, 0) / 60).toFixed(1),
        (Math.max(...steps.map(({ longestTaskSeconds }) => longestTaskSeconds)) / 60).toFixed(1),
        estimateCost(steps).dollars.toFixed(2),
      ];
    }),
  );
}

function onLambda(step: StepSummary, times: number, ranges: number, atOnce: number): StepSummary {
  const isPerPart = PER_PART.includes(step.name);
  const work = isPerPart || OVER_ALL_PARTS.includes(step.name) ? times : 1;
  // A partition's rows are a range of each slice's object, and both slices and partitions grow in number.
  const furtherRanges = READ_ROWS.includes(step.name) ? ranges * times * (times - 1) : 0;
  const reads = step.reads * work + furtherRanges;
  const writes = (step.writes + Math.floor(step.bytesWritten / UPLOAD_PART_BYTES)) * work;
  const tasks = step.tasks * (isPerPart ? times : 1);
  const transfer = (work * (step.bytesRead + step.bytesWritten)) / S3_BYTES_PER_SECOND;
  const overhead = transfer + (reads + writes) * SECONDS_PER_REQUEST + tasks * SECONDS_PER_TASK;
  const longestTaskSeconds = step.longestTaskSeconds * (isPerPart ? 1 : work) + overhead / tasks;
  const seconds = Math.ceil(tasks / atOnce) * longestTaskSeconds;
  return {
    ...step,
    tasks,
    reads,
    writes,
    seconds,
    longestTaskSeconds,
    taskSeconds: step.taskSeconds * work + overhead,
  };
}
