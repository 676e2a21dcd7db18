import { SQL_TYPES } from '../../core/recipe/input-schema.js';
import { DROPPED, SLICE, SLICE_ROW } from '../../core/run/dataset.js';
import { identifier, literal } from '../../core/sql/quote.js';
import { TOTAL_WORDS } from '../formats/totals.js';
import { type Cell, isMissing, preparedText, type Reading, readCell } from '../values/reading.js';
import { respelt } from '../values/respell.js';
import { withTimeOfDay } from '../values/timestamps.js';
import { PARTITION } from './column-names.js';
import { derivedRows } from './derived.js';
import { filledRows } from './fill.js';
import { positionOf, type TypedPlan } from './reading-plan.js';
import { routingSql, ruleNames } from './routing.js';
import type { PieceGroup } from './staging.js';

/** The partition of rows with a value that does not fit. Their `DROPPED` holds a `Misfit` as JSON. */
export const MISFITS = -1;

export interface Misfit {
  /** For each column that was checked: its position if its value does not fit, else null. */
  columns: (number | null)[];
  /** The row's fields, as they are in the file. */
  fields: (string | null)[];
}

/** The SELECT that gives each of a group's rows its `place` in the slice, and its values: `v3` for the column at position 3. */
export function convertedRows(plan: TypedPlan, group: PieceGroup, rowsBefore: number): string {
  const { missing, timeZone } = plan.table.input;
  const [texts, values, timed]: string[][] = [[], [], []];
  for (const [position, reading] of plan.readings.entries()) {
    if (!reading) continue;
    const cell = group.cells.get(position);
    const [text, value, clock] = [`p${position}`, `v${position}`, `clock${position}`];
    if (cell) texts.push(`${preparedText(cell, reading)} AS ${text}`);
    values.push(`(${cell ? readCell(cell, text, reading, missing) : 'NULL'})::${SQL_TYPES[reading.type]} AS ${value}`);

    const { timeOfDay } = plan.columns[position];
    const clockCell = timeOfDay && group.cells.get(positionOf(plan, timeOfDay));
    if (!clockCell) continue;
    texts.push(`${respelt(clockCell.text)} AS ${clock}`);
    const hasNoClock = isMissing(clockCell.text, 'timestamp', missing);
    timed.push(`if(${hasNoClock}, ${value}, ${withTimeOfDay(value, clock, timeZone)}) AS ${value}`);
  }
  // The rows that could not be split into fields are there as blanks, to keep the others' numbers.
  const hasBlanks = group.pieces.some(({ rejections }) => rejections.length > 0);
  const converted = `
    SELECT *, ${values.join(', ')}
    FROM (SELECT *, ${[...texts, `(${rowsBefore} + row_number() OVER ())::INTEGER AS place`].join(', ')} FROM ${group.sql})
    ${hasBlanks ? `WHERE coalesce(${fieldsOf(group).join(', ')}) IS NOT NULL` : ''}`;
  return timed.length > 0 ? `SELECT * REPLACE (${timed.join(', ')}) FROM (${converted})` : converted;
}

function fieldsOf({ source }: PieceGroup): string[] {
  return source.headers.map((_, field) => `f${field}`);
}

/** SQL over `convertedRows`: whether a cell has a value that its column's reading cannot take. */
export function isMisfit({ table }: TypedPlan, position: number, { text }: Cell, { type }: Reading): string {
  return `if(v${position} IS NULL, NOT ${isMissing(text, type, table.input.missing)}, false)`;
}

/** Whether a misfit in this column becomes a missing value. While a survey might find a reading that fits, it does not. */
export function keepsMisfits({ columns, readings, guessed }: TypedPlan, position: number): boolean {
  return Boolean(columns[position].optional) && (!guessed || needsNoSurvey(readings[position]));
}

export function needsNoSurvey(reading: Reading | null): boolean {
  return Boolean(reading?.declared && ['id', 'boolean'].includes(reading.type));
}

function isTotalLabel({ text }: Cell): string {
  return `regexp_matches(${text}, ${literal(String.raw`(?i)(^|\PL)(${TOTAL_WORDS})(\PL|$)`)})`;
}

/** The SELECT that checks and fills a group's `converted` rows, applies the drop rules, and gives each row its partition. */
export function typedRows(plan: TypedPlan, group: PieceGroup, slice: number, converted: string): string {
  const columns = plan.readings.flatMap((reading, position) => {
    if (!reading) return [];
    const cell = group.cells.get(position);
    const value = `v${position}`;
    const misfit = cell && reading.type !== 'text' ? isMisfit(plan, position, cell, reading) : undefined;
    return {
      position,
      named: `${value} AS ${identifier(plan.columns[position].name)}`,
      // A row with "Total" in the place of its date or number is no sale, and must not stay as one.
      misfit: misfit && cell && keepsMisfits(plan, position) ? `if(${misfit}, ${isTotalLabel(cell)}, false)` : misfit,
    };
  });
  const fallible = columns.filter(({ misfit }) => misfit);
  const misfit = `CASE WHEN ${['false', ...fallible.map(({ misfit }) => misfit)].join(' OR ')} THEN to_json({
      columns: [${fallible.map(({ position, misfit }) => `if(${misfit}, ${position}, NULL)`).join(', ')}],
      fields: [${fieldsOf(group)
        .map((field) => `${field}::VARCHAR`)
        .join(', ')}]})::VARCHAR END`;

  const table = identifier(plan.table.name);
  const names = plan.typedColumns.map(({ name }) => identifier(name));
  const { rule, partition } = routingSql(plan, ruleNames(plan));

  return `
    WITH checked AS (
      SELECT *, ${misfit} AS misfit FROM (${converted})
    ), named AS (
      SELECT ${columns.map(({ named }) => named).join(', ')}, place AS ${SLICE_ROW}, misfit AS ${DROPPED}
      FROM ${filledRows(plan, 'checked')}
    )
    SELECT ${names.join(', ')}, ${slice}::INTEGER AS ${SLICE}, ${SLICE_ROW},
           coalesce(${table}.${DROPPED}, ${rule}, '') AS ${DROPPED},
           if(${table}.${DROPPED} IS NULL, ${partition}, ${MISFITS}) AS ${PARTITION}
    FROM ${derivedRows('named', plan.table.name, plan.derived)}`;
}
