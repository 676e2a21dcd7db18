import { mkdir, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { codeOf, InputError } from '../../lib/core/errors.js';
import { FAILURE } from '../../lib/core/run/output-keys.js';
import { newExecutionName } from '../../lib/core/run/request.js';
import { PLAN, type Plan } from '../../lib/core/run/work-files.js';
import { FolderStore, removeIfEmpty } from '../../lib/core/storage/folder-store.js';
import { readTextIfPresent } from '../../lib/core/storage/object-store.js';
import { takeLock } from './lock.js';

// Beside the results, so that files move between the two by renaming.
const WORK = '.cohortline-work';

/** The folders of one local run, locked against other runs. */
interface Workspace {
  id: string;
  /** Whether `id` is that of an unfinished run. */
  resumes: boolean;
  results: string;
  work: string;
  scratch: string;
  /** `keepWork` leaves the finished tasks for `--resume`. */
  release(keepWork: boolean): Promise<void>;
  /** Removes the run's `error.json`, and its folder if that is all there was. */
  forgetFailure(): Promise<void>;
}

/** `resume` is a recipe's name, or an input with no recipe: if it has an unfinished run, the last one's workspace is opened. */
export async function openWorkspace(out: string | undefined, resume: string | undefined): Promise<Workspace> {
  const results = resolve(out ?? 'runs');
  // Separate subfolders, because `--out runs` would otherwise share its work folder with runs that have no --out.
  const work = join(results, WORK, out === undefined ? 'runs' : 'out');
  await mkdir(work, { recursive: true }).catch((error: unknown) => {
    const reason = UNUSABLE[codeOf(error) ?? ''];
    throw reason ? new InputError(`Cannot write to ${results}: ${reason}. Choose another --out.`) : error;
  });

  // Runs with one --out would replace each other's files, so there the whole folder is locked.
  const lockOf = (id: string): string => join(work, out === undefined ? `${id}.lock` : 'lock');
  const unfinished = await unfinishedRuns(work);
  const resumable = unfinished.filter(
    ({ recipe, input }) => resume !== undefined && (out !== undefined || [recipe.name, input].includes(resume)),
  );
  for (const id of [...resumable.map((plan) => plan.id), newExecutionName()]) {
    if (!(await takeLock(lockOf(id)))) continue;
    const resumes = resumable.some((plan) => plan.id === id);
    const scratch = join(work, `${id}.scratch`);
    // Only the last run into one --out can be resumed.
    const superseded = out === undefined || resumes ? [] : await new FolderStore(work).folders();
    await removeAll([scratch, ...superseded.map((folder) => join(work, folder))]);

    const release = async (keepWork: boolean): Promise<void> => {
      await removeAll([scratch, ...(keepWork ? [] : [join(work, id)]), lockOf(id)]);
      for (const folder of [work, dirname(work)]) await removeIfEmpty(folder);
    };
    const forgetFailure = async (): Promise<void> => {
      const { removeFromRunFolder } = await import('../../lib/pipeline/publish/run-folder.js');
      const store = new FolderStore(results);
      if (out !== undefined) return removeFromRunFolder(store, FAILURE);
      // The recipe's name is known only within the run.
      for (const recipe of await store.folders()) {
        if (!(await store.stat(`${recipe}/${id}/${FAILURE}`))) continue;
        await removeAll([join(results, recipe, id)]);
        await removeIfEmpty(join(results, recipe));
      }
    };
    return { id, resumes, results, work, scratch, release, forgetFailure };
  }
  throw new InputError(
    `Another run is writing to ${results}. Wait for it, or choose another --out. If none is, delete ${lockOf('')}.`,
  );
}

const UNUSABLE: Record<string, string | undefined> = {
  ENOTDIR: 'it is a file, not a folder',
  EEXIST: 'it is a file, not a folder',
  EACCES: 'permission is denied',
  EROFS: 'it is read-only',
};

/** Newest first. */
async function unfinishedRuns(work: string): Promise<Plan[]> {
  const store = new FolderStore(work);
  const plans = await Promise.all((await store.folders()).map((id) => readTextIfPresent(store, `${id}/${PLAN.key}`)));
  return plans
    .flatMap((plan): Plan[] => (plan ? [JSON.parse(plan)] : []))
    .sort((a, b) => Date.parse(b.startedAt) - Date.parse(a.startedAt));
}

async function removeAll(paths: readonly string[]): Promise<void> {
  for (const path of paths) await rm(path, { recursive: true, force: true });
}
