import { summariseScores } from '../../../../lib/analyses/models/scoring/summarise.js';
import { refitWinners } from '../../../../lib/analyses/models/training/choose.js';
import { trainAlgorithm } from '../../../../lib/analyses/models/training/train.js';
import { PROFILE } from '../../../../lib/analyses/profile/index.js';
import { DATASET } from '../../../../lib/core/run/dataset.js';
import type { Run } from '../../../../lib/core/run/run.js';
import { attachParts } from '../../../../lib/core/run/tables.js';
import { ENTITIES, openCustomers, SCORED } from '../../../../lib/customers/customers.js';
import { FEATURE_COLUMNS, storeFeatures } from '../../../../lib/customers/features.js';
import { fitAnalyses } from '../../../../lib/pipeline/fit.js';
import { layoutOf } from '../../../../lib/pipeline/outputs.js';
import { scorePartition } from '../../../../lib/pipeline/score.js';
import { testRun } from '../../../support/run.js';

/** SQL for customers numbered `i` from 0. In `columns`, `u(name)` is a uniform draw that is fixed by `i` and the name. */
export function customers(count: number, columns: string) {
  const drawn = columns.replaceAll(/\bu\((\w+)\)/g, "(md5_number_lower('$1' || i) / 2 ** 64)");
  return `SELECT 'c' || i AS id, ${drawn} FROM range(${count}) AS numbers(i)`;
}

/** Takes the model `m` and a table of features through Prepare. */
export async function prepare(model: object, table: string, { partitions = 1, seed = 42, mostHeld = undefined } = {}) {
  const run = testRun({ entity: 'id', seed, models: { m: { algorithms: ['logistic'], ...model } } }, { mostHeld });
  await storePartitions(run, table, partitions);
  return { run, tasks: (await fitAnalyses(run)).fits };
}

/** Trains the model `m` on a table of features, and scores that table. */
export async function train(model: object, table: string, { partitions = 1, seed = 42 } = {}) {
  const { run, tasks } = await prepare(model, table, { partitions, seed });
  for (let item = 0; item < tasks; item++) await trainAlgorithm(run, { item });
  await refitWinners(run, { item: 0, of: 1 });
  return { ...(await scoreStored(run, partitions)), tasks };
}

/** Scores another table with the models that a run saved. */
export async function scoreWith(trained: Run, table: string, { partitions = 1, mostHeld = undefined } = {}) {
  const run = testRun(trained.recipe, { scoring: { from: 'earlier', columns: [], features: [] }, mostHeld });
  for (const { key } of await trained.outputs.list('models')) {
    await run.outputs.write(key, await trained.outputs.read(key));
  }
  await storePartitions(run, table, partitions);
  return scoreStored(run, partitions);
}

async function storePartitions(run: Run, table: string, partitions: number) {
  const db = await run.openDatabase();
  await db.run(`CREATE TABLE given AS ${table}`);
  for (let partition = 0; partition < partitions; partition++) {
    await db.run(`CREATE OR REPLACE VIEW features AS FROM given WHERE hash(id) % ${partitions} = ${partition}`);
    await storeFeatures(run, db, partition);
  }
  await run.save(DATASET, { partitions });
  await run.save(PROFILE, { profile: {} });
  await run.save(ENTITIES, await db.count('given'));
}

async function scoreStored(run: Run, partitions: number) {
  for (let partition = 0; partition < partitions; partition++) {
    await run.isolated((own) => scorePartition(own, partition));
  }
  const db = await run.openDatabase();
  const layout = layoutOf(run.recipe, await run.load(FEATURE_COLUMNS));
  const { models } = await summariseScores(run, db, {
    ...(await openCustomers(run, db, SCORED, 'customers')),
    ...layout,
  });
  await attachParts(run, db, 'customers', SCORED);
  return {
    run,
    db,
    model: models.m,
    rows: () => db.rows('FROM customers ORDER BY length(id), id'),
    warning: (code: string) => run.warnings.find((warning) => warning.code === code)?.message,
  };
}
