import { day, timeOf, timeParts } from './format.js';
import { capitalise } from './text.js';

/** From the shortest to the longest. */
export const PERIODS = ['day', 'week', 'month', 'quarter', 'year'] as const;

export type Period = (typeof PERIODS)[number];

/** One period of a series. */
export interface Dated {
  /** Its first day. */
  start: string;
  /** Set if the data covers only a part of it. */
  incomplete?: true;
}

/** `Dec 2011`, `Q4 2011`. A week is named by its Monday. */
export function periodName(period: Period, start: string): string {
  const { year, month } = timeParts(timeOf(start));
  if (period === 'month') return `${month} ${year}`;
  if (period === 'quarter') return `Q${Math.ceil(Number(start.slice(5, 7)) / 3)} ${year}`;
  return period === 'year' ? String(year) : day(start);
}

const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

/** The name as it stands in a sentence: `Dec 2011`, `the week of 5 Dec 2011`, `Monday 5 Dec 2011`. */
export function periodPhrase(period: Period, start: string): string {
  // The weekday is often the whole reason why one day differs from the next.
  if (period === 'day') return `${WEEKDAYS[new Date(timeOf(start)).getUTCDay()]} ${day(start)}`;
  return (period === 'week' ? 'the week of ' : '') + periodName(period, start);
}

/** `in Dec 2011`, `on Monday 5 Dec 2011` */
export function during(period: Period, start: string): string {
  return `${period === 'day' ? 'on' : 'in'} ${periodPhrase(period, start)}`;
}

/** How many periods back the like one of the cycle before lies: a year earlier, or for a day a week earlier. */
const CYCLES: Partial<Record<Period, number>> = { day: 7, week: 52, month: 12, quarter: 4 };

/** The last complete period of a series without holes, and those to compare it with where they are complete too. */
export function lastComplete<Row extends Dated>(
  period: Period,
  rows: readonly Row[],
): { after?: Row; before?: Row; cycleBefore?: Row } {
  const last = rows.findLastIndex(({ incomplete }) => !incomplete);
  const back = (steps = Number.POSITIVE_INFINITY): Row | undefined =>
    rows[last - steps]?.incomplete ? undefined : rows[last - steps];
  return { after: back(0), before: back(1), cycleBefore: back(CYCLES[period]) };
}

/** The name, with a star if the period is incomplete. */
export function periodLabel(period: Period, { start, incomplete }: Dated): string {
  return periodName(period, start) + (incomplete ? '*' : '');
}

/** Explains the stars among these periods, if there are any. */
export function incompleteRemark(period: Period, all: readonly Dated[], span?: { from: string; to: string }): string {
  if (!span || !all.some(({ incomplete }) => incomplete)) return '';
  const when = (time: string): string => day(time) + (period === 'day' ? `, ${timeParts(timeOf(time)).clock}` : '');
  return `* An incomplete ${period}: the data runs from ${when(span.from)} to ${when(span.to)}.`;
}

/** The heading of a column of `periodLabel`s. */
export function periodTitle(period: Period): string {
  return period === 'week' ? 'Week of' : capitalise(period);
}
