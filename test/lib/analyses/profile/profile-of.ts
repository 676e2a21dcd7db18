import { profile } from '../../../../functions/profile.js';
import { summarise } from '../../../../functions/summarise.js';
import { PROFILE } from '../../../../lib/analyses/profile/result.js';
import { type ColumnType, SQL_TYPES } from '../../../../lib/core/recipe/input-schema.js';
import { DATASET, DROPPED, SLICE, SLICE_ROW } from '../../../../lib/core/run/dataset.js';
import { indexPacks } from '../../../../lib/core/run/packs.js';
import { taskSchema } from '../../../../lib/core/run/task.js';
import { exportParquet } from '../../../../lib/core/sql/export.js';
import { identifier } from '../../../../lib/core/sql/quote.js';
import { storeFiles } from '../../../../lib/input/ingest/partition-files.js';
import { testRun } from '../../../support/run.js';

/** Each column's name, type and SQL, in which `i` counts the rows from 0. */
export type Columns = [name: string, type: ColumnType, sql: string][];

/** Profiles a table that is partitioned by its first column. Every tenth row counts as dropped. */
export async function profileOf(rows: number, columns: Columns, { partitions = 1, recipe = {} } = {}) {
  const run = testRun(recipe);
  const db = await run.openDatabase();
  const selected = columns.map(([name, type, sql]) => `(${sql})::${SQL_TYPES[type]} AS ${identifier(name)}`);
  await db.run(`
    CREATE TABLE made AS
    SELECT ${selected.join(', ')}, 0 AS ${SLICE}, i + 1 AS ${SLICE_ROW}, if(i % 10 = 0, 'tenth', '') AS ${DROPPED}
    FROM range(${rows}) AS numbers(i)`);
  const partitionOf = `hash(${identifier(columns[0][0])}, 'partition') % ${partitions}`;
  const files = new Map<number, string[]>();
  for (const { partition } of await db.rows(`SELECT DISTINCT ${partitionOf} AS partition FROM made`)) {
    const file = run.scratchFile('parquet');
    await exportParquet(db, `FROM made WHERE ${partitionOf} = ${partition}`, file);
    files.set(partition, [file]);
  }
  await indexPacks(run, 'rows', partitions, await storeFiles(run, { prefix: 'rows', partitions }, files, [0]));
  await run.close();

  const tenth = Math.ceil(rows / 10);
  await run.save(DATASET, {
    columns: columns.map(([name, type]) => ({ name, type })),
    prefix: 'rows',
    partitions,
    rowsBefore: [0],
    rows: { read: rows, kept: rows - tenth, rejected: 0, dropped: { tenth } },
    input: { fileCount: 1, bytes: 0, files: [], columns: [] },
  });
  await summarise(run, taskSchema.parse({ step: 'Summarise', run: 'test' }));
  await profile(run);
  return { ...(await run.load(PROFILE)), warnings: run.warnings };
}
