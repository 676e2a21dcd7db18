import { InputError, messageOf } from '../../core/errors.js';
import { findColumn } from '../../core/sql/columns.js';
import { parseSelect } from '../../core/sql/select.js';
import { looseName } from '../../input/ingest/column-names.js';
import { type Column, flagged, type InputSample, isNumber } from '../columns.js';

/** What a flag has given: a column's name however it was typed, or SQL over a row. */
export interface Typed {
  sql: string;
  columns: Column[];
  /** It says yes or no, and gives no number. */
  isCondition: boolean;
}

export async function readTyped({ db, table, columns }: InputSample, typed: string, flag: string): Promise<Typed> {
  const isColumn = columns.some(({ name }) => looseName(name) === looseName(typed));
  if (isColumn || (/^[\p{L}_][\p{L}\p{N}_ ]*$/u.test(typed) && !/^(case|not)\s|\s(is|or|and)\s/i.test(typed))) {
    const column = flagged(columns, typed, flag);
    if (isNumber(column) || column.type === 'boolean')
      return { sql: column.sql, columns: [column], isCondition: !isNumber(column) };
    throw new InputError(
      `${flag} names "${column.name}", whose values are not numbers, such as "${column.common[0]}".`,
    );
  }
  const select = `SELECT (${typed}\n) AS typed FROM`;
  const used = await parseSelect(db, `${select} events`, flag);
  const [{ type }] = await db.describe(`${select} ${table}`).catch((error: unknown) => {
    throw new InputError(`${flag} does not fit the input: ${messageOf(error).split('\n')[0]}`);
  });
  return {
    sql: typed.includes('--') ? `(${typed}\n)` : `(${typed})`,
    columns: [...used.columns].flatMap((name) => findColumn(columns, name) ?? []),
    isCondition: type === 'BOOLEAN',
  };
}
