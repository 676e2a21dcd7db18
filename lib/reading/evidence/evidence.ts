import { ROW_NUMBER } from '../../core/recipe/schema.js';
import { readNumbers } from '../../core/sql/typed-arrays.js';
import { type Column, type InputSample, isNumber } from '../columns.js';
import { isFlag, yesSql } from '../flags.js';

/** A value for each row of the evidence: a number as it is, a time in seconds, a yes as 1, a text as a hash, and NaN for none. */
export type Values = Float64Array;

/** Rows of a sample in memory, where thousands of comparisons between columns take no time. */
export interface Evidence {
  rows: number;
  of(column: Column): Values;
  /** The values of SQL that gives a number for each row. */
  compute(sql: string): Promise<Values>;
}

const MOST_CELLS = 1_000_000;
const MOST_ROWS = 60_000;
/** Rows are taken in runs of this length, so that the lines of an order stay together. */
const RUN_ROWS = 500;

export async function gatherEvidence({ db, table, columns, rows }: InputSample): Promise<Evidence> {
  const wanted = Math.max(2 * RUN_ROWS, Math.min(MOST_ROWS, MOST_CELLS / columns.length));
  const isTaken = `(${ROW_NUMBER} // ${RUN_ROWS}) % ${Math.max(1, Math.ceil(rows / wanted))} = 0`;
  const read = (selected: string[]): Promise<Values[]> => {
    const aliased = selected.map((sql, at) => `${sql} AS evidence_${at}`);
    return readNumbers(db, `SELECT ${aliased.join(', ')} FROM ${table} WHERE ${isTaken} ORDER BY ${ROW_NUMBER}`);
  };
  const values = await read(columns.map(asNumber));
  const byName = new Map(columns.map(({ name }, at) => [name, values[at]]));
  const missing = new Float64Array(values[0].length).fill(Number.NaN);
  return {
    rows: missing.length,
    of: ({ name }) => byName.get(name) ?? missing,
    compute: async (sql) => (await read([`TRY_CAST(${sql} AS DOUBLE)`]))[0],
  };
}

function asNumber(column: Column): string {
  const { sql, type } = column;
  if (isNumber(column)) return sql;
  if (isFlag(column)) return yesSql(column);
  // A double holds 53 bits exactly.
  return type === 'timestamp' ? `epoch(${sql})` : `if(${sql} IS NULL, NULL, hash(${sql}) >> 11)`;
}

/** The share of the rows for which `holds` is true, among those for which it is not undefined. NaN if there are none. */
export function shareOfRows(values: Values, holds: (value: number, row: number) => boolean | undefined): number {
  let [tested, held] = [0, 0];
  for (let row = 0; row < values.length; row++) {
    const outcome = Number.isNaN(values[row]) ? undefined : holds(values[row], row);
    if (outcome !== undefined) tested++;
    if (outcome) held++;
  }
  return held / tested;
}

/** Works out a fact about an array once, however often it is asked for. */
export function remembered<Fact>(find: (values: Values) => Fact): (values: Values) => Fact {
  const known = new WeakMap<Values, { fact: Fact }>();
  return (values) => {
    const found = known.get(values) ?? { fact: find(values) };
    known.set(values, found);
    return found.fact;
  };
}

/** The median size of the values that are neither missing nor zero, or NaN. */
export const usualSize = remembered((values) => {
  const sizes = values.filter(Boolean).map(Math.abs).sort();
  return sizes.at(sizes.length >> 1) ?? Number.NaN;
});
