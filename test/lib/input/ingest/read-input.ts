import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ingest } from '../../../../functions/ingest.js';
import { settle } from '../../../../functions/settle.js';
import { survey } from '../../../../functions/survey.js';
import { tally } from '../../../../functions/tally.js';
import { attachInputRows, DATASET, INPUT_FILES } from '../../../../lib/core/run/dataset.js';
import type { Run } from '../../../../lib/core/run/run.js';
import { taskSchema } from '../../../../lib/core/run/task.js';
import type { Plan } from '../../../../lib/core/run/work-files.js';
import { readText } from '../../../../lib/core/storage/object-store.js';
import { inspectTable } from '../../../../lib/input/ingest/inspect.js';
import { listInput } from '../../../../lib/input/ingest/list-input.js';
import { eventsTable } from '../../../../lib/input/ingest/table.js';
import { checkRecipe } from '../../../../lib/pipeline/check/check-recipe.js';
import { namesUsedBy } from '../../../../lib/pipeline/check/names-used.js';
import { temporaryFolder, testRun } from '../../../support/run.js';

type Content = string | Uint8Array;

export interface Options {
  recipe?: object;
  plan?: Partial<Plan>;
  slices?: number;
  afterInspect?: () => unknown;
  /** Leaves the rows of a large input where they are. */
  withoutRows?: boolean;
}

/** A folder with these files. */
export function folderOf(files: Record<string, Content>) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function read(content: Content, options: Options = {}) {
  return readAt(join(folderOf({ 'data.csv': content }), 'data.csv'), options);
}

export function readAt(input: string, options: Options = {}) {
  return readWith(testRun(options.recipe, { input, ...options.plan }), options);
}

/** Calls the five handlers as the state machine does. */
async function readWith(run: Run, { slices, afterInspect, withoutRows }: Options = {}) {
  await run.save(INPUT_FILES, await listInput(run.plan.input ?? '', (folder) => run.openStore(folder)));
  let progress = await run.isolated((own) => inspectTable(own, eventsTable(own), { checkRecipe, namesUsedBy }, slices));
  await afterInspect?.();
  const step = <Output>(handler: (run: Run, task: ReturnType<typeof taskSchema.parse>) => Promise<Output>, item = 0) =>
    run.isolated((own) => handler(own, taskSchema.parse({ step: 'test', run: 'test', pass: progress.pass, item })));
  do {
    if (!progress.settled) {
      for (const item of progress.slices) await step(survey, item);
      progress = await step(settle);
    }
    for (const item of progress.slices) await step(ingest, item);
    progress = await step(tally);
  } while (!progress.settled);

  const dataset = await run.load(DATASET);
  const { all, rejected } = await run.isolated(async (own) => {
    const db = await own.openDatabase();
    await attachInputRows(own, db, dataset, progress.partitions ?? []);
    const file = await own.outputs.localFile('rejected.csv', own.resources.scratch);
    return {
      all: withoutRows ? [] : await db.rows('FROM input_rows ORDER BY _row'),
      rejected: await db.rows(`
        FROM read_csv('${file}', auto_detect = false, header = true, new_line = '\\n', columns =
          {file: 'VARCHAR', line: 'INTEGER', "column": 'VARCHAR', reason: 'VARCHAR', text: 'VARCHAR'})`),
    };
  });
  const rows = all.filter(({ _dropped }) => _dropped === '').map((row) => dataset.columns.map(({ name }) => row[name]));
  return {
    run,
    dataset,
    progress,
    /** Dropped rows too, with `_row` and `_dropped`. */
    all,
    /** The kept rows' values. */
    rows,
    names: dataset.columns.map(({ name }) => name),
    types: dataset.columns.map(({ type }) => type),
    rejected,
    warnings: run.warnings.map(({ code }) => code),
    rejectedCsv: () => readText(run.outputs, 'rejected.csv'),
  };
}

/** Reads values as the second column, `x`, of a table. */
export async function readColumn(values: string[], input: object = {}, delimiter = ',') {
  const lines = values.map((value, row) => `r${row}${delimiter}"${value.replaceAll('"', '""')}"\n`);
  const result = await read(`key${delimiter}x\n${lines.join('')}`, { recipe: { input } });
  return { ...result, type: result.types[1], values: result.rows.map((row) => row[1]) };
}

export function times<Item>(count: number, make: (index: number) => Item) {
  return Array.from({ length: count }, (_, index) => make(index));
}
