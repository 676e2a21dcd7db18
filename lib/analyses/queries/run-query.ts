import type { Statement } from '../../core/recipe/statements.js';
import { attachEntityTables, attachInputRows, DATASET } from '../../core/run/dataset.js';
import { taskList } from '../../core/run/host.js';
import { RecipeSql } from '../../core/run/recipe-sql.js';
import type { Run } from '../../core/run/run.js';
import { attachParts, createEmpty, partKey, saveTable } from '../../core/run/tables.js';
import type { Task } from '../../core/run/task.js';
import { distinctlyNamed, kindOf } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { exportCsv } from '../../core/sql/export.js';
import { storable, tidied } from '../../core/sql/tidy.js';
import { SCORED } from '../../customers/customers.js';
import { boxesOf, resolveChart } from './chart.js';
import { answerOf, type QueriesResult, queryKey } from './result.js';
import { queryNames, queryStatements } from './settings.js';

const ROWS_IN_RESULT = 1000;

function partialsOf(query: string): string {
  return `partials/${query}`;
}

/** Runs the queries' first steps that read only the input, whose events are attached to `db`. */
export function runStepsOverInput(run: Run, db: Database, partition: number): Promise<void> {
  return runPerPartitionSteps(run, db, partition, false);
}

/** Runs the other first steps, on a partition that has been scored. */
export function runStepsOverCustomers(run: Run, db: Database, partition: number): Promise<void> {
  return runPerPartitionSteps(run, db, partition, true);
}

async function runPerPartitionSteps(run: Run, db: Database, partition: number, isScored: boolean): Promise<void> {
  if (queryNames(run).length === 0) return;
  const dataset = await run.load(DATASET);
  const sql = new RecipeSql(run, db, { asOf: dataset.input.period?.to });
  const steps: { name: string; perPartition: Statement }[] = [];
  const read = new Set<string>();
  for (const name of queryNames(run)) {
    const { perPartition } = queryStatements(run.recipe, name);
    const tables = perPartition && (await sql.parse(perPartition)).tables;
    if (!perPartition || tables?.has('customers') !== isScored) continue;
    steps.push({ name, perPartition });
    for (const table of tables) read.add(table);
  }
  if (isScored && read.has('events')) await attachInputRows(run, db, dataset, [partition]);
  await attachEntityTables(run, db, [partition], read);
  if (read.has('customers')) await attachParts(run, db, 'customers', SCORED, [partition]);
  for (const { name, perPartition } of steps) {
    await sql.createTable('partial', perPartition);
    const columns = (await db.describe('partial')).map(storable);
    await saveTable(run, db, partKey(partialsOf(name), partition), `SELECT ${columns.join(', ')} FROM partial`);
  }
}

/** Runs a query, or its combining step, and stores its CSV file and what the report shows of it. */
export async function runQuery(run: Run, { item }: Task): Promise<void> {
  const name = queryNames(run)[item];
  const dataset = await run.load(DATASET);
  const db = await run.openDatabase();
  const sql = new RecipeSql(run, db, { asOf: dataset.input.period?.to });
  const { final } = queryStatements(run.recipe, name);
  const { tables } = await sql.parse(final);
  if (tables.has('events')) await attachInputRows(run, db, dataset, taskList(dataset.partitions));
  await attachEntityTables(run, db, taskList(dataset.partitions), tables);
  if (tables.has('customers')) await attachParts(run, db, 'customers', SCORED);
  if (tables.has('partials')) await attachParts(run, db, 'partials', partialsOf(name));

  await sql.createTable('computed', final);
  const columns = await db.describe('computed');
  await db.run(`CREATE VIEW answer AS SELECT ${columns.map(tidied).join(', ')} FROM computed`);
  const csv = run.scratchFile('csv');
  await exportCsv(db, 'answer', csv);
  await run.outputs.moveIn(queryKey(name), csv);

  const chart = resolveChart(name, run.recipe.queries[name], columns);
  if (chart?.type === 'box') chart.boxes = await boxesOf(db, 'answer', chart);
  await run.save(answerOf(name), {
    rows: await db.rows(`FROM answer LIMIT ${ROWS_IN_RESULT}`),
    details: {
      rowCount: await db.count('computed'),
      columns: columns.map(({ name, type }) => ({ name, kind: kindOf(type) })),
      chart,
    },
  });
}

/** Binds each query's steps to empty tables, and checks that its chart suits its columns. */
export async function checkQueries(run: Run, db: Database, sql: RecipeSql): Promise<void> {
  for (const name of queryNames(run)) {
    const { perPartition, final } = queryStatements(run.recipe, name);
    if (perPartition)
      await createEmpty(db, 'partials', distinctlyNamed(await sql.describe(perPartition), perPartition.key));
    resolveChart(name, run.recipe.queries[name], await sql.describe(final));
  }
}

export async function collectAnswers(run: Run): Promise<QueriesResult> {
  const names = queryNames(run);
  const answers = await run.loadAll(names.map(answerOf));
  return {
    queries: Object.fromEntries(names.map((name, index) => [name, answers[index].rows])),
    queryDetails: Object.fromEntries(names.map((name, index) => [name, answers[index].details])),
  };
}
