import { InputError } from '../../core/errors.js';
import { joinedTables } from '../../core/recipe/tables.js';
import { MOST_TASKS, storageOf, taskList } from '../../core/run/host.js';
import type { Run } from '../../core/run/run.js';
import { sum } from '../../core/sum.js';
import { listed } from '../../core/wording.js';
import { GIGABYTE, sizeInWords } from '../ingest/limits.js';

// docs/tables.md states these.

/** Every Join task fetches all joined tables, and scans them once for each block of its rows. */
const MOST_JOINED_BYTES = 4 * GIGABYTE;
/** The rest of a function's disk is for its slice, before and after the join. */
const JOINED_SHARE_OF_STORAGE = 0.4;
/** Join is one more Map, and the execution's history has no room for it unless those that read are this much smaller. */
const SHARE_OF_TASKS = 0.8;
/** What room is then left goes to FindCopies, whose tasks read only keys. */
const SHARE_FOR_BUCKETS = 0.25;

/** The tasks of a Map that reads or joins this many slices of a run with tables. */
export function sharedTasks(mapMode: keyof typeof MOST_TASKS, slices: number): number[] {
  return taskList(Math.min(slices, Math.floor(SHARE_OF_TASKS * MOST_TASKS[mapMode])));
}

export function bucketTasks(mapMode: keyof typeof MOST_TASKS, buckets: number): number[] {
  return taskList(Math.min(buckets, Math.ceil(SHARE_FOR_BUCKETS * MOST_TASKS[mapMode])));
}

/** `weightOf` gives the bytes that a table takes as plain CSV. */
export function expectJoinable(run: Run, weightOf: (table: string) => number, known: 'about' | 'at least'): void {
  const names = joinedTables(run.recipe).map(({ name }) => name);
  const weight = sum(names.map(weightOf));
  const most = Math.min(MOST_JOINED_BYTES, JOINED_SHARE_OF_STORAGE * storageOf(run.resources.host, 'data'));
  if (weight <= most) return;
  throw new InputError(
    `What is joined (${listed(names)}) comes to ${known} ${sizeInWords(weight)} as text, and the limit is ` +
      `${sizeInWords(most)}. Export fewer of its columns, or join it where it comes from. A table that has the ` +
      `customer's id has no such limit with "entity" in place of "join".` +
      (most < MOST_JOINED_BYTES ? ' A larger data.storageMb would raise the limit.' : ''),
  );
}
