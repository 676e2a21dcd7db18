import { readFile } from 'node:fs/promises';
import { availableParallelism, totalmem } from 'node:os';
import { isUsersFault, questionOf } from '../../lib/core/errors.js';
import type { Host } from '../../lib/core/run/host.js';
import type { Request } from '../../lib/core/run/request.js';
import { inputToDraftFor } from '../../lib/core/run/request.js';
import type { Published } from '../../lib/pipeline/publish/publish.js';
import type { Outcome, Progress } from '../outcome.js';
import type { Invoke } from './interpreter.js';
import { WorkerPool } from './worker-pool.js';

const DUCKDB_MB = 1024;
// Enough for DuckDB's memory limit and the thread's heap, with a margin for the rest of the machine.
const BYTES_PER_THREAD = 2 * 2 ** 30;

interface LocalOptions {
  out?: string;
  resume?: boolean;
  willAnswer?: boolean;
  onProgress?: (progress: Progress) => void;
  signal?: AbortSignal;
}

/** Runs the state machine in this process, with its tasks in threads and a folder for a bucket. */
export async function runLocally(
  request: Request,
  { out, resume, willAnswer, onProgress, signal }: LocalOptions,
): Promise<Outcome> {
  const cores = availableParallelism();
  const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  const concurrency = Math.max(1, Math.min(cores, Math.floor(memory / BYTES_PER_THREAD)));
  // The threads start first, and load their modules while this one loads the interpreter.
  const pool = new WorkerPool(concurrency);
  try {
    const [{ execute, pipelineDefinition }, { openWorkspace }] = await Promise.all([
      import('./interpreter.js'),
      import('./workspace.js'),
    ]);
    const recipeToResume = resume ? (inputToDraftFor(request) ?? (await recipeName(request))) : undefined;
    const { id, resumes, results, work, scratch, release, forgetFailure } = await openWorkspace(out, recipeToResume);
    const host = localHost({ work, results, scratch }, out !== undefined, concurrency);
    const invoke = invokeIn(pool, host, onProgress);
    let published: Published;
    try {
      published = (await execute(pipelineDefinition(), { name: id, input: request, invoke, signal })) as Published;
    } catch (error) {
      if (willAnswer && questionOf(error)) await forgetFailure();
      // After a user's mistake the work is deleted: fixing the recipe or the input rules out resuming anyway.
      await release(resumes || !(error instanceof Error && isUsersFault(error.name)));
      throw error;
    }
    const result = JSON.parse(await readFile(published.result, 'utf8'));
    await release(false);
    return { folder: published.folder, report: published.report, result };
  } finally {
    await pool.close();
  }
}

async function recipeName(request: Request): Promise<string> {
  const [{ loadRecipe }, { openStore }] = await Promise.all([
    import('../../lib/pipeline/recipe/load.js'),
    import('../../lib/core/storage/address.js'),
  ]);
  return (await loadRecipe(request, openStore)).name;
}

/** Runs each task in the pool, and reports its start and its end. */
function invokeIn(pool: WorkerPool, host: Host, onProgress: LocalOptions['onProgress']): Invoke {
  const finished = new Map<string, number>();
  return async (event, signal) => {
    const { step, of = 1, pass = 1 } = event as { step: string; of?: number; pass?: number };
    const key = `${step} ${pass}`;
    onProgress?.({ step, done: finished.get(key) ?? 0, of });
    // Unlike Lambdas, the tasks of a Map share this machine's cores, and more threads than cores only cost time.
    const threads = Math.ceil(host.threads / Math.min(of, host.concurrency));
    const output = await pool.invoke(event, { ...host, threads }, signal);
    finished.set(key, (finished.get(key) ?? 0) + 1);
    onProgress?.({ step, done: finished.get(key) ?? 0, of });
    return output;
  };
}

export function localHost(
  folders: Pick<Host, 'work' | 'results' | 'scratch'>,
  standalone: boolean,
  concurrency: number,
): Host {
  const threads = availableParallelism();
  return { ...folders, standalone, localPaths: true, memoryMb: DUCKDB_MB, threads, concurrency, mapMode: 'inline' };
}
