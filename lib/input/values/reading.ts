import {
  AS_WRITTEN,
  type ColumnType,
  type DateOrder,
  type DecimalMark,
  SQL_TYPES,
} from '../../core/recipe/input-schema.js';
import type { InputColumn } from '../../core/result/input.js';
import { literal } from '../../core/sql/quote.js';
import { STORED_NUMBER } from '../formats/format.js';
import { fromUtc, inTimeZone, withoutZone } from './clocks.js';
import { rateOf } from './currencies.js';
import type { Doubt } from './doubts.js';
import { isDigitCode, readNumber } from './numbers.js';
import { respelt } from './respell.js';
import { readDeclaredTimestamp, readTimestamp } from './timestamps.js';
import { isUsualNumber, isUsualTimestamp } from './usual.js';

/** How a column's text becomes values. */
export interface Reading {
  type: ColumnType;
  /** Absent while no value has needed one. A value that does is then a misfit. */
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  /** The type was asked for, so more spellings are allowed: 007 as a number, `yes` as a boolean. */
  declared: boolean;
  /** Every value so far is usual (see usual.ts), so the slower SQL for other spellings is left out. */
  usual?: boolean;
  /** The numbers are percentages. Without it a percentage is a misfit. */
  unit?: '%';
  /** The currency signs and codes so far, sorted and joined by spaces. A value with another is a misfit. */
  currency?: string;
  /** Some time is in a zone other than UTC. Without it such a time is a misfit. */
  zoned?: true;
  /** The values left `decimal` or `dateOrder` open, and the likelier was taken. */
  doubt?: Doubt;
  /** These three are the recipe's settings. */
  timeZone?: string;
  rates?: Record<string, number>;
  ignoreCase?: boolean;
  /** A no-break space within an id is an ordinary one, as in a name that was pasted from a web page. */
  plainSpaces?: boolean;
}

/** What the values have shown about a column, for `result.json`. */
export function detectedIn({ decimal, dateOrder, unit, currency, zoned, doubt }: Reading): InputColumn['detected'] {
  const traits = Object.entries({ decimal, dateOrder, unit, currency, zoned, ...doubt });
  return Object.fromEntries(traits.flatMap(([name, value]) => (value ? [[name, value]] : [])));
}

/** A cell in SQL. */
export interface Cell {
  /** Its trimmed text, or NULL if that is blank. */
  text: string;
  /** Whether the file stores it as a number, whose text then has a decimal point. */
  isStoredNumber?: string;
  /** The value and DuckDB's type of it, where a file has types. */
  typed?: { value: string; type: string };
}

const TRUE = ['true', 't', 'yes', 'y', '1', '1.0'];
const FALSE = ['false', 'f', 'no', 'n', '0', '0.0'];
export const DASHES = '--';
const MISSING_TEXT = ['NULL', '\\N'];
const MISSING = [
  'null',
  '\\n',
  '(null)',
  'na',
  'n/a',
  '#n/a',
  'n.a.',
  '<na>',
  'nan',
  'nat',
  'none',
  '-',
  DASHES,
  '–',
  '—',
  '?',
];
// In these spellings they are people. Programs write NaT, NaN, nan and NA.
const NAMES = ['Nat', 'NAT', 'nat', 'Nan', 'Na'];
const MISSING_DATES = ['0000-00-00', '0000-00-00 00:00:00'];

/** What is trimmed from a cell. */
export const PADDING = ` \t\r\n\u00A0\u3000\u200B\uFEFF${STORED_NUMBER}`;

// pandas writes 17850 as 17850.0, and Excel ="007" to keep zeros. An id that Excel made 1.23457E+15 is lost.
const ID_WITH_POINT = String.raw`-?\d+[.,]00?`;
const ID_AS_FORMULA = '="[^"]+"';
const ROUNDED_ID = String.raw`\d[.,]\d+[eE][+]\d+`;
// R writes 900000 as 9e+05, and only where no digit is lost. Programs that round keep at least six digits.
const ID_IN_SHORT = String.raw`\d(?:\.\d{1,4})?e[+](?:0[5-9]|1[0-4])`;
/** An id that has been through a program that took it for a number. */
export const ALTERED_ID = new RegExp(`^(?:${ID_WITH_POINT}|${ID_AS_FORMULA}|${ID_IN_SHORT}|${ROUNDED_ID})$`);

