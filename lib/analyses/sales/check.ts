import { RecipeError } from '../../core/errors.js';
import type { RecipeSql } from '../../core/run/recipe-sql.js';
import type { Run } from '../../core/run/run.js';
import { kindOf } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { parseSelect } from '../../core/sql/select.js';
import { absentColumns } from '../../ledger/purchases.js';
import { MONEY_KEYS, moneySql } from '../../ledger/settings.js';

export async function checkSales(run: Run, db: Database, sql: RecipeSql): Promise<void> {
  const { sales, entity } = run.recipe;
  if (!sales || !entity || (await absentColumns(run, db, await db.describe('input_rows'))).length > 0) return;
  for (const name of MONEY_KEYS) {
    const written = sales[name];
    if (written === undefined) continue;
    const [key, select] = [`sales.${name}`, `SELECT ${moneySql(written)}`];
    const { tables, parameters } = await parseSelect(db, select, key);
    if (tables.size + parameters.size > 0) {
      throw new RecipeError(`${key} can use only the values of its own row, not a table or $as_of.`);
    }
    // Text passes, since a column with no values at all is read as text. A value that is no number fails later.
    const [{ type }] = await sql.describe({ key, sql: `${select} FROM events`, tables: ['events'] });
    if (!['number', 'text'].includes(kindOf(type))) {
      throw new RecipeError(`${key} must give a number, but ${written} gives a ${type}.`);
    }
  }
}
