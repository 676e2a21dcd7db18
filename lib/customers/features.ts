import { InputError, RecipeError } from '../core/errors.js';
import { featuresStatement } from '../core/recipe/statements.js';
import { DATASET } from '../core/run/dataset.js';
import { taskList } from '../core/run/host.js';
import { RecipeSql, type Viewpoint } from '../core/run/recipe-sql.js';
import type { Run } from '../core/run/run.js';
import { attachParts, partKey, saveTable } from '../core/run/tables.js';
import { type WorkFile, workFile } from '../core/run/work-files.js';
import type { SqlColumn } from '../core/sql/columns.js';
import type { Database } from '../core/sql/database.js';
import { byId, identifier } from '../core/sql/quote.js';
import { tidied } from '../core/sql/tidy.js';
import { sum } from '../core/sum.js';
import { quoted } from '../core/wording.js';
import { FEATURES } from './customers.js';

const PROBED_CUSTOMERS = 100;

/** The id and the features, with the types that they have once stored. */
export const FEATURE_COLUMNS = workFile<SqlColumn[]>('feature-columns.json');

function countFile(partition: number): WorkFile<number> {
  return workFile(`counts/${partition}.json`);
}

/** Stores a partition's row per customer, as of the end of the input. Returns how many there are. */
export async function buildFeatures(run: Run, db: Database, partition: number, asOf?: string): Promise<number> {
  await createFeatures(run, db, 'features', { asOf });
  if (partition === 0 && run.recipe.features) await warnOfOtherCustomers(run, db, asOf);
  return storeFeatures(run, db, partition);
}

/** Stores the table `features` as a partition. Returns its number of rows. */
export async function storeFeatures(run: Run, db: Database, partition: number): Promise<number> {
  const count = await db.count('features');
  await saveTable(run, db, partKey(FEATURES, partition), `FROM features ORDER BY ${byId(run.entity)}`, count);
  if (partition === 0) {
    await attachParts(run, db, 'stored_features', FEATURES, [0]);
    await run.save(FEATURE_COLUMNS, await db.describe('stored_features'));
  }
  await run.save(countFile(partition), count);
  return count;
}

export async function countCustomers(run: Run): Promise<number> {
  return sum(await run.loadAll(taskList((await run.load(DATASET)).partitions).map(countFile)));
}

/** Makes a view of the recipe's features, with the entity first. */
export async function createFeatures(run: Run, db: Database, view: string, viewpoint: Viewpoint): Promise<void> {
  const table = `${view}_computed`;
  await new RecipeSql(run, db, viewpoint).createTable(table, featuresStatement(run.recipe));
  await refuseRepeatedIds(run, db, table);
  const entity = identifier(run.entity);
  const features = (await db.describe(table))
    .filter(({ name }) => name.toLowerCase() !== run.entity.toLowerCase())
    .map((column) => (run.recipe.features ? tidied(column) : identifier(column.name)));
  const id = `${entity}::${run.recipe.entity ? 'VARCHAR' : 'BIGINT'} AS ${entity}`;
  await db.run(`CREATE OR REPLACE VIEW ${view} AS SELECT ${[id, ...features].join(', ')} FROM ${table}`);
}

async function refuseRepeatedIds({ recipe, entity }: Run, db: Database, table: string): Promise<void> {
  const [repeated] = await db.rows<{ id: string | null; rows: number }>(`
    SELECT ${identifier(entity)}::VARCHAR AS id, count(*) AS "rows" FROM ${table}
    GROUP BY 1 HAVING count(*) > 1 OR any_value(${identifier(entity)}) IS NULL ORDER BY 1 LIMIT 1`);
  if (!repeated) return;
  if (repeated.id === null) throw new RecipeError(`features gives a row in which "${entity}" is NULL.`);
  const example = `${entity} "${repeated.id}" has ${repeated.rows} rows`;
  if (recipe.features)
    throw new RecipeError(`features must give one row per ${entity}, but ${example}. Group by it alone.`);
  throw new InputError(
    `The ids repeat: ${example}. For a recipe that sums up each one's rows, run: cohortline init FILE --id "${entity}"`,
  );
}

/** A rank or an overall mean in `features` sees one partition only. It shows when most customers are left out. */
async function warnOfOtherCustomers(run: Run, db: Database, asOf: string | undefined): Promise<void> {
  const columns = (await db.describe('features')).slice(1).map(({ name }) => name);
  if (columns.length === 0) return;
  const id = identifier(run.entity);
  await db.run(`
    CREATE TABLE few_ids AS SELECT ${id} FROM features
    ORDER BY hash(${id}) LIMIT least(${PROBED_CUSTOMERS}, (SELECT count(*) // 2 FROM features))`);
  await createFeatures(run, db, 'few', { asOf, only: `${id} IN (SELECT ${id} FROM few_ids)` });
  const differences = columns.map(
    (name) => `bool_or(few.${identifier(name)} IS DISTINCT FROM features.${identifier(name)})`,
  );
  const { differs } = await db.row<{ differs: (boolean | null)[] }>(
    `SELECT [${differences.join(', ')}] AS differs FROM few JOIN features USING (${id})`,
  );
  const unsteady = columns.filter((_, index) => differs[index]);
  if (unsteady.length === 0) return;
  run.warn(
    'features-not-per-entity',
    `In features, ${quoted(unsteady)} changed when other ${run.recipe.noun} were left out. The query runs on one partition at a time, so a rank or an overall figure in it depends on the partitioning. Move it to a query over customers.`,
  );
}
