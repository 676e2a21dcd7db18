import { ROW_NUMBER } from '../../core/recipe/schema.js';
import { type Column, type InputSample, reshaped } from '../columns.js';
import { groupsOf } from '../evidence/dependence.js';
import type { Evidence, Values } from '../evidence/evidence.js';

/** An event's type or an item's status is missing on some lines too, but not on all but one of most orders. */
export function standsOnOneLine(values: Values, order: Values): boolean {
  const given = groupsOf(order)
    .filter((lines) => lines.length > 1)
    .map((lines) => lines.filter((row) => !Number.isNaN(values[row])).length)
    .filter((count) => count > 0);
  return given.filter((count) => count === 1).length > given.length / 2;
}

/** Those of the columns that an order has on its first line only. */
export function toFill(evidence: Evidence, order: Column | undefined, columns: (Column | undefined)[]): Column[] {
  if (!order || order.derivedBy) return [];
  return [...new Set(columns)]
    .filter((column) => column !== undefined)
    .filter((column) => column !== order && !column.derivedBy && column.coverage < 1)
    .filter((column) => standsOnOneLine(evidence.of(column), evidence.of(order)));
}

/** The sample as `input.fill` will make it. */
export function filledDown(sample: InputSample, order: Column | undefined, columns: Column[]): InputSample {
  if (!order || columns.length === 0) return sample;
  const first = (sql: string): string => `arg_min(${sql}, ${ROW_NUMBER}) OVER (PARTITION BY ${order.sql})`;
  const filled = columns.map(({ sql }) => `coalesce(${sql}, if(${order.sql} IS NULL, NULL, ${first(sql)})) AS ${sql}`);
  return reshaped(sample, `SELECT * REPLACE (${filled.join(', ')}) FROM ${sample.table}`);
}
