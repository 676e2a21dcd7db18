import { posix } from 'node:path';
import { InputError } from '../../lib/core/errors.js';
import { REPORT } from '../../lib/core/run/output-keys.js';
import { isS3Address, splitAddress } from '../../lib/core/storage/address.js';
import { FolderStore } from '../../lib/core/storage/folder-store.js';
import type { ObjectStore } from '../../lib/core/storage/object-store.js';
import { listed } from '../../lib/core/wording.js';
import { readFailure } from '../../lib/pipeline/publish/failure.js';
import { listRuns } from '../../lib/pipeline/publish/list-runs.js';
import { addToRunFolder } from '../../lib/pipeline/publish/run-folder.js';
import { FOLDERS } from '../../lib/stack/names.js';
import { printable } from './printable.js';
import type { Place, PlaceFlags } from './stored-runs.js';

/** The folder of the run that `name` means: an address, a run's id, `recipe/id`, or a recipe for its newest report. */
export async function findRun(name: string | undefined, place: Place, { on }: PlaceFlags): Promise<ObjectStore> {
  if (name !== undefined && (on === 'local' || isS3Address(name))) {
    const address = splitAddress(name);
    const folder = await place.open(address.name === REPORT ? address.folder : name);
    if (isS3Address(name) || (await folder.stat(REPORT)) || (await readFailure(folder))) return folder;
  }
  const results = await place.results();
  const runs = await listRuns(results, (recipe, id) => !name || [recipe, id, `${recipe}/${id}`].includes(name));
  if (runs.length === 0) {
    const missing = name ? `There is no run or recipe "${name}"` : 'There are no runs';
    throw new InputError(`${missing} in ${results.address()}.${name ? ' "cohortline runs" lists them.' : ''}`);
  }
  const withThatId = runs.filter(({ id }) => id === name).map(({ recipe, id }) => `${recipe}/${id}`);
  if (withThatId.length > 1) throw new InputError(`Several runs have that id. Name one of ${listed(withThatId)}.`);

  const [newest] = runs;
  const chosen = runs.find(({ status }) => status !== 'failed') ?? newest;
  if (chosen !== newest) {
    console.error(printable(`The newest run, ${newest.id}, failed. This is the report of ${chosen.id}.`));
  }
  return place.open(chosen.folder);
}

/** The path of a run's report. One in S3 is first fetched to where `run --on` would have put it. */
export async function localReport(run: ObjectStore): Promise<string> {
  const report = await run.stat(REPORT);
  if (!report) {
    const failure = await readFailure(run);
    throw new InputError(`${run.address()} has no report${failure ? `, since the run failed. ${failure.cause}` : '.'}`);
  }
  if (run.folder) return run.address(REPORT);
  const recipeAndId = run.address().slice('s3://'.length).split('/').slice(-3);
  const folder = new FolderStore(FOLDERS.results).child(posix.join(...recipeAndId));
  await addToRunFolder(folder, report, await run.read(REPORT));
  console.error(`Fetched the report. The files that it links to are in ${run.address()}`);
  return folder.address(REPORT);
}
