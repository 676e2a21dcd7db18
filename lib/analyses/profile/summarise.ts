import { ROW_NUMBER } from '../../core/recipe/schema.js';
import { EVENTS, tableNames } from '../../core/recipe/tables.js';
import { attachInputRows, DROPPED, datasetOf } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { powerSumsSql } from '../../core/sql/moments.js';
import { identifier, literal, parquetFiles } from '../../core/sql/quote.js';
import { inGroups, onAxis, type ProfiledColumn, profiledColumns, stored } from './columns.js';
import { limitsFor } from './limits.js';
import { addSketch, createSketches, fewDistinctIn, hashedInto } from './sketch.js';
import { duplicatesFile, summaryKey } from './summary-files.js';

// Where a column has a value of its own for most rows, those that agree in this many of the most varied columns are
// few, unless they are duplicates. Otherwise, as with the lines of an order, only all columns tell rows apart.
const KEY_COLUMNS = 2;
const NEARLY_UNIQUE = 0.9;

/** Saves what the profile needs to know of one partition, of every table. */
export async function summariseTables(run: Run, events: Database, partition: number): Promise<void> {
  await summariseTable(run, events, EVENTS, partition);
  for (const source of tableNames(run.recipe)) {
    await run.isolated(async (own) => {
      const db = await own.openDatabase();
      await attachInputRows(own, db, await own.load(datasetOf(source)), [partition]);
      await summariseTable(own, db, source, partition);
    });
  }
}

async function summariseTable(run: Run, db: Database, source: string, partition: number): Promise<void> {
  const dataset = await run.load(datasetOf(source));
  const columns = profiledColumns(dataset);
  const { rows: allRows, sampleShare, sketchSize } = limitsFor(dataset);
  const groups = inGroups(columns, allRows);
  // Each pass over Parquet files first reads the metadata of all their columns, which adds up for a wide input.
  const storage = sampleShare < 1 && groups.length > 2 ? 'TABLE' : 'VIEW';

  const removals = Object.keys(dataset.removed ?? {}).map(literal);
  const surviving = removals.length > 0 ? `WHERE ${DROPPED} NOT IN (${removals.join(', ')})` : '';
  await db.run(`CREATE OR REPLACE VIEW profiled_rows AS FROM input_rows ${surviving}`);

  const varieties: { column: ProfiledColumn; share: number }[] = [];
  for (const [position, members] of groups.entries()) {
    const group = { source, position };
    await db.run(`
      CREATE OR REPLACE ${storage} profiled AS
      SELECT ${members.map(({ name, alias }) => `${identifier(name)} AS ${alias}`).join(', ')}, ${ROW_NUMBER}
      FROM profiled_rows`);
    const sample = `
      SELECT ${members.map((column) => `${stored(column, column.alias)} AS ${column.alias}`).join(', ')}
      FROM profiled WHERE ${hashedInto(ROW_NUMBER, sampleShare)}`;
    await saveTable(run, db, summaryKey('sample', group, partition), sample, allRows);
    if (sampleShare === 1) continue;
    const rows = await db.count('profiled');
    const sampled = parquetFiles(await run.localFiles([summaryKey('sample', group, partition)]));
    const few = await fewDistinctIn(db, sampled, members);
    await createSketches(db);
    await createTotals(db);
    for (const [at, column] of members.entries()) {
      const { distinct, counts } = await addSketch(db, column, sketchSize, few[at] ?? rows);
      await addTotals(db, column, counts);
      varieties.push({ column, share: distinct / rows });
    }
    await saveTable(run, db, summaryKey('sketches', group, partition), 'FROM sketches');
    await saveTable(run, db, summaryKey('totals', group, partition), 'FROM totals');
  }

  const mostVaried = varieties.sort((a, b) => b.share - a.share).slice(0, KEY_COLUMNS);
  const keys = mostVaried[0]?.share >= NEARLY_UNIQUE ? mostVaried.map(({ column }) => column) : columns;
  await run.save(duplicatesFile(source, partition), await countDuplicates(db, columns, keys));
}

/** Only rows whose `keys` repeat are compared in full. */
async function countDuplicates(
  db: Database,
  columns: readonly ProfiledColumn[],
  keys: readonly ProfiledColumn[],
): Promise<number> {
  const [all, key] = [columns, keys].map((some) =>
    some.map(({ name }) => `profiled_rows.${identifier(name)}`).join(', '),
  );
  // With nearly as many groups as rows, sorting is quicker than grouping.
  await db.run(`
    CREATE TABLE repeated AS
    SELECT key FROM (SELECT hash(${key}) AS key FROM profiled_rows ORDER BY 1) QUALIFY key = lag(key) OVER ()`);
  if ((await db.count('repeated')) === 0) return 0;
  const { duplicates } = await db.row<{ duplicates: number }>(`
    SELECT sum(copies - 1) AS duplicates
    FROM (SELECT count(*) AS copies FROM profiled_rows WHERE hash(${key}) IN (FROM repeated) GROUP BY ${all})`);
  return duplicates;
}

function createTotals(db: Database): Promise<void> {
  return db.run(
    'CREATE OR REPLACE TABLE totals (position INTEGER, count BIGINT, min VARCHAR, max VARCHAR, sums VARCHAR)',
  );
}

/** Adds a column's row to `totals`, from a table of each `value` and a `count` of it. */
async function addTotals(db: Database, column: ProfiledColumn, counts: string): Promise<void> {
  const extreme = (end: string): string => (onAxis(column, 'value') ? `${end}(value)::VARCHAR` : 'NULL');
  const sums = JSON.stringify(
    column.kind === 'number' ? await db.rows(powerSumsSql(`(SELECT 0 AS position, * FROM ${counts})`, 'count')) : [],
  );
  await db.run(`
    INSERT INTO totals
    SELECT ${column.position}, coalesce(sum(count), 0), ${extreme('min')}, ${extreme('max')}, ${literal(sums)} FROM ${counts}`);
}
