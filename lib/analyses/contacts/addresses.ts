import { ROW_NUMBER } from '../../core/recipe/schema.js';
import { EVENTS, entityTables } from '../../core/recipe/tables.js';
import { IS_KEPT, inputRowsOf } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { attachParts } from '../../core/run/tables.js';
import { expectColumn, findColumn } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { identifier } from '../../core/sql/quote.js';
import { FEATURES } from '../../customers/customers.js';
import { sideTable, storeSideTable } from '../../customers/side-table.js';
import { addressColumns } from './settings.js';

const ADDRESSES = 'contacts/addresses';

/** A column of the input, with the columns of its table that say whose a row is and when it was written. */
interface Source {
  table: string;
  column: string;
  entity: string;
  time?: string;
}

function locate({ recipe, entity }: Run, written: string): Source {
  const other = entityTables(recipe).find(({ name }) => written.toLowerCase().startsWith(`${name.toLowerCase()}.`));
  if (!other) return { table: EVENTS, column: written, entity, time: recipe.time };
  return { ...other, table: other.name, column: written.slice(other.name.length + 1) };
}

/** Data to score may lack these columns, and its contacts then have no address. */
export async function checkAddresses(run: Run, db: Database): Promise<void> {
  if (run.plan.scoring) return;
  const hidden = { header: 'private', sources: run.recipe.contacts?.private ?? [] };
  for (const { header, sources } of [...addressColumns(run.recipe), hidden]) {
    for (const { table, column } of sources.map((written) => locate(run, written))) {
      const owner = table === EVENTS ? 'the input' : `the table ${table}`;
      expectColumn(await db.describe(inputRowsOf(table)), column, `contacts.${header}`, owner);
    }
  }
}

/** Stores the name and the e-mail address of each of a partition's customers, if the recipe says where they are. */
export async function storeAddresses(run: Run, db: Database, partition: number): Promise<void> {
  const columns = addressColumns(run.recipe);
  if (columns.length === 0) return;
  const values: string[] = [];
  for (const { header, sources } of columns) {
    const parts = ['NULL'];
    for (const written of sources) parts.push(await latestValueSql(db, locate(run, written)));
    values.push(`nullif(concat_ws(' ', ${parts.join(', ')}), '') AS ${header}`);
  }
  await attachParts(run, db, 'stored_features', FEATURES, [partition]);
  const everyone = `(SELECT ${identifier(run.entity)} AS customer FROM stored_features) AS everyone`;
  await storeSideTable(run, db, ADDRESSES, partition, `SELECT customer, ${values.join(', ')} FROM ${everyone}`);
}

/** SQL for the last value that `everyone.customer` has in a column: people move, and rows leave it blank. */
async function latestValueSql(db: Database, { table, column, entity, time }: Source): Promise<string> {
  const rows = inputRowsOf(table);
  if (!findColumn(await db.describe(rows), column)) return 'NULL';
  const when = time ? `coalesce(${identifier(time)}, '-infinity')` : '0';
  return `(
    SELECT latest FROM (
      SELECT id, arg_max(text, turn) AS latest
      FROM (SELECT ${identifier(entity)}::VARCHAR, trim(${identifier(column)}::VARCHAR), (${when}, ${ROW_NUMBER})
            FROM ${rows} WHERE ${IS_KEPT}) AS written(id, text, turn)
      WHERE text <> '' GROUP BY id
    ) WHERE id = everyone.customer)`;
}

/** A side table with the columns of `addressColumns`. */
export function addressesTable(run: Run, db: Database, partition: number): Promise<string> {
  return sideTable(run, db, ADDRESSES, { partition });
}
