import type { DecimalMark } from '../../core/recipe/input-schema.js';
import { literal } from '../../core/sql/quote.js';
import { APART, CURRENCY, hasCentlessSign, hasNoOtherSign, isCentless, PERCENT, TOUCHING } from './currencies.js';

// SQL that reads numbers from trimmed text. DuckDB's own cast forgives too much: `1_000`, `0x1F`, `inf`, and `1.6` as 2.

// With this and the limit on exponents, nothing overflows to infinity.
const LONGEST_NUMBER = 100;

const SPACE = String.raw`[ \x{A0}\x{202F}\x{2009}]`;
const THOUSANDS = String.raw`[1-9]\d{0,2}(?:(?:,\d{3})+|(?:[.]\d{3})+)`;

interface NumberSpelling {
  /** Without it, only numbers that mean the same under both marks are read. */
  decimal?: DecimalMark;
  whole?: boolean;
  /** The currency and percent signs that a number may have. Any, if absent. */
  signs?: readonly string[];
}

/** An amount with its currency, and with its minus in any of the usual places. */
function withCurrency(amount: string): string {
  const [before, after] = [`(?:${TOUCHING}${SPACE}*|${APART}${SPACE}+)?`, `(?:${SPACE}?${CURRENCY})?`];
  return `(?:[-+−]?${before}${amount}|(?:${TOUCHING}${SPACE}?|${APART}${SPACE})[-−]${amount}|${before}${amount}-|${before}[(]${before}${amount}${after}[)])${after}`;
}

function patternsOf({ decimal, whole }: NumberSpelling): { bare: string; dressed: string } {
  const separators = [SPACE, "['’]", ...(decimal ? [decimal === '.' ? ',' : '[.]'] : [])];
  const grouped = separators.map((separator) => String.raw`[1-9]\d{0,2}(?:${separator}\d{3})+`);
  if (decimal === '.') grouped.push(String.raw`[1-9]\d?(?:,\d\d)+,\d{3}`);
  const fraction = decimal ? `[${decimal}]${whole ? '0' : String.raw`\d`}+` : '';
  const amountOf = (before: string): string =>
    decimal ? `(?:(?:${before})(?:${fraction})?|${fraction})` : `(?:${before})`;
  const digits = [String.raw`\d+`, ...grouped].join('|');
  const amount = amountOf(digits);
  // A spreadsheet may end whole amounts with the point: $12,990. Without a currency, "3." is as often a rank.
  const endingInPoint = decimal === '.' ? `|[-−]?${TOUCHING}${SPACE}*(?:${digits})[.]` : '';
  return {
    // A code such as 12E345 is no number, so an exponent has a sign or follows a single digit.
    bare: String.raw`[+-]?(?:${amountOf(String.raw`\d+`)}(?:[eE](?:[+][01]?\d\d?${whole ? '' : String.raw`|-\d{1,3}`}))?|${amountOf(String.raw`\d`)}[eE]\d\d?)`,
    dressed: `${withCurrency(amount)}${endingInPoint}|[-+−]?${amount}${SPACE}?${PERCENT}|[(]${amount}${SPACE}?${PERCENT}[)]`,
  };
}

/** The value of `text` as a DOUBLE or, if `whole`, a BIGINT. NULL where it is not such a number. */
export function readNumber(text: string, spelling: NumberSpelling): string {
  const { bare, dressed } = patternsOf(spelling);
  const { decimal = '.', whole, signs } = spelling;
  const cast = (digits: string): string =>
    `TRY_CAST(${decimal === ',' ? `replace(${digits}, ',', '.')` : digits} AS ${whole ? 'BIGINT' : 'DOUBLE'})`;
  const keeping = (kept: string): string =>
    `${cast(`regexp_replace(${text}, '[^${kept}]+', '', 'g')`)} * if(regexp_matches(${text}, '[-−(]'), -1, 1)`;
  const mayBeCentless = signs?.some(isCentless) ?? true;
  return `CASE
    WHEN strlen(${text}) > ${LONGEST_NUMBER} THEN NULL
    WHEN regexp_full_match(${text}, ${literal(bare)}) THEN ${cast(text)}
    ${signs ? `WHEN NOT ${hasNoOtherSign(text, signs)} THEN NULL` : ''}
    ${mayBeCentless ? `WHEN ${isCentlessThousands(text)} THEN ${keeping('0-9')}` : ''}
    WHEN regexp_full_match(${text}, ${literal(dressed)}) THEN ${keeping(`0-9${decimal}`)} END`;
}

/** An amount such as 120.000 ₫ or ¥1,800, whose marks cannot be decimal ones. */
export function isCentlessThousands(text: string): string {
  return `(${hasCentlessSign(text)} AND regexp_full_match(${text}, ${literal(withCurrency(THOUSANDS))}))`;
}

/** An id that looks like a decimal, as Google Analytics' 100760224.1704000960. No DOUBLE prints so many digits. */
export function isDottedId(text: string): string {
  return String.raw`(regexp_full_match(${text}, '\d{8,}[.]\d{10}') AND NOT suffix(${text}, '0000'))`;
}

/** Digits that must stay text to survive: a leading zero, more than a DOUBLE holds, or a telephone number. */
export function isDigitCode(text: string): string {
  return String.raw`regexp_full_match(${text}, '0\d+|-?\d{16,}(?:\.0)?|[+]\d[\d ]{7,}')`;
}

/** Text such as C536379 or 85123A, which turns up among invoice or stock numbers. */
export function isLetterCode(text: string): string {
  return String.raw`regexp_full_match(${text}, '[A-Z]+[-_]?\d[\dA-Z_-]*|\d{3,}-?[A-Z]{1,3}')`;
}
