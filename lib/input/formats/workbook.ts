import { InputError } from '../../core/errors.js';
import type { InputSettings } from '../../core/recipe/input-schema.js';
import type { Run } from '../../core/run/run.js';
import { quoted } from '../../core/wording.js';
import { localPathOf, storedKey } from './bytes.js';
import { csvLine } from './csv-records.js';
import { type DataFile, type Format, type Source, STORED_NUMBER, type WorkbookLayout } from './format.js';
import { GroupedRows, withGrouping } from './groups.js';
import { EARLY_ROWS, type EarlyRow, findHeader, isBlank, repeatsHeader } from './header.js';
import { RowsAbove } from './rows-above.js';
import { type SheetRow, sheetListener } from './sheet-rows.js';
import { Spool } from './spool.js';
import { footerReason } from './totals.js';
import { readParts, type WorkbookParts } from './workbook-parts.js';
import { chooseTable, type FilledSheet, type SheetTable, tablesAmong } from './workbook-tables.js';
import { ZippedXml } from './zipped-xml.js';

// A sheet's XML takes about this many times the bytes of the same cells in CSV.
const XML_OVERHEAD = 4;
const MOST_FOOTER_ROWS = 10;

type Sheet = FilledSheet & Pick<Source, 'weight'>;

async function withWorkbook<Output>(
  run: Run,
  file: DataFile,
  job: (zip: ZippedXml, parts: WorkbookParts) => Promise<Output>,
): Promise<Output> {
  const zip = await ZippedXml.open(file.key, await localPathOf(run, file));
  try {
    return await job(zip, await readParts(file.key, zip));
  } finally {
    zip.close();
  }
}

/** The tables in a workbook's visible sheets, without its cover. The `sheets` of each are a value for `input.sheet`. */
export function workbookTables(run: Run, file: DataFile): Promise<Pick<SheetTable, 'sheets' | 'headers'>[]> {
  return withWorkbook(run, file, async (zip, parts) => {
    const tables = tablesAmong(await filledSheets(zip, parts, sheetsNamed(file, parts, undefined)), []);
    return tables.flatMap(({ sheets, headers, isCover }) =>
      isCover || headers.length === 0 ? [] : { sheets, headers },
    );
  });
}

/** A source for each sheet that is read. */
export function describeWorkbook(
  run: Run,
  file: DataFile,
  { sheet: wanted, headerLine, totalsLine }: InputSettings,
  names: readonly string[],
): Promise<Source<WorkbookLayout>[]> {
  return withWorkbook(run, file, async (zip, parts) => {
    const filled = await filledSheets(zip, parts, sheetsNamed(file, parts, wanted), headerLine);
    const chosen =
      wanted === undefined && filled.length > 0 ? chooseSheets(run, file, filled, names, headerLine) : filled;
    return chosen.map(({ name, rows, weight }) => {
      const sheet = chosen.length > 1 ? { ...file, key: `${file.key}/${name}`, partOf: storedKey(file) } : file;
      const found = findHeader(sheet.key, rows, names, headerLine);
      const { headers, ...header } = totalsLine === false ? found : withGrouping(found, rows, names);
      return { ...sheet, layout: { format: 'xlsx', sheet: name, ...header }, headers, weight };
    });
  });
}

function chooseSheets(
  run: Run,
  { key }: DataFile,
  filled: Sheet[],
  names: readonly string[],
  headerLine?: number,
): Sheet[] {
  const tables = tablesAmong(filled, names, headerLine);
  const { sheets } = chooseTable(tables, names);
  const others = tables.flatMap((table) => (table.sheets === sheets || table.isCover ? [] : table.sheets));
  const notRead = others.length > 0 ? `, not ${quoted(others)}` : '';
  if (sheets.length > 1) {
    const joined = `The sheets ${quoted(sheets)} of ${key} were read as one table`;
    run.warn('other-sheets', `${joined}${notRead}. input.sheet chooses.`);
  } else if (notRead) {
    run.warn('other-sheets', `Only the sheet "${sheets[0]}" of ${key} was read${notRead}. input.sheet chooses.`);
  }
  return filled.filter(({ name }) => sheets.includes(name));
}

