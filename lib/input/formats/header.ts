import { InputError, questionError } from '../../core/errors.js';
import { looseName } from '../ingest/column-names.js';
import type { HeaderLayout } from './format.js';
import { hasDate } from './rows-above.js';
import { filledCells } from './totals.js';

/** One of the first rows of a sheet or a CSV file. */
export interface EarlyRow {
  cells: string[];
  line: number;
  lines: number;
}

/** How many rows are looked at to find the header. */
export const EARLY_ROWS = 100;

/** A totals line is looked for this near the end of a file, so no range may start there. */
export const FOOTER_BYTES = 2000;

const VALUE = /^[^\p{L}\d]{0,3}\d[^\p{L}]*$|^\d{4}-\d\d-\d\dT\d/u;
const YEAR = /^(19|20)\d\d$/;

export function isBlank(cell: string): boolean {
  return cell.trim() === '';
}

export function repeatsHeader(cells: readonly string[], headers: readonly string[]): boolean {
  return (
    headers.length > 1 &&
    headers.every((header, position) => (cells[position] ?? '').trim().replace(/^"(.*)"$/, '$1') === header)
  );
}

/** The commonest of some counts; of equally common ones, the largest. */
export function commonest(counts: readonly number[]): number {
  const times = (count: number): number => counts.filter((other) => other === count).length;
  return [...new Set(counts)].sort((a, b) => times(b) - times(a) || b - a)[0] ?? 0;
}

/** Finds the header among rows that are not blank. `names` are those that the recipe uses. */
export function findHeader(
  file: string,
  rows: readonly EarlyRow[],
  names: readonly string[],
  headerLine: number | undefined,
): HeaderLayout & { headers: string[] } {
  const line = headerLine ?? detectHeaderLine(file, rows, names);
  if (line === 0) {
    const width = commonest(rows.map(({ cells }) => cells.length));
    return { headerLine: 0, linesBeforeRows: 0, headers: Array.from({ length: width }, (_, i) => `column_${i + 1}`) };
  }
  const header = rows.find((row) => row.line === line);
  if (!header) throw new InputError(`input.headerLine is ${headerLine}, but ${file} has no header on that line.`);

  // Every row may end in a delimiter that the header lacks.
  const below = rows.filter(({ line }) => line > header.line);
  const padded = below.map(({ cells }) => (cells.slice(header.cells.length).every(isBlank) ? cells.length : 0));
  const width = Math.max(header.cells.length, commonest(padded));
  const headers = Array.from({ length: width }, (_, position) => header.cells[position]?.trim() ?? '');
  return { headerLine: header.line, linesBeforeRows: header.line + header.lines - 1, headers };
}

/** 0 if there is no header. */
function detectHeaderLine(file: string, rows: readonly EarlyRow[], names: readonly string[]): number {
  const wanted = new Set(names.map(looseName));
  const namesIn = (row: EarlyRow): string[] => [...new Set(filled(row).map(looseName))];
  const known = (row: EarlyRow): number => namesIn(row).filter((name) => wanted.has(name)).length;
  const byShape = headerByShape(rows);
  // If the recipe uses none of that row's names the run would fail, so a row with names that it does use is tried.
  const header = known(byShape) > 0 ? byShape : (rows.find((row) => allWords(row) && known(row) > 1) ?? byShape);
  if (known(header) > 0) return header.line;
  const below = rows.slice(rows.indexOf(header) + 1);
  // A recipe that names columns otherwise than by their position expects a header.
  const mayLackHeader = names.length === 0 || names.some((name) => /^column_\d+$/.test(name));
  if (mayLackHeader && header === rows[0] && isPlainlyData(header, below)) return 0;
  if (!readsLikeData(header, below[0])) return header.line;
  throw questionError({
    text:
      `${file} seems to have no header: line ${header.line} holds values (${filled(header).slice(0, 3).join(', ')}). ` +
      'Is that line a row of data? Add a header, or set input.headerLine.',
    options: [
      { label: 'It is data. Call the columns column_1, column_2 and so on', flags: ['--set', 'input.headerLine=0'] },
      { label: 'It is the header', flags: ['--set', `input.headerLine=${header.line}`] },
    ],
  });
}

/** The first row that is more than half as full as the usual row, unless that is plainly a title. */
function headerByShape(rows: readonly EarlyRow[]): EarlyRow {
  if (commonest(rows.slice(rows.length >> 1).map(({ cells }) => cells.length)) === 1) return rows[0];
  const usual = commonest(rows.map((row) => filled(row).length).filter((count) => count > 1));
  const [first = rows[0], ...later] = rows.filter((row) => filled(row).length > usual / 2);

  // A wide title is told by what follows it: a row of words that stands apart, above rows that all have values.
  const isLabelled = (row: EarlyRow): boolean => filled(row)[0].endsWith(':');
  const second = later.find((row) => filled(row).length >= usual && !isLabelled(row));
  if (!second || !allWords(second)) return first;
  const below = later.slice(later.indexOf(second) + 1);
  const above = rows[rows.indexOf(second) - 1];
  const afterGap = second.line > above.line + above.lines;
  const standsApart = afterGap || isLabelled(first) || first.cells.findLastIndex((cell) => !isBlank(cell)) + 1 < usual;
  return standsApart && below.length > 0 && !below.some(allWords) ? second : first;
}

function filled({ cells }: { cells: readonly string[] }): string[] {
  return filledCells(cells);
}

export function allWords(row: EarlyRow): boolean {
  return !filled(row).some((cell) => VALUE.test(cell));
}

/** Whether a row has its values in the same places as the next. */
function readsLikeData({ cells }: EarlyRow, next: EarlyRow | undefined): boolean {
  const values = cells.map((cell) => cell.trim()).filter((cell) => VALUE.test(cell));
  if (!next || values.every((value) => YEAR.test(value))) return false;
  return cells.every((cell, position) => {
    const below = next.cells[position] ?? '';
    return isBlank(cell) || isBlank(below) || VALUE.test(cell.trim()) === VALUE.test(below.trim());
  });
}

/**
 * Whether a row cannot be a header: its dates stand above dates and its numbers above numbers, and one of them is no name.
 * Columns may well be called 1, 2 and 3, or after the months whose sales they hold.
 */
function isPlainlyData({ cells }: EarlyRow, below: readonly EarlyRow[]): boolean {
  const kindOf = (cell = ''): string => (hasDate([cell]) ? 'date' : VALUE.test(cell.trim()) ? 'number' : 'text');
  const values = [...cells.entries()].filter(([, cell]) => kindOf(cell) !== 'text');
  // Blank cells say nothing: an order's total may stand on its first line only.
  const isLikeBelow = ([field, cell]: [number, string]): boolean => {
    const filledBelow = below.map((row) => row.cells[field] ?? '').filter((other) => !isBlank(other));
    return 2 * filledBelow.filter((other) => kindOf(other) === kindOf(cell)).length > filledBelow.length;
  };
  const isNoName = ([, cell]: [number, string]): boolean => kindOf(cell) === 'date' || /\d[.,]\d/.test(cell);
  const noNames = values.filter(isNoName);
  // Decimals that are all the header holds after its first name may be sizes or rates.
  const isSeries = noNames.length > 2 && noNames.length >= cells.length - 1 && !hasDate(cells);
  return noNames.length > 0 && !isSeries && values.every(isLikeBelow);
}
