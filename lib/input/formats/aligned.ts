import type { InputSettings } from '../../core/recipe/input-schema.js';
import { counted } from '../../core/wording.js';
import { looseName } from '../ingest/column-names.js';
import type { AlignedLayout, Format, TextLayout } from './format.js';
import { allWords, commonest, EARLY_ROWS, type EarlyRow, findHeader, repeatsHeader } from './header.js';
import { LINE_END, linesOf, splitAtLines, stageRecords } from './lines.js';
import { footerReason } from './totals.js';

type Gap = AlignedLayout['gap'];

/** By the fewest spaces between fields. A quoted text is one field, and so is a date with its time of day. */
const FIELD: Record<Gap, RegExp> = {
  1: /"[^"]*"(?![^ \t])|\d+[-/.]\d+[-/.]\d+ \d\d?:\d\d[^ \t]*(?: [AP]M\b)?|[^ \t]+/g,
  2: /[^ \t]+(?: [^ \t]+)*/g,
};
/** Database clients draw a line under the header, and count the rows at the end. */
const DECORATION = /^[\s\cZ]*$|^\s*[-=]{2}[-=+\s]*$|^\s*\(\d+ rows?( affected)?\)\s*$/;
const NUMBER = /^[^\p{L}\d]{0,2}\d[^\p{L}]*$/u;
const MOST = 0.8;

function fieldsOf(line: string, gap: Gap): string[] {
  return (line.match(FIELD[gap]) ?? []).map((field) => field.replace(/^"(.*)"$/, '$1'));
}

/** The layout of text whose columns are parted by runs of spaces. Undefined if it does not read as such. */
export function alignedLayoutOf(
  file: string,
  head: string,
  text: TextLayout,
  settings: InputSettings,
  names: readonly string[],
): { layout: AlignedLayout; headers: string[] } | undefined {
  const lines = head
    .split(LINE_END)
    .map((written, index) => ({ written, line: index + 1 }))
    .filter(({ written, line }) => line >= (settings.headerLine ?? 0) && !DECORATION.test(written))
    .slice(0, EARLY_ROWS);
  const tables = ([2, 1] as const).map((gap) => {
    const rows = lines.map(({ written, line }) => ({ cells: fieldsOf(written, gap), line, lines: 1 }));
    const width = commonest(rows.map(({ cells }) => cells.length));
    const even = rows.filter(({ cells }) => cells.length === width);
    // A header must have as many fields as the rows.
    const hasHead = even[0] === rows[0] || (even.length > 0 && allWords(even[0]) && !allWords(even.at(-1) ?? even[0]));
    return { gap, width, even, fit: width > 1 && hasHead ? even.length / rows.length : 0 };
  });
  const [wide, narrow] = tables;
  // Where both fit, single spaces part fields too if what they part is numbers, or has names of its own.
  const { gap, even, fit } = narrow.fit >= wide.fit && !splitsText(narrow.even, wide) ? narrow : wide;
  const isTold = settings.format === 'aligned' || settings.delimiter === ' ';
  if (isTold ? fit === 0 : fit < MOST || !(wide.fit >= MOST || hasNumbers(even))) return undefined;
  if (!isTold && names.some((name) => looseName(name) === looseName(lines[0].written))) return undefined;

  const headerLine = settings.headerLine ?? (allWords(even[0]) ? even[0].line : 0);
  const { headers, ...header } = findHeader(file, even, names, headerLine);
  return { layout: { format: 'aligned', ...text, ...header, gap }, headers };
}

/** Whether single spaces part only words, as in "Full name" above "Ann Lee", in a table that wide gaps explain. */
function splitsText(narrow: readonly EarlyRow[], wide: { even: readonly EarlyRow[]; fit: number }): boolean {
  const numbers = (rows: readonly EarlyRow[]): number =>
    rows.at(-1)?.cells.filter((cell) => NUMBER.test(cell)).length ?? 0;
  return wide.fit >= MOST && numbers(narrow) <= numbers(wide.even);
}

/** Without wide gaps it takes numbers to tell a table from a list of names, or of labels such as "Customer 12". */
function hasNumbers(rows: readonly EarlyRow[]): boolean {
  const below = rows.slice(1);
  const isNumeric = (field: number): boolean =>
    below.length > 0 && below.filter(({ cells }) => NUMBER.test(cells[field])).length >= MOST * below.length;
  const hasDigits = (field: number): boolean => below.every(({ cells }) => /\d/.test(cells[field]));
  const fields = [...rows[0].cells.keys()];
  return fields.some(isNumeric) && fields.filter((field) => isNumeric(field) || hasDigits(field)).length >= 2;
}

export const aligned: Format<AlignedLayout> = {
  stage(run, source, range, options) {
    const { settings } = options;
    const { layout, headers } = source;
    return stageRecords(run, source, linesOf(run, source, range), options, (text, line) => {
      if ((range.start === 0 && line <= layout.linesBeforeRows) || DECORATION.test(text)) return [];
      const cells = fieldsOf(text, layout.gap);
      // Any line may be the last here, and a full one that starts with Suma or Summe is rather a customer's.
      const mayBeTotal = cells.length < headers.length || /total/i.test(cells[0]);
      const footer =
        mayBeTotal && settings.totalsLine !== false && footerReason(cells, { width: headers.length, isLast: true });
      if (footer) return footer;
      if (repeatsHeader(cells, headers)) return 'repeats the header';
      if (cells.length === headers.length) return [cells];
      return `has ${counted(cells.length, 'field')} where the table has ${headers.length}`;
    });
  },

  split: (run, source, count) => splitAtLines(run, source, count, () => true),
};
