import { literal } from '../core/sql/quote.js';
import { DAY_MS } from '../core/time.js';
import { timeOf } from '../page/format.js';
import { type Dated, PERIODS, type Period } from '../page/periods.js';
import { quietTest } from './closed-days.js';

/** The first and last time of the data, as in `input.period`. */
export interface Span {
  from: string;
  to: string;
}

/** When the business is open, as far as its rows show. */
export interface Opening {
  /** The days that have rows, in order, counted from 1970. */
  activeDays: readonly number[];
  /** The earliest and the latest time of day of any row, in milliseconds from midnight. */
  hours?: { opens: number; closes: number };
}

const HOUR_MS = 3_600_000;

/** The longest span, in days, that each period suits: it then gives 3 to about 36 of them. */
const LONGEST_SPANS: [Period, number][] = [
  ['day', 21],
  ['week', 150],
  ['month', 1100],
  ['quarter', 3300],
];

const MONTHS_IN: Partial<Record<Period, number>> = { month: 1, quarter: 3, year: 12 };

const DAYS_IN: Record<Period, number> = { day: 1, week: 7, month: 30.4, quarter: 91, year: 365 };
/** So many periods' days hold two whole ones, wherever they begin. */
const FEWEST_PERIODS = 3;
/** Customers whose usual gap is longer than so many periods mostly skip the next one, however loyal they are. */
const LONGEST_GAP = 1.5;

/** The period that suits the span, and then the longer ones that it has room for. The customers' rhythm chooses. */
export function candidatePeriods(span: Span): Period[] {
  const days = (timeOf(span.to) - timeOf(span.from)) / DAY_MS + 1;
  const [shortest, ...longer] = PERIODS.slice(PERIODS.indexOf(suitablePeriod(span)));
  return [shortest, ...longer.filter((period) => days >= FEWEST_PERIODS * DAYS_IN[period])];
}

export function suitsGap(period: Period, usualGapDays = 0): boolean {
  return usualGapDays <= LONGEST_GAP * DAYS_IN[period];
}

function suitablePeriod({ from, to }: Span): Period {
  const days = (timeOf(to) - timeOf(from)) / DAY_MS;
  return LONGEST_SPANS.find(([, longest]) => days <= longest)?.[0] ?? 'year';
}

/** The start of the period that lies `ahead` periods after the one that `time` is in. Weeks start on Monday. */
function startOf(period: Period, time: string, ahead = 0): number {
  const date = new Date(timeOf(time.slice(0, 10)));
  const months = MONTHS_IN[period];
  if (months) return date.setUTCMonth((Math.floor(date.getUTCMonth() / months) + ahead) * months, 1);
  return date.getTime() + DAY_MS * (period === 'week' ? 7 * ahead - ((date.getUTCDay() + 6) % 7) : ahead);
}

function dayOf(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}

/** Whether the span touches more than so many periods. */
export function hasMorePeriods(period: Period, { from, to }: Span, most: number): boolean {
  return startOf(period, from, most) <= timeOf(to);
}

/** Every period that the span touches. One that lacks only days or hours in which the business is closed is complete. */
export function periodsOf(period: Period, span: Span, { activeDays, hours }: Opening = { activeDays: [] }): Dated[] {
  const [from, to] = [timeOf(span.from), timeOf(span.to)];
  // A longer period is whole if the data reaches its first and last day. A day is whole if the data reaches its first
  // and last open hour, or has dates without a time of day.
  const slack = period === 'day' && to % DAY_MS !== 0 ? HOUR_MS : DAY_MS;
  const { opens, closes } = (period === 'day' && hours) || { opens: 0, closes: DAY_MS };
  const isQuiet = period !== 'day' && activeDays.length > 0 ? quietTest(activeDays) : undefined;
  const periods: Dated[] = [];
  while (hasMorePeriods(period, span, periods.length)) {
    const [start, end] = [0, 1].map((next) => startOf(period, span.from, periods.length + next));
    const [first, next, firstSeen, lastSeen] = [start, end, from, to].map((time) => Math.floor(time / DAY_MS));
    const isWhole =
      (from < start + opens + slack || isQuiet?.(first, firstSeen - 1, next - first)) &&
      (to >= end - (DAY_MS - closes) - slack || isQuiet?.(lastSeen + 1, next - 1, next - first));
    periods.push(isWhole ? { start: dayOf(start) } : { start: dayOf(start), incomplete: true });
  }
  return periods;
}

/** SQL for the index among `periodsOf` of the period that the column `time` is in. */
export function periodIndexSql(period: Period, { from }: Span): string {
  const first = `${literal(dayOf(startOf(period, from)))}::DATE`;
  return `date_diff('${period}', ${first}, date_trunc('${period}', time)::DATE)`;
}
