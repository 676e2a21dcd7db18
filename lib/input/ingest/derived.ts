import { RecipeError } from '../../core/errors.js';
import { derivedStatement, dropCondition } from '../../core/recipe/statements.js';
import { createEmptyInputRows, type TypedColumn } from '../../core/run/dataset.js';
import { RecipeSql } from '../../core/run/recipe-sql.js';
import type { Run } from '../../core/run/run.js';
import { findColumn } from '../../core/sql/columns.js';
import { identifier } from '../../core/sql/quote.js';
import { columnUses, parseSelect } from '../../core/sql/select.js';
import { isReserved } from './column-names.js';
import { expectOwnRow } from './drop-rules.js';
import type { InputTable } from './table.js';

/** A column of `input.derived`. */
export interface DerivedColumn extends TypedColumn {
  /** Its value, over a typed row. */
  sql: string;
}

export function isDerived({ input }: Pick<InputTable, 'input'>, name: string): boolean {
  return Object.keys(input.derived ?? {}).some((derived) => derived.toLowerCase() === name.toLowerCase());
}

/** Checks `input.derived` against the columns that are read, and returns the columns that it adds to them. */
export async function derivedColumns(
  run: Run,
  { input, entity, time, trained }: InputTable,
  columns: TypedColumn[],
): Promise<DerivedColumn[]> {
  if (!input.derived) return [];
  const db = await run.openDatabase({ threads: 1 });
  await createEmptyInputRows(db, { columns });
  const derived: DerivedColumn[] = [];
  for (const [name, written] of Object.entries(input.derived)) {
    const statement = derivedStatement(name, written);
    const { key } = statement;
    const isNamedBy = (setting?: string): boolean => setting?.toLowerCase() === name.toLowerCase();
    if (isReserved(name) || findColumn([...columns, ...derived], name)) {
      throw new RecipeError(`${key} has the name of another column. Give it a name of its own.`);
    }
    if (isNamedBy(time)) throw new RecipeError(`${key} is text, so it cannot be the recipe's "time".`);

    const value = dropCondition(written);
    await expectOwnRow(db, value, key);
    const { hasStar, isRandom } = await columnUses(db, `SELECT ${value}`);
    if (hasStar || isRandom) throw new RecipeError(`${key} must name the columns that it uses, and cannot be random.`);
    // Data to score may lack a column that training had. What is derived from it is then lacking too.
    const used = [...(await parseSelect(db, statement.sql, key)).columns];
    if (!isNamedBy(entity) && used.some((one) => findColumn(trained, one) && !findColumn(columns, one))) continue;

    await new RecipeSql(run, db, {}).describe(statement);
    derived.push({ name, type: isNamedBy(entity) ? 'id' : 'text', sql: derivedValue(written) });
  }
  return derived;
}

/** The text that a derived column holds. concat_ws gives '' for a row with none of its values, and that is no id. */
export function derivedValue(written: string): string {
  return `nullif(trim(${dropCondition(written)}::VARCHAR), '')`;
}

export function withDerivedColumns(columns: readonly TypedColumn[], derived: readonly DerivedColumn[]): TypedColumn[] {
  return [...columns, ...derived.map(({ name, type }) => ({ name, type }))];
}

/** For FROM: `rows` with the derived columns, under the name of their `table`. */
export function derivedRows(rows: string, table: string, derived: readonly DerivedColumn[]): string {
  const named = `${rows} AS ${identifier(table)}`;
  if (derived.length === 0) return named;
  const values = derived.map(({ name, sql }) => `${sql} AS ${identifier(name)}`);
  return `(SELECT *, ${values.join(', ')} FROM ${named}) AS ${identifier(table)}`;
}