export interface MissingWords {
  words: readonly string[];
  anyCase: boolean;
  /** Spellings that are values all the same. */
  except?: readonly string[];
}

/** Text without the spaces around it, or NULL. Comparing its ends spares nearly every value the trimming. */
export function trimmed(text: string): string {
  return `CASE
    WHEN ${text} BETWEEN '!' AND '~' AND NOT suffix(${text}, ' ') AND NOT suffix(${text}, '\u00A0') AND NOT suffix(${text}, '\t')
    THEN ${text} ELSE nullif(trim(${text}, ${literal(PADDING)}), '') END`;
}

/** What means that there is no value. In a text column NA may be Namibia. */
export function missingWords(type: ColumnType, declared: readonly string[] | undefined): MissingWords {
  if (declared) return { words: declared, anyCase: false };
  if (type === 'text') return { words: MISSING_TEXT, anyCase: false };
  if (type === 'id') return { words: MISSING, anyCase: true, except: NAMES };
  return { words: [...MISSING, ...MISSING_DATES], anyCase: true };
}

export function isMissing(text: string, type: ColumnType, declared: readonly string[] | undefined): string {
  const { words, anyCase, except } = missingWords(type, declared);
  // IN would become a join, which every row passes through.
  const matches = anyCase
    ? [
        `list_contains(${literal(words)}, lower(${text}))${except ? ` AND NOT list_contains(${literal(except)}, ${text})` : ''}`,
      ]
    : words.map((word) => `${text} = ${literal(word)}`);
  return `(${[`${text} IS NULL`, ...matches].join(' OR ')})`;
}

/** The text that `readCell` takes the value from. It is used many times, so give it a column of its own. */
export function preparedText({ text }: Cell, { type, usual, zoned, timeZone }: Reading): string {
  if (usual || !['integer', 'number', 'timestamp'].includes(type)) return text;
  return zoned && timeZone === AS_WRITTEN ? withoutZone(respelt(text)) : respelt(text);
}

/** The cell's value. NULL if it is missing, and also if it does not fit the reading. */
export function readCell(
  cell: Cell,
  prepared: string,
  reading: Reading,
  missing: readonly string[] | undefined,
): string {
  const { text, typed } = cell;
  const { type } = reading;
  const read = (typed && readTyped(typed, reading)) ?? readText({ ...cell, text: prepared }, reading);
  if (type === 'text') return `if(${isMissing(text, type, missing)}, NULL, ${read})`;
  // -0 becomes 0. Parquet's dictionaries would give both the sign of whichever came first.
  const value = type === 'number' ? `(${read} + 0)` : read;
  if (missing) return `CASE WHEN NOT ${isMissing(text, type, missing)} THEN ${value} END`;
  if (type !== 'id') return value;
  // No word for "missing" is longer, and none starts with a digit.
  return `CASE WHEN strlen(${text}) > 6 OR ${text} BETWEEN '1' AND ':' OR NOT ${isMissing(text, type, missing)} THEN ${value} END`;
}

