/**
 * A SQL table with a row for each of these SQL values of each row: its `position` among them, and the `value`. They
 * must be of one type. Grouping this by position is planned once, where a query for each value is planned many times.
 */
export function stacked(table: string, values: readonly string[], kept: readonly string[] = []): string {
  const selected = (...cells: string[]): string => `SELECT ${[...kept, ...cells].join(', ')}`;
  if (values.length === 1) return `(${selected('0 AS position', `${values[0]} AS value`)} FROM ${table})`;
  // A list that is made before it is unnested takes half the time.
  const listed = `(${selected(`[${values.join(', ')}] AS stacked_values`)} FROM ${table})`;
  return `(${selected(`unnest(range(${values.length}))::INTEGER AS position`, 'unnest(stacked_values) AS value')} FROM ${listed})`;
}
