import { DATASET } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { findColumn } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { parseSelect } from '../../core/sql/select.js';
import { moneySql } from '../../ledger/expressions.js';
import type { SalesSettings } from '../../ledger/settings.js';
import { signsOf } from '../pitfalls/index.js';

/** The one sign, such as `£`, that stands with the numbers that the revenue is read from. */
export async function currencySignOf(run: Run, db: Database, sales: SalesSettings): Promise<string | undefined> {
  const written = sales.amount ?? sales.total;
  if (written === undefined || sales.currency) return undefined;
  const { input } = await run.load(DATASET);
  const { columns } = await parseSelect(db, `SELECT ${moneySql(written)}`, 'sales');
  const used = [...columns].flatMap((name) => findColumn(input.columns, name) ?? []);
  // A column with rates of its own has been converted from its sign.
  const settings = Object.values(run.recipe.input.columns);
  if (settings.some((column) => typeof column === 'object' && column.rates)) return undefined;
  const signs = [...new Set(used.flatMap(signsOf))];
  return signs.length === 1 ? signs[0] : undefined;
}
