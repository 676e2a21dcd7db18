import { sum } from '../../core/sum.js';
import { DAY_MS } from '../../core/time.js';
import { counted } from '../../core/wording.js';
import { day } from '../../page/format.js';

// A spreadsheet that opens a file in another country's date format reads what it can in its own order, and leaves the
// rest as it is. The turned dates are valid, so only their pattern gives them away.

export interface DayCount {
  /** Since 1970. */
  day: number;
  count: number;
}

interface TurnedDates {
  days: DayCount[];
  describe: (column: string) => string;
}

interface Dated extends DayCount {
  year: number;
  month: number;
  dayOfMonth: number;
}

/** Fewer may be chance. */
const FEWEST_TURNED_DAYS = 4;
const FEWEST_OTHER_DAYS = 8;
const FEWEST_DAYS_OF_THE_MONTH = 5;
const MONTHS = 12;
const LONGEST_MONTH = 31;

/** `days` are in their order. */
export function turnedDatesIn(days: readonly DayCount[]): TurnedDates | undefined {
  const dated = days.map((one) => {
    const date = new Date(one.day * DAY_MS);
    return { ...one, year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, dayOfMonth: date.getUTCDate() };
  });
  return dayForYear(dated) ?? dayForMonth(dated);
}

function dayNumber(year: number, month: number, dayOfMonth: number): number {
  return Date.UTC(year, month - 1, dayOfMonth) / DAY_MS;
}

/** 08/01/24 became 24 January 2008: whole years then have only the days of the month that are the true years. */
function dayForYear(days: readonly Dated[]): TurnedDates | undefined {
  const years = [...new Set(days.map(({ year }) => year))].filter(
    (year) => year > 2000 && year <= 2000 + LONGEST_MONTH,
  );
  const daysIn = (year: number): Dated[] => days.filter((one) => one.year === year);
  const isOrdinary = (year: number): boolean =>
    new Set(daysIn(year).map(({ dayOfMonth }) => dayOfMonth)).size >= FEWEST_DAYS_OF_THE_MONTH;
  const ordinary = years.filter(isOrdinary);
  // The first or last year of the data may have too few days to show that it is ordinary.
  const isTrueYear = (year: number): boolean => ordinary.some((other) => Math.abs(other - year) <= 1);
  const oddYears = years.filter(
    (year) => !isTrueYear(year) && daysIn(year).every(({ dayOfMonth }) => isTrueYear(2000 + dayOfMonth)),
  );
  const turned = oddYears.flatMap(daysIn);
  if (turned.length < FEWEST_TURNED_DAYS || oddYears.length < 2) return undefined;
  const [{ year, month, dayOfMonth }] = turned;
  const found = `they lie in ${oddYears[0]} to ${oddYears.at(-1)}, with the true year as their day of the month`;
  return described(turned, 'day and year', found, dayNumber(2000 + dayOfMonth, month, year - 2000));
}

/** 08/01/2024 became 1 August. A day past the 12th cannot be turned, so those show the true period. */
function dayForMonth(days: readonly Dated[]): TurnedDates | undefined {
  const sure = days.filter(({ dayOfMonth }) => dayOfMonth > MONTHS);
  if (sure.length < FEWEST_OTHER_DAYS) return undefined;
  const [first, last] = [sure[0].day, sure[sure.length - 1].day];
  const isInPeriod = (number: number): boolean => number >= first - LONGEST_MONTH && number <= last + LONGEST_MONTH;
  const swapped = ({ year, month, dayOfMonth }: Dated): number => dayNumber(year, dayOfMonth, month);
  const outside = days.filter((one) => !isInPeriod(one.day));
  const turned = outside.filter((one) => isInPeriod(swapped(one)));
  const months = new Set(turned.map(({ month }) => month));
  if (turned.length < Math.max(FEWEST_TURNED_DAYS, 0.9 * outside.length) || months.size < 2) return undefined;
  const found = `they lie in months that have no date after the 12th, outside ${day(first * DAY_MS)} to ${day(last * DAY_MS)}`;
  return described(turned, 'day and month', found, swapped(turned[0]));
}

/** `meant` is what the first of the days probably was. */
function described(days: Dated[], parts: string, found: string, meant: number): TurnedDates {
  const rows = counted(sum(days.map(({ count }) => count)), 'row');
  return {
    days,
    describe: (column) =>
      `At least ${rows} seem to have ${parts} swapped in ${column}, as a spreadsheet does: ${found}. ` +
      `${day(days[0].day * DAY_MS)} was probably ${day(meant * DAY_MS)}.`,
  };
}
