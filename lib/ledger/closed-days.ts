import { DAY_MS } from '../core/time.js';

// Days are counted from 1970 here.

/** Most shops that close at all close on these. Data that has rows on one of them in any year shows otherwise. */
const HOLIDAYS = ['01-01', '05-01', '12-25', '12-26', '12-31'];
/** A weekday is a closing day if it has rows this much less often than the days as a whole. */
const RARELY = 0.1;
/** A lull is usual if at least this share of all open days begin one that is as long. */
const USUAL_LULL = 0.1;
/** A usual lull explains no more than this share of a period: an export that was cut short looks just like a long one. */
const MOST_OF_A_PERIOD = 0.1;

function dateOf(day: number): Date {
  return new Date(day * DAY_MS);
}

function daysBetween(first: number, last: number): number[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => first + index);
}

/**
 * Learns from the days that have rows, in order, when the business is closed. The function that it returns says whether
 * it is no surprise that nothing happened from `first` to `last`, at the edge of a period of `length` days.
 */
export function quietTest(active: readonly number[]): (first: number, last: number, length: number) => boolean {
  const hasRows = new Set(active);
  const all = daysBetween(active[0] ?? 1, active.at(-1) ?? 0);
  const isClosed = closedTest(all, hasRows);
  // For each open day, the number of open days without rows that begin with it.
  const lulls: number[] = [];
  for (const day of all.filter((one) => !isClosed(one)).reverse()) {
    lulls.push(hasRows.has(day) ? 0 : (lulls.at(-1) ?? 0) + 1);
  }
  return (first, last, length) => {
    const missed = daysBetween(first, last).filter((day) => !isClosed(day)).length;
    if (missed === 0) return true;
    const asLong = lulls.filter((lull) => lull >= missed).length;
    return missed <= MOST_OF_A_PERIOD * length && asLong > 0 && asLong >= USUAL_LULL * lulls.length;
  };
}

function closedTest(all: readonly number[], hasRows: ReadonlySet<number>): (day: number) => boolean {
  const dates = [...hasRows].map(dateOf);
  // Monthly invoices, or monthly totals, all have the same day of the month.
  const daysOfMonth = new Set(dates.map((date) => date.getUTCDate()));
  if (daysOfMonth.size === 1 && dates.length > 2) return (day) => !daysOfMonth.has(dateOf(day).getUTCDate());

  const shareWithRows = (days: readonly number[]): number =>
    days.filter((day) => hasRows.has(day)).length / days.length;
  const overall = shareWithRows(all);
  const closedWeekdays = [0, 1, 2, 3, 4, 5, 6].map((weekday) => {
    const days = all.filter((day) => dateOf(day).getUTCDay() === weekday);
    // Where rows are few, a weekday may have none by chance.
    return days.length * overall >= 1.5 && shareWithRows(days) <= RARELY * overall;
  });
  const monthAndDay = (date: Date): string => date.toISOString().slice(-19, -14);
  const worked = new Set(dates.map(monthAndDay));
  const holidays = HOLIDAYS.filter((holiday) => !worked.has(holiday));
  return (day) => closedWeekdays[dateOf(day).getUTCDay()] || holidays.includes(monthAndDay(dateOf(day)));
}
