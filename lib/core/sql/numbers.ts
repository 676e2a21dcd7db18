import { identifier } from './quote.js';

/** The square of a number up to this size, and a sum of such squares, is finite. */
const HUGE = '1e100';

/** A column as a DOUBLE, NULL where it is not finite or is huge. */
export function numberSql(column: string): string {
  const number = doubleSql(column);
  return `CASE WHEN abs(${number}) < ${HUGE} THEN ${number} END`;
}

/** The same, but a huge value is pulled in and so stays an outlier. */
export function cappedNumberSql(column: string): string {
  const number = doubleSql(column);
  return `CASE WHEN abs(${number}) < ${HUGE} THEN ${number} WHEN isfinite(${number}) THEN sign(${number}) * ${HUGE} END`;
}

/** What `cappedNumberSql` makes of a finite number. For hundreds of columns, that SQL is slow to plan. */
export function capped(value: number): number {
  return Math.max(-Number(HUGE), Math.min(Number(HUGE), value));
}

export function doubleSql(column: string): string {
  return `TRY_CAST(${identifier(column)} AS DOUBLE)`;
}