/** Without names, those that are visible. */
function sheetsNamed(
  { key }: DataFile,
  { sheets }: WorkbookParts,
  wanted: InputSettings['sheet'],
): WorkbookParts['sheets'] {
  if (wanted === undefined) return sheets.filter(({ hidden }) => !hidden);
  const named = [wanted].flat().map((one) => {
    const sheet = sheets.find(({ name }) => name.trim().toLowerCase() === String(one).trim().toLowerCase());
    if (sheet) return sheet;
    const present = quoted(sheets);
    throw new InputError(`${key} has no sheet "${one}". Set input.sheet to one of ${present}.`);
  });
  return [...new Set(named)];
}

async function filledSheets(
  zip: ZippedXml,
  parts: WorkbookParts,
  sheets: WorkbookParts['sheets'],
  headerLine?: number,
): Promise<Sheet[]> {
  const filled: Sheet[] = [];
  for (const { name, part } of sheets) {
    const rows = await earlyRows(zip, parts, part, headerLine);
    if (rows.length > 0) filled.push({ name, rows, weight: (zip.sizeOf(part) ?? 0) / XML_OVERHEAD });
  }
  return filled;
}

/** A sheet's first rows, padded with blank cells to the width of the widest. */
async function earlyRows(zip: ZippedXml, parts: WorkbookParts, part: string, fromLine = 0): Promise<EarlyRow[]> {
  const rows: SheetRow[] = [];
  const collect = (row: SheetRow): unknown => row.line >= fromLine && row.cells.length > 0 && rows.push(row);
  await zip.read(
    part,
    sheetListener(parts, collect, () => rows.length >= EARLY_ROWS),
  );
  const length = Math.max(0, ...rows.map(({ cells }) => cells.length));
  return rows.map(({ cells, line }) => ({
    cells: Array.from({ length }, (_, i) => shown(cells[i] ?? '')),
    line,
    lines: 1,
  }));
}

function shown(cell: string): string {
  return cell.replace(STORED_NUMBER, '');
}

export const workbook: Format<WorkbookLayout> = {
  stage: (run, source, _range, { settings, mostRows }) =>
    withWorkbook(run, source, async (zip, parts) => {
      const { layout, headers } = source;
      const path = run.scratchFile('csv');
      const spool = new Spool(path, headers.length);
      let lines = layout.linesBeforeRows;
      const above = new RowsAbove();
      const groups = layout.grouping && new GroupedRows(layout.grouping);
      const width = layout.grouping?.width ?? headers.length;
      /** `end` is given for the last few rows. */
      const take = ({ cells, line, uncalculated }: SheetRow, end?: { isLast: boolean }): void => {
        const texts = Array.from(cells, (cell) => shown(cell ?? ''));
        if (groups && (texts.every(isBlank) || groups.passesOver(texts))) return;
        const place = end && settings.totalsLine !== false && { ...end, width, afterBlankRow: line > lines + 1, above };
        const reason =
          (place && footerReason(texts, place)) ||
          (uncalculated && 'has a formula without a saved value (open the workbook in Excel, and save it again)') ||
          (cells.length > width && 'has a value to the right of the table') ||
          (repeatsHeader(cells, headers.slice(0, width)) && 'repeats the header');
        if (reason) spool.reject(line, reason, csvLine(texts, ','));
        else {
          spool.add(groups?.completed(cells) ?? cells, line);
          above.add(texts);
        }
        lines = line;
      };

      // The last rows wait until it is known that they are the last.
      const waiting: SheetRow[] = [];
      const onRow = (row: SheetRow): void => {
        if (row.line > layout.linesBeforeRows) waiting.push(row);
        for (const earlier of waiting.splice(0, waiting.length - MOST_FOOTER_ROWS)) take(earlier);
      };
      const part = parts.sheets.find(({ name }) => name === layout.sheet)?.part ?? '';
      await zip.read(
        part,
        sheetListener(parts, onRow, () => spool.rows >= mostRows),
      );
      const complete = spool.rows < mostRows;
      const lastWide = waiting.findLastIndex(({ cells }) => headers.length === 1 || cells.filter(Boolean).length > 1);
      for (const [position, row] of waiting.entries())
        take(row, complete ? { isLast: position >= lastWide } : undefined);
      return { ...spool.finish(), path, inPlace: false, lines, complete };
    }),
};