function readText({ text, isStoredNumber }: Cell, reading: Reading): string {
  const { type, decimal, dateOrder, declared, usual, unit, currency, rates, zoned, timeZone, ignoreCase } = reading;
  if (type === 'boolean') return readBoolean(text, declared);
  if (type === 'id' || type === 'text') {
    const written = type === 'id' ? readId(text) : text;
    const value = reading.plainSpaces ? `replace(${written}, '\u00A0', ' ')` : written;
    return ignoreCase ? `lower(${value})` : value;
  }
  const whole = type === 'integer';
  const isUsual = type === 'timestamp' ? isUsualTimestamp(text) : isUsualNumber(text, { decimal, whole });
  const whenUsual = `WHEN ${isUsual} THEN TRY_CAST(${text} AS ${SQL_TYPES[type]})`;
  if (usual) return inTimeZone(`CASE ${whenUsual} END`, text, timeZone);
  if (type === 'timestamp') {
    const spelling = { order: dateOrder, zoned: Boolean(zoned) && timeZone !== AS_WRITTEN, timeZone };
    return (declared ? readDeclaredTimestamp : readTimestamp)(text, spelling);
  }
  const signs = [...(currency?.split(' ') ?? []), ...(unit ?? [])];
  const number = `CASE
    ${unit ? `WHEN NOT contains(${text}, '${unit}') AND regexp_matches(${text}, '[1-9]') THEN NULL` : ''}
    ${whenUsual}
    ${declared ? '' : `WHEN ${isDigitCode(text)} THEN NULL`}
    ${isStoredNumber ? `WHEN ${isStoredNumber} THEN ${readNumber(text, { decimal: '.', whole, signs })}` : ''}
    ELSE ${readNumber(text, { decimal, whole, signs })} END`;
  return rates ? `${number} * ${rateOf(text, rates)}` : number;
}

/** Spares typed values the way through text, with the same outcome. */
function readTyped(
  { value, type: stored }: NonNullable<Cell['typed']>,
  { type, declared, unit, timeZone }: Reading,
): string | undefined {
  const cast = `${value}::${SQL_TYPES[type]}`;
  if (type === 'timestamp' && /^(DATE|TIMESTAMP)/.test(stored)) {
    return `CASE WHEN isfinite(${value}) THEN ${/TZ|TIME ZONE/.test(stored) ? fromUtc(cast, timeZone) : cast} END`;
  }
  if (unit) return undefined;
  if (type === 'number' && stored === 'DOUBLE') return `CASE WHEN isfinite(${value}) THEN ${value} END`;
  if ((type === 'integer' || type === 'number') && /^(TINYINT|SMALLINT|INTEGER|BIGINT)$/.test(stored)) {
    return declared ? cast : `CASE WHEN ${value} > -1e15 AND ${value} < 1e15 THEN ${cast} END`;
  }
  return undefined;
}

export function booleanWords(declared: boolean): { yes: string[]; no: string[] } {
  return declared ? { yes: TRUE, no: FALSE } : { yes: TRUE.slice(0, 1), no: FALSE.slice(0, 1) };
}

export function readBoolean(text: string, declared: boolean): string {
  const { yes, no } = booleanWords(declared);
  const among = (words: string[]): string => `list_contains(${literal(words)}, lower(${text}))`;
  return `CASE WHEN ${among(yes)} THEN true WHEN ${among(no)} THEN false END`;
}

function readId(text: string): string {
  return `CASE
    WHEN ${text} >= 'A' OR NOT regexp_matches(${text}, '[.,=+]') THEN ${text}
    WHEN regexp_full_match(${text}, ${literal(ID_WITH_POINT)}) THEN rtrim(rtrim(${text}, '0'), '.,')
    WHEN regexp_full_match(${text}, ${literal(ID_AS_FORMULA)}) THEN ${text}[3:-2]
    WHEN regexp_full_match(${text}, ${literal(ID_IN_SHORT)}) THEN TRY_CAST(TRY_CAST(${text} AS DOUBLE) AS BIGINT)::VARCHAR
    WHEN NOT regexp_full_match(${text}, ${literal(ROUNDED_ID)}) THEN ${text} END`;
}

/** What a misfit is not, for `rejected.csv`. */
export function expectation({ type, decimal, dateOrder, unit }: Reading): string {
  if (unit) return 'a percentage';
  const mark = decimal ? ` with a decimal ${decimal === '.' ? 'point' : 'comma'}` : '';
  const order = dateOrder ? ` with the ${dateOrder === 'dmy' ? 'day' : 'month'} first` : '';
  const expected: Record<ColumnType, string> = {
    id: 'a whole id: a spreadsheet has rounded it',
    text: 'text',
    integer: 'a whole number',
    number: `a number${mark}`,
    boolean: 'true or false',
    timestamp: `a date${order}`,
  };
  return expected[type];
}
