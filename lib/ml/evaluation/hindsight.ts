import { distinctOf } from '../distinct.js';
import { rowsByValue, rowsWhere } from './rows.js';

/** A column of the same customers at two times, in random order. NaN is missing. */
export interface ThenAndNow {
  past: Float64Array;
  today: Float64Array;
  isCategory: boolean;
}

/** A column that moves, by its place, with the customers sorted by it at both times. */
interface OrderedFigure {
  at: number;
  inPastOrder: Int32Array;
  inTodaysOrder: Int32Array;
}

/** A column stands still when it differs between the two times for at most this share of the customers. */
const MOST_CHANGED = 0.02;
/** Fewer cases than this could line up by chance. */
const FEWEST_CASES = 20;
/** Limits on `unexplainedBy`: for today's figure, and how far the best figure of the past must lag behind it. */
const UNEXPLAINED = { most: 0.25, timesAsMuch: 2, margin: 0.03 };
/** A copy of today's figure equals it for this share of those whose figure changed, and so many times as often as chance. */
const COPIED = { share: 0.2, timesAsOften: 3, values: 3 };
/**
 * A flag has at most `values` values. `end` is the share of the customers at either end of an order, such as the quarter
 * who bought last. A value has vanished from an end if it is at most `left` times as common there as at any end in the past.
 */
const FLAG = { values: 10, end: 0.25, left: 0.2 };

/**
 * Finds the columns that knew in the past what only today can tell. Such a `column` stands still, and `follows` today's
 * value of a figure that moves, far more closely than any figure of the past. An honest trait, such as a plan or an age,
 * goes with the past about as well as with today. Both are places in `columns`.
 */
export function findHindsight(columns: readonly ThenAndNow[]): { column: number; follows: number }[] {
  const places = [...columns.keys()];
  const standing = places.filter((at) => changedRows(columns[at]).length <= MOST_CHANGED * columns[at].past.length);
  const figures = places
    .filter((at) => standing.length > 0 && !standing.includes(at) && !columns[at].isCategory)
    .map((at) => ({ at, ...ordersOf(columns[at]) }));

  return standing.flatMap((column) => {
    const { past: values, isCategory } = columns[column];
    const copied = figures.find(({ at }) => !isCategory && isCopyOfToday(values, columns[at]));
    if (copied) return { column, follows: copied.at };

    const unexplainedBy = unexplainedShare(values, isCategory);
    const byPast = Math.min(...figures.map(({ inPastOrder }) => unexplainedBy(inPastOrder)));
    const byToday = figures.map(({ inTodaysOrder }) => unexplainedBy(inTodaysOrder));
    const least = Math.min(...byToday);
    const { most, timesAsMuch, margin } = UNEXPLAINED;
    const knowsToday = least <= most && byPast >= Math.max(timesAsMuch * least, least + margin);
    const followed = knowsToday ? figures[byToday.indexOf(least)] : figureThatFlagVanishedFrom(values, figures);
    return followed ? { column, follows: followed.at } : [];
  });
}

/**
 * A flag such as "account closed" may be set on only some of those who left, and is then no function of any figure. It
 * shows in that its customers were once of every kind, and today hardly any is among the latest buyers. The customers
 * of a short campaign vanish too, but they were never among the oldest or the most frequent.
 */
function figureThatFlagVanishedFrom(
  values: Float64Array,
  figures: readonly OrderedFigure[],
): OrderedFigure | undefined {
  const { places, counts } = distinctOf(values);
  if (counts.length > FLAG.values) return undefined;
  const endSize = (rows: Int32Array): number => Math.ceil(FLAG.end * rows.length);
  const shareAtRarerEnd = (rows: Int32Array, place: number): number => {
    const ends = [rows.subarray(0, endSize(rows)), rows.subarray(-endSize(rows))];
    return Math.min(...ends.map((end) => end.filter((row) => places[row] === place).length / end.length));
  };
  const known = figures.filter(({ inPastOrder }) => inPastOrder.length > 0);
  for (const place of counts.keys()) {
    const pastShare = Math.min(...known.map(({ inPastOrder }) => shareAtRarerEnd(inPastOrder, place)));
    const found = known.find(
      ({ inTodaysOrder: rows }) =>
        pastShare * endSize(rows) >= FEWEST_CASES && shareAtRarerEnd(rows, place) <= FLAG.left * pastShare,
    );
    if (found) return found;
  }
  return undefined;
}

/** The customers who have the figure at both times, sorted by each. */
function ordersOf({ past, today }: ThenAndNow): Omit<OrderedFigure, 'at'> {
  const known = rowsWhere(past.length, (row) => !Number.isNaN(past[row] + today[row]));
  const sortedBy = (figure: Float64Array): Int32Array => known.toSorted((a, b) => figure[a] - figure[b] || a - b);
  return { inPastOrder: sortedBy(past), inTodaysOrder: sortedBy(today) };
}

/**
 * Measures how much of a column an order of the customers leaves unexplained, as Chatterjee's coefficient does: by how
 * much neighbours differ, against neighbours at random. It is near 0 if the column is a function of what they are sorted by.
 */
function unexplainedShare(values: Float64Array, isCategory: boolean): (rows: Int32Array) => number {
  const ranks = ranksOf(values);
  const jumpsAlong = (rows: Int32Array): number[] =>
    Array.from(rows.subarray(1), (row, at) => Math.abs(ranks[row] - ranks[rows[at]]))
      .filter((jump) => jump > 0)
      .map((jump) => (isCategory ? 1 : jump));
  const total = (jumps: number[]): number => jumps.reduce((sum, jump) => sum + jump, 0);
  return (rows) => {
    const atRandom = jumpsAlong(rows.toSorted());
    return atRandom.length < FEWEST_CASES ? 1 : total(jumpsAlong(rows)) / total(atRandom);
  };
}

/** Equal values share a rank, and missing ones come last. */
function ranksOf(values: Float64Array): Int32Array {
  const ranks = new Int32Array(values.length);
  const sorted = rowsByValue(values);
  for (const [at, row] of sorted.entries()) {
    ranks[row] = at > 0 && isSame(values[row], values[sorted[at - 1]]) ? ranks[sorted[at - 1]] : at;
  }
  return ranks;
}

/** A lifetime total also counts orders from before the export began, so it equals today's figure only for the newer customers. */
function isCopyOfToday(values: Float64Array, figure: ThenAndNow): boolean {
  const { past, today } = figure;
  const changed = changedRows(figure);
  const equal = changed.filter((row) => isSame(values[row], today[row]));
  const equalToPast = changed.filter((row) => isSame(values[row], past[row]));
  const equalByChance = changed.filter((row, at) => isSame(values[row], today[changed[(at + 1) % changed.length]]));
  return (
    equal.length >= Math.max(FEWEST_CASES, COPIED.share * changed.length) &&
    equal.length >= COPIED.timesAsOften * Math.max(equalToPast.length, equalByChance.length) &&
    distinctOf(Float64Array.from(equal, (row) => values[row])).counts.length >= COPIED.values
  );
}

function changedRows({ past, today }: ThenAndNow): Int32Array {
  return rowsWhere(past.length, (row) => !isSame(past[row], today[row]));
}

/** A mean of equal values may be off in its last digits. */
function isSame(a: number, b: number): boolean {
  return Object.is(a, b) || Math.abs(a - b) <= 1e-9 * Math.abs(a);
}
