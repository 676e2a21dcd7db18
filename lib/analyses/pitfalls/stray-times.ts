import type { Database } from '../../core/sql/database.js';
import { sum } from '../../core/sum.js';
import { DAY_MS } from '../../core/time.js';
import { counted, listed } from '../../core/wording.js';
import { day } from '../../page/format.js';
import { type DayCount, turnedDatesIn } from './turned-dates.js';

/** A few rows that lie so far from all others that their year must be mistyped. */
interface StrayTimes {
  /** SQL for whether a time is one of them. Its bounds lie far from the other rows, so that it suits later exports too. */
  outside: (time: string) => string;
  describe: (column: string) => string;
  /** Whether some are later than the rest, and so would be taken for the end of the data. */
  areLate: boolean;
}

/** A shop may well have had its first order long before the others. */
const LEAST_GAP_DAYS = { late: 180, early: 5 * 365 };
/** The gap before stray rows is this many times any gap between the others. */
const TIMES_OTHER_GAPS = 6;
const MOST_STRAY_DAYS = 5;
const MOST_STRAY_SHARE = 0.1;
const FEWEST_OTHER_DAYS = 8;

/** `days` is a SQL table with a `day` and a `count` of rows, in which a day may repeat. */
export function dayCounts(db: Database, days: string): Promise<DayCount[]> {
  return db.rows<DayCount>(`
    SELECT day - DATE '1970-01-01' AS day, sum(count) AS count FROM ${days} AS given WHERE given.day IS NOT NULL GROUP BY 1 ORDER BY 1`);
}

/** Of `days` as for `dayCounts`. Dates that a spreadsheet has turned are not stray: their rows are true sales. */
export async function strayTimesIn(db: Database, days: string): Promise<StrayTimes | undefined> {
  const counts = await dayCounts(db, days);
  const turned = new Set(turnedDatesIn(counts)?.days.map(({ day }) => day));
  const all = counts.filter(({ day }) => !turned.has(day));
  const rows = (some: DayCount[]): number => sum(some.map(({ count }) => count));
  const gaps = all.slice(1).map(({ day }, at) => day - all[at].day);
  const ends = Math.min(
    MOST_STRAY_DAYS,
    Math.floor((all.length - FEWEST_OTHER_DAYS) / 2) + 1,
    Math.floor(all.length / 4),
  );
  if (all.length <= FEWEST_OTHER_DAYS) return undefined;
  const usualGap = gaps.slice(ends, -ends).reduce((widest, gap) => Math.max(widest, gap), 1);
  /** How many days at the start of a list lie before a gap that is too wide. */
  const strays = (fromEnd: number[], least: number): number =>
    fromEnd.slice(0, ends).findLastIndex((gap) => gap > Math.max(least, TIMES_OTHER_GAPS * usualGap)) + 1;
  const [first, last] = [
    strays(gaps, LEAST_GAP_DAYS.early),
    all.length - strays(gaps.toReversed(), LEAST_GAP_DAYS.late),
  ];
  const found = [...all.slice(0, first), ...all.slice(last)];
  if (found.length === 0 || rows(found) > MOST_STRAY_SHARE * rows(all)) return undefined;

  const dateOf = (days: number): string => new Date(days * DAY_MS).toISOString().slice(0, 10);
  const bounds = [
    ...(first > 0 ? [`<= DATE '${dateOf(all[first - 1].day + 1)}'`] : []),
    ...(last < all.length ? [`>= DATE '${dateOf(all[last].day)}'`] : []),
  ];
  const dates = found.map((one) => day(one.day * DAY_MS));
  const period = `${day(all[first].day * DAY_MS)} to ${day(all[last - 1].day * DAY_MS)}`;
  return {
    outside: (time) => bounds.map((bound) => `${time} ${bound}`).join(' OR '),
    describe: (column) =>
      `${counted(rows(found), 'row has', 'rows have')} a stray date in ${column} (${listed(dates, 3)}), far from all the others (${period}).`,
    areLate: last < all.length,
  };
}
