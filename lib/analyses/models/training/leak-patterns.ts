import { distinctOf } from '../../../ml/distinct.js';
import { mean } from '../../../ml/evaluation/rows.js';

// Patterns in a column that single out one class. `isMember` is 1 for the rows of that class, and 0 for the rest.

/** Rows are telling when this share of them is of the class, and together they cover this much of it. */
const TELLING = { purity: 0.95, coverage: 0.25 };
/** Honest values often hold a class alone if it is larger than this: nobody on a two-year contract leaves. */
const LARGEST_SHARE = 0.55;
/** Being filled is telling when one class is filled this many times as often as the rest. */
const FILLED_RATIO = 30;
/** The chance at which a run of one class counts as no accident. */
const BY_CHANCE = 1e-3;
/** A placeholder is this many times as common as any real value. The 0 of a count, with many a 1 beside it, is not. */
const PLACEHOLDER_RATIO = 5;

const NEAREST_ROWS = 30;

/** Some rows, and how many of them are of the class. */
interface Tally {
  rows: number;
  members: number;
}

type ValueTally = Tally & { value: number };

export function isFilledOnlyFor(isFilled: Float64Array, isMember: Float64Array): boolean {
  const share = mean(isMember);
  const [filled, ofClass] = [mean(isFilled), mean(isFilled.map((one, row) => one * isMember[row]))];
  const [inClass, inRest] = [ofClass / share, (filled - ofClass) / (1 - share)];
  // Where the class is the larger, a field that is empty for a few rare cases is no surprise, so it must cover more.
  const coverage = share > 0.5 ? 2 * TELLING.coverage : TELLING.coverage;
  return inClass >= coverage && inClass >= FILLED_RATIO * inRest && share ** (ofClass * isFilled.length) < BY_CHANCE;
}

/**
 * Whether a number's gaps single out the class, where a value such as 0 or -1 may stand for a gap: a refund that is 0
 * for everyone who stayed, or a fee that is 0 or empty for those who left.
 */
export function hasTellingPlaceholder(values: Float64Array, isMember: Float64Array): boolean {
  const { commonest, others, rest } = tallyValues(values, isMember);
  const isPlaceholder = others.every(({ rows }) => commonest.rows >= PLACEHOLDER_RATIO * rows);
  const isTelling = (tally?: Tally): boolean => tally !== undefined && areTelling([tally], isMember);
  if (isTelling([commonest, ...others].find(({ value }) => Number.isNaN(value)))) return true;
  return isPlaceholder && (isTelling(rest) || (isTelling(commonest) && !continuesTrend(commonest, others)));
}

/** An honest income may stop at 0, but then those with nearly none are mostly of the same class. */
function continuesTrend(floor: ValueTally, others: readonly ValueTally[]): boolean {
  const distance = ({ value }: ValueTally): number => Math.abs(value - floor.value);
  const nearest = { rows: 0, members: 0 };
  for (const tally of others.filter(({ value }) => !Number.isNaN(value)).sort((a, b) => distance(a) - distance(b))) {
    if (nearest.rows >= NEAREST_ROWS) break;
    nearest.rows += tally.rows;
    nearest.members += tally.members;
  }
  return nearest.members > nearest.rows / 2;
}

/** Single values, or all but the commonest together. */
export function hasTellingValues(values: Float64Array, isMember: Float64Array): boolean {
  const { commonest, others, rest } = tallyValues(values, isMember);
  return areTelling([commonest, ...others], isMember) || areTelling([rest], isMember);
}

/** The rows of the commonest value, those of each other value, and those of all the others together. */
function tallyValues(
  values: Float64Array,
  isMember: Float64Array,
): { commonest: ValueTally; others: ValueTally[]; rest: Tally } {
  const { places, counts } = distinctOf(values);
  const tallies = Array.from(counts, (rows) => ({ rows, members: 0, value: Number.NaN }));
  for (let row = 0; row < places.length; row++) {
    tallies[places[row]].members += isMember[row];
    tallies[places[row]].value = values[row];
  }
  const commonest = tallies.reduce((most, tally) => (tally.rows > most.rows ? tally : most));
  const others = tallies.filter((tally) => tally !== commonest);
  const members = others.reduce((all, tally) => all + tally.members, 0);
  return { commonest, others, rest: { rows: places.length - commonest.rows, members } };
}

function areTelling(tallies: readonly Tally[], isMember: Float64Array): boolean {
  const share = mean(isMember);
  if (share > LARGEST_SHARE) return false;
  const pure = tallies.filter(({ rows, members }) => members >= TELLING.purity * rows && share ** members < BY_CHANCE);
  return pure.reduce((covered, { members }) => covered + members, 0) >= TELLING.coverage * share * isMember.length;
}
