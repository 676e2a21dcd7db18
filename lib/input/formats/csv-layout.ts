import { InputError } from '../../core/errors.js';
import type { InputSettings } from '../../core/recipe/input-schema.js';
import { counted } from '../../core/wording.js';
import { alignedLayoutOf } from './aligned.js';
import { RecordReader } from './csv-records.js';
import type { AlignedLayout, CsvLayout, TextLayout } from './format.js';
import { withGrouping } from './groups.js';
import { commonest, EARLY_ROWS, type EarlyRow, findHeader, isBlank } from './header.js';

// On a tie the earlier wins: a comma is the likeliest to be part of a value.
const DELIMITERS = ['\t', ';', '|', ','];
const WORDS_IN_A_SENTENCE = 4;

/** Works out how a text file parts its fields, and its header, from its first whole lines. Undefined if they are blank. */
export function csvLayoutOf(
  file: string,
  head: string,
  text: TextLayout,
  settings: InputSettings,
  names: readonly string[],
): { layout: CsvLayout | AlignedLayout; headers: string[] } | undefined {
  const [, announced] = /^"?sep=([\t -~])"?[,;\t]*[\r\n]/i.exec(head) ?? [];
  const chosen = settings.delimiter?.replace('tab', '\t') ?? announced;
  const tables = (chosen ? [chosen] : DELIMITERS).map((delimiter) => {
    const rows = earlyRows(head, delimiter, settings.headerLine).filter(({ line }) => line > 1 || !announced);
    return { delimiter, rows, fit: fitOf(rows) };
  });
  const best = tables.reduce((best, table) => (table.fit > best.fit ? table : best), tables[0]);
  if (mayBeAligned(best, settings, chosen)) {
    const table = alignedLayoutOf(file, head, text, settings, names);
    if (table) return table;
    if (settings.format) throw new InputError(`${file} has no columns that are parted by spaces. Check input.format.`);
  }
  // With one column, no delimiter is in use; a semicolon spares decimal commas.
  const { delimiter, rows } = best.fit > 0 || chosen ? best : tables[DELIMITERS.indexOf(';')];
  if (rows.length === 0) return undefined;

  const found = findHeader(file, rows, names, settings.headerLine);
  const { headers, ...header } = settings.totalsLine === false ? found : withGrouping(found, rows, names);
  const words = rows.flatMap(({ cells }) => cells.join(' ').trim().split(/\s+/)).length / rows.length;
  if (
    headers.filter(Boolean).length === 1 &&
    headers[0] !== '' &&
    words >= WORDS_IN_A_SENTENCE &&
    !chosen &&
    !settings.format
  ) {
    throw new InputError(
      `${file} is not a table: it reads like running text, and starts ` +
        `"${rows[0].cells.join(delimiter).slice(0, 60)}". If it does have columns, set input.delimiter.`,
    );
  }
  const below = rows.filter(({ line }) => line > header.headerLine);
  const uneven = below.filter(
    ({ cells }) => cells.length > headers.length || headers.slice(cells.length).some(Boolean),
  );
  if (uneven.length > 1 && uneven.length >= below.length / 2 && settings.maxRejectedShare < 0.5 && !header.grouping) {
    throw new InputError(
      `${file} is not a table, or not as it was understood: split at ${JSON.stringify(delimiter)}, line ` +
        `${header.headerLine} has ${counted(headers.length, 'field')}, but line ${uneven[0].line} has ` +
        `${uneven[0].cells.length}, and many others differ too. If it is one, set input.delimiter or input.headerLine.`,
    );
  }
  const newline = /\r\n[^\n]*$/.test(head.slice(-1000)) ? '\r\n' : '\n';
  return { layout: { format: 'csv', ...text, ...header, delimiter, newline }, headers };
}

function mayBeAligned(
  best: { rows: EarlyRow[]; delimiter: string; fit: number },
  { format }: InputSettings,
  chosen?: string,
): boolean {
  const { rows, delimiter, fit } = best;
  if (format) return format === 'aligned';
  if (chosen)
    return chosen === ' ' && rows.filter(({ cells }) => cells.length !== rows[0].cells.length).length > rows.length / 5;
  // Commas that all stand within numbers part nothing.
  const lines = rows.map(({ cells }) => cells.join(delimiter));
  const inNumbers = delimiter === ',' && lines.every((line) => !/(?<!\d),|,(?!\d)/.test(line));
  return fit === 0 || (inNumbers && lines.some((line) => /\S {2}/.test(line)));
}

function earlyRows(head: string, delimiter: string, headerLine = 0): EarlyRow[] {
  const reader = new RecordReader(delimiter);
  const rows: EarlyRow[] = [];
  for (let at = 0, line = 1; at < head.length && rows.length < EARLY_ROWS; ) {
    const record = reader.read(head, at, false);
    if (!record) break;
    const { fields, lines, end } = record;
    if (line >= headerLine && !fields.every(isBlank)) rows.push({ cells: fields, line, lines });
    [at, line] = [end, line + lines];
  }
  return rows;
}

/** How well a delimiter fits: it gives most rows one width, the first of them a row of names, and leaves no quotes. */
function fitOf(rows: readonly EarlyRow[]): number {
  const width = commonest(rows.map(({ cells }) => cells.length).filter((count) => count > 1));
  const even = rows.filter(({ cells }) => cells.length === width);
  if (even.length === 0) return 0;
  // Every row may end in a delimiter that the header lacks.
  const isOneShort = ({ cells }: EarlyRow): boolean => cells.length > 1 && cells.length === width - 1;
  const header = rows.find((row) => row === even[0] || isOneShort(row)) ?? even[0];
  const named = header.cells.filter((cell) => /^\D*$|^\s*\p{L}/u.test(cell)).length >= header.cells.length / 2;
  // One column, whose values have this character in them.
  if (rows[0].cells.length === 1 && (even.length < rows.length / 4 || (!named && width === 2))) return 0;

  const clean = even.filter(({ cells }) => !cells.some((cell) => /^"|"$/.test(cell))).length;
  const share = (even.length + clean) / (2 * rows.length);
  return share * (named ? 1 : 0.6) * (1 - 0.2 / width);
}
