import { InputError } from '../core/errors.js';
import { clockPattern } from '../input/values/clocks.js';
import { timestampFromNumber } from '../input/values/timestamps.js';
import { type Column, figureOver, flaggedOr, type InputSample, isNumber } from './columns.js';
import type { Customer } from './customer.js';
import { named } from './names.js';

export interface EventTime {
  column: Column;
  /** SQL for it as a TIMESTAMP. */
  sql: string;
  /** The column of the time of day, where that stands apart. */
  clock?: Column;
  /** Whether all of its values are at midnight. */
  isDay: boolean;
}

/** Times of the customer or of a card, never of the row. */
const NO_EVENT =
  /birth|geburt|naissance|nacimiento|(^|_)dob($|_)|sign_?up|join|regist|since|expir|first_|last_|cancel|refund/;
/** Times that come after the event, and are taken only when there is no other. */
const AFTERWARDS =
  /upload|receiv|sent|server|process|ingest|insert|load|sync|export|import|updat|modif|ship|deliver|fulfil|due|availab|liefer|versand|livraison|entrega|envio|发货|配送|発送|배송/;
const TIME_WORD = /(^|_)(date|time|timestamp|datetime|datum|fecha|at)($|_)/;
const CLOCK = new RegExp(`^(?:${clockPattern(true)})$`, 'i');
const NEARLY_ALL = 0.98;

/** SQL for a column as a TIMESTAMP. A number may be a day of Excel's, 20240114, or a count of seconds since 1970. */
export function timeSql(column: Column): string {
  return column.type === 'timestamp' ? column.sql : timestampFromNumber(`TRY_CAST(${column.sql} AS DOUBLE)`);
}

/** Whether a column's values can be times. */
export async function holdsTimes(sample: InputSample, column: Column): Promise<boolean> {
  if (!isNumber(column)) return column.type === 'timestamp';
  const plausible = `count(*) FILTER (year(${timeSql(column)}) BETWEEN 1990 AND 2099) / count(${column.sql})`;
  return (await figureOver(sample, plausible)) >= NEARLY_ALL;
}

export async function findTime(
  sample: InputSample,
  typed: string | undefined,
  customer?: Customer,
  target?: Column,
): Promise<EventTime | undefined> {
  const column = await flaggedOr(sample, typed, '--time', () => guessTime(sample, customer, target));
  if (!column) return undefined;
  if (!(await holdsTimes(sample, column))) {
    throw new InputError(`--time names "${column.name}", whose values are not times, such as "${column.common[0]}".`);
  }
  const sql = timeSql(column);
  const isDay = (await figureOver(sample, `count(*) FILTER (${sql} <> ${sql}::DATE)`)) === 0;
  const clocks = sample.columns.filter(({ common }) => common.length > 0 && common.every((value) => CLOCK.test(value)));
  const sibling = column.words.replace(/date/, 'time');
  const clock = clocks.find(({ words }) => words === sibling) ?? named(clocks, 'timeOfDay').at(0);
  return { column, sql, isDay, clock: isDay ? clock : undefined };
}

async function guessTime(sample: InputSample, customer?: Customer, target?: Column): Promise<Column | undefined> {
  const free = sample.columns.filter((one) => one !== target && one !== customer?.column && !NO_EVENT.test(one.words));
  const byName = named(free, 'time');
  // Without a name to go by, only a number of the form 20240114 is unlikely to be anything else.
  const looksLikeDay = (column: Column): boolean =>
    /^column_\d+$/.test(column.name) && column.common.every((value) => /^(19|20)\d\d[01]\d[0-3]\d$/.test(value));
  const others = free.filter((one) => one.type === 'timestamp' || TIME_WORD.test(one.words) || looksLikeDay(one));
  const candidates: { column: Column; doubts: number; place: number; middle: number }[] = [];
  for (const column of new Set([...byName, ...others])) {
    if (column.count === 0 || !(await holdsTimes(sample, column))) continue;
    // A date that never changes for a customer who has many rows is the day they signed up, or that of the export.
    const varies = `count(DISTINCT (${customer?.id ?? 'NULL'}, ${column.sql})) > count(DISTINCT (${customer?.id ?? 'NULL'}, 0))`;
    const doubts =
      4 * (1 - (await figureOver(sample, varies))) +
      2 * Number(AFTERWARDS.test(column.words)) +
      Number(column.coverage < 0.5);
    const place = byName.includes(column) ? byName.indexOf(column) : byName.length;
    candidates.push({ column, doubts, place, middle: await figureOver(sample, `avg(epoch(${timeSql(column)}))`) });
  }
  // Of two times of one row that nothing else tells apart, the event's comes first and the bookkeeping after it.
  return candidates.sort((a, b) => a.doubts - b.doubts || a.place - b.place || a.middle - b.middle).at(0)?.column;
}
