import type { DecimalMark } from '../../core/recipe/input-schema.js';

// A usual value is a number or a time as programs write them, which a plain cast reads correctly. Type detection notes
// whether all of a column's values are usual, and both readers then accept no others: so all three go by this file.

/** A DOUBLE holds every whole number of this many digits. */
const EXACT_DIGITS = 15;

/** No plus sign, no leading zero and no grouping. With a decimal point it may have a fraction: zeros, if `whole`. */
export function isUsualNumber(text: string, { decimal, whole }: { decimal?: DecimalMark; whole?: boolean }): string {
  const fraction = decimal === '.' ? String.raw`(?:\.${whole ? '0' : String.raw`\d`}+)?` : '';
  return String.raw`regexp_full_match(${text}, '-?(?:0|[1-9]\d{0,${EXACT_DIGITS - 1}})${fraction}')`;
}

/** ISO 8601 in UTC. The cast checks the calendar. */
export function isUsualTimestamp(text: string): string {
  return String.raw`regexp_full_match(${text}, '\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d(?:[.]\d+)?Z?)?')`;
}
