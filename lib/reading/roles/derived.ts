import { identifier } from '../../core/sql/quote.js';
import { derivedValue } from '../../input/ingest/derived.js';
import { type Column, describeColumns, reshaped, uniqueNames } from '../columns.js';
import { type Context, withSample } from '../context.js';

/** Adds a column to the sample, as the recipe's `input.derived` will to the input. */
export async function derive(
  context: Context,
  wanted: string,
  sql: string,
): Promise<{ context: Context; column: Column }> {
  const { sample } = context;
  const name = uniqueNames(sample.columns.map((column) => column.name))(wanted);
  const widened = reshaped(sample, `SELECT *, ${derivedValue(sql)} AS ${identifier(name)} FROM ${sample.table}`);
  const [described] = await describeColumns(sample.db, widened.table, [{ name, type: 'text', detected: {} }]);
  const column = { ...described, derivedBy: sql };
  return { context: await withSample(context, { ...widened, columns: [...sample.columns, column] }), column };
}
