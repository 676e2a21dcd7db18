/**
 * A SQL table with a row for each of these SQL values of each row: its `position` among them, and the `value`. They
 * must be of one type. Grouping this by position is planned once, where a query for each value is planned many times.
 */
export function stacked(table: string, values: readonly string[], kept: readonly string[] = []): string {
  const cells =
    values.length === 1
      ? ['0 AS position', `${values[0]} AS value`]
      : [`unnest(range(${values.length}))::INTEGER AS position`, `unnest([${values.join(', ')}]) AS value`];
  return `(SELECT ${[...kept, ...cells].join(', ')} FROM ${table})`;
}
