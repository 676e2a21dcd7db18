/** A number as a DECIMAL, whose sum is the same in any order. One that is not finite, or 1e22 or more, is missing. */
export function exact(sql: string): string {
  return `TRY_CAST(${sql} AS DECIMAL(28, 6))`;
}
