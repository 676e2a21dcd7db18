import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { InputError, RecipeError } from '../../core/errors.js';
import type { Recipe } from '../../core/recipe/schema.js';
import { EVENTS } from '../../core/recipe/tables.js';
import { attachInputRows, DATASET, INPUT_FILES, type InputFile } from '../../core/run/dataset.js';
import { REJECTED } from '../../core/run/output-keys.js';
import type { DraftHints } from '../../core/run/request.js';
import { Run } from '../../core/run/run.js';
import { type Task, taskSchema } from '../../core/run/task.js';
import { findColumn } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { FolderStore } from '../../core/storage/folder-store.js';
import { sum } from '../../core/sum.js';
import { isJson, isUnopened } from '../../input/formats/format.js';
import { startsOf } from '../../input/ingest/file-starts.js';
import { ingestSlice, reportOf } from '../../input/ingest/ingest-slice.js';
import { inspectTable } from '../../input/ingest/inspect.js';
import { MEGABYTE } from '../../input/ingest/limits.js';
import { type ReadingPlan, readingPlanOf, typedPlanOf } from '../../input/ingest/reading-plan.js';
import { decideTypes, surveySlice } from '../../input/ingest/survey.js';
import { eventsTable } from '../../input/ingest/table.js';
import { tallyRows } from '../../input/ingest/tally.js';
import { thinned } from '../../page/values.js';
import { type Column, describeColumns, type InputSample } from '../../reading/columns.js';
import { isNamed, type Meaning } from '../../reading/names.js';
import { RECIPE_CHECKS } from '../check/check-recipe.js';
import { mentions } from './mentions.js';

/** What one task reads in a few seconds. A larger input is drafted from evenly spread slices of it. */
const MOST_BYTES = 256 * MEGABYTE;
const MOST_SLICES = 8;
const MOST_FILES = 400;

const DECISIVE: Meaning[] = [
  'customerId',
  'order',
  'time',
  'orderTotal',
  'total',
  'takings',
  'lineTotal',
  'amount',
  'price',
  'quantity',
  'refund',
  'currency',
  'paymentStatus',
  'status',
];

/**
 * Reads files just as a run of `recipe` would, but within this task. `run` only lends its host and its outputs, where the
 * rejected rows go if they stop the reading.
 */
export async function readSample(
  run: Run,
  db: Database,
  recipe: Recipe,
  files: readonly InputFile[],
  hints: DraftHints,
): Promise<InputSample> {
  const chosen = spread(
    files,
    Math.min(MOST_FILES, Math.max(MOST_SLICES, (files.length * MOST_BYTES) / bytesIn(files))),
  );
  const own = await runWithin(run, { ...recipe, input: { optional: true, ...recipe.input } }, chosen);
  const slices = Math.ceil((bytesIn(chosen) * MOST_SLICES) / MOST_BYTES);
  let progress = await inspectTable(own, eventsTable(own), RECIPE_CHECKS, slices);
  const isWhole = chosen.length === files.length && progress.slices.length <= MOST_SLICES;
  for (const file of [readingPlanOf(EVENTS, 1), typedPlanOf(EVENTS, 1)]) {
    const plan = await own.loadIfPresent(file);
    if (plan) await own.save(file, { ...plan, slices: spread(plan.slices, MOST_SLICES) });
  }
  progress.slices = progress.slices.slice(0, MOST_SLICES);
  const step = <Output>(job: (run: Run, task: Task) => Promise<Output>, item = 0): Promise<Output> =>
    own.isolated((one) => job(one, taskSchema.parse({ step: 'Plan', run: 'sample', pass: progress.pass, item })));
  try {
    do {
      if (!progress.settled) {
        for (const item of progress.slices) await step(surveySlice, item);
        progress = await step((one, task) => decideTypes(one, RECIPE_CHECKS, task));
      }
      for (const item of progress.slices) await step(ingestSlice, item);
      progress = await step(tallyRows);
    } while (!progress.settled);
  } catch (error) {
    if (await own.outputs.stat(REJECTED)) await run.outputs.write(REJECTED, await own.outputs.read(REJECTED));
    throw error;
  } finally {
    await own.close();
  }

  const dataset = await own.load(DATASET);
  const table = `sample_${own.plan.id.replaceAll('-', '')}`;
  await attachInputRows(own, db, dataset, [0]);
  await db.run(`ALTER VIEW input_rows RENAME TO ${table}`);
  // A run stops if its recipe names a column that some files lack. That is right only where figures rest on it.
  const partial = partialColumns(await own.load(readingPlanOf(EVENTS, progress.pass)));
  const isUsable = (column: Column): boolean =>
    !partial.includes(column.name) ||
    isNamed(column, ...DECISIVE) ||
    Object.values(hints).some((hint) => mentions(hint, column));
  const columns = await describeColumns(db, table, dataset.input.columns);
  const typed = await own.load(typedPlanOf(EVENTS, progress.pass));
  const reports = await own.loadAll(typed.slices.map((_, slice) => reportOf(typed, slice)));
  return {
    db,
    table,
    rows: dataset.rows.kept,
    isWhole,
    columns: columns.filter(isUsable),
    partialColumns: columns.filter((column) => !isUsable(column)),
    fileStarts: startsOf(reports.flatMap((report) => report.files)),
  };
}

/** The columns that some files lack. In JSON a key that is left out is an ordinary missing value. */
function partialColumns({ sources, positions, columns }: ReadingPlan): string[] {
  const headed = positions.filter((_, source) => !isJson(sources[source]) && !isUnopened(sources[source]));
  return columns.flatMap(({ name }, position) => (headed.every((own) => own.includes(position)) ? [] : name));
}

/** Whether the recipe's SQL and names fit the columns of these files. */
export async function recipeFits(run: Run, recipe: Recipe, files: readonly InputFile[]): Promise<boolean> {
  const own = await runWithin(run, recipe, spread(files, MOST_SLICES));
  try {
    const { settled } = await inspectTable(own, eventsTable(own), RECIPE_CHECKS);
    const { columns } = await own.load(readingPlanOf(EVENTS, 1));
    return settled || Object.keys(recipe.input.columns).every((name) => findColumn(columns, name));
  } catch (error) {
    if (error instanceof RecipeError || error instanceof InputError) return false;
    throw error;
  } finally {
    await own.close();
  }
}

/** A run of one partition, whose work files are in the task's scratch folder. */
async function runWithin({ plan, resources }: Run, recipe: Recipe, files: InputFile[]): Promise<Run> {
  const id = randomUUID();
  const own = new Run({ ...plan, id, recipe, partitions: 1 }, new FolderStore(join(resources.scratch, id)), resources);
  await own.save(INPUT_FILES, files);
  return own;
}

function bytesIn(files: readonly InputFile[]): number {
  return Math.max(1, sum(files.map(({ size }) => size)));
}

/** With the first and the last, so that an export in the order of time shows its whole period. */
function spread<Item>(items: readonly Item[], most: number): Item[] {
  return [...thinned(items, Math.floor(most))];
}
