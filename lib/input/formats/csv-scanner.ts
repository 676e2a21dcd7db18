import { isAscii, isUtf8 } from 'node:buffer';
import { counted } from '../../core/wording.js';
import { type CsvRecord, escapeRegExp, RecordReader } from './csv-records.js';
import { BYTE_ORDER_MARK, decode, NOT_UTF8 } from './encoding.js';
import type { CsvLayout, Shortcut, Source } from './format.js';
import { GroupedRows } from './groups.js';
import { FOOTER_BYTES, isBlank, repeatsHeader } from './header.js';
import { expectWestern } from './likely-encoding.js';
import { RowsAbove } from './rows-above.js';
import type { Spool } from './spool.js';
import { footerReason } from './totals.js';

// With more, a pattern for each field would take too long to compile.
const MOST_DISTINCT_FIELDS = 50;
const END_OF_FILE = '\x1A';

/** What follows a block: more of the range, the next range, or nothing. */
type Beyond = 'block' | 'range' | 'nothing';

/**
 * Decides where the rows of a CSV file are, and leaves their fields to DuckDB. A regular row (the right number of
 * fields, proper quotes, one line) costs one regular expression and is copied. Any other is rewritten or rejected.
 */
export class CsvScanner {
  /** Lines so far, and the bytes in them. */
  lines = 0;
  bytes = 0;
  /** Whether a line was passed over that DuckDB, reading the file itself, might treat otherwise. */
  passedOver = false;
  assumedEncoding = false;
  ascii = true;
  /** The fields that have been seen to start or end in anything but visible ASCII. The others need no trimming. */
  readonly padded = new Set<number>();
  private lastBlankLine = 0;
  private readonly above = new RowsAbove();
  private readonly groups: GroupedRows | undefined;
  private rest: Buffer = Buffer.alloc(0);
  private regularRow: RegExp;
  private readonly reader: RecordReader;
  private readonly fewestFields: number;

  constructor(
    private readonly source: Source<CsvLayout>,
    private readonly spool: Spool,
    private readonly options: {
      startsFile: boolean;
      findsTotals: boolean;
      keepsGarbled?: boolean;
      mostRows: number;
      shortcut?: Shortcut;
    },
  ) {
    this.regularRow = regularRowOf(source, this.padded);
    this.groups = source.layout.grouping && new GroupedRows(source.layout.grouping);
    this.fewestFields = source.headers.findLastIndex((header) => header !== '') + 1;
    this.reader = new RecordReader(source.layout.delimiter, (fields) => this.isWidth(fields));
  }

  /** Whether the last block ended within a record. */
  get unfinished(): boolean {
    return this.rest.length > 0;
  }

  /** Scans whole lines. `endsFile` says that the last row of the file is, or may be, among them. */
  scan(lines: Buffer, beyond: Beyond, endsFile: boolean): void {
    const block = this.unfinished ? Buffer.concat([this.rest, lines]) : lines;
    this.ascii &&= isAscii(block);
    const valid = this.ascii || isUtf8(block);
    // Rows near the end are parsed one by one, to recognise a totals line.
    const footer = endsFile && this.options.findsTotals ? block.length - FOOTER_BYTES : block.length;
    const start = this.skipToRows(block);
    if (start > 0 && !(valid && isPlainHeader(block.toString('latin1', 0, start), this.source.layout)))
      this.passedOver = true;
    let at = this.takeShortcut(block, start, footer, valid);
    const text = at < block.length ? block.toString('latin1') : '';
    while (at < text.length && this.spool.rows < this.options.mostRows) {
      const end = this.copyRegularRows(block, text, at, footer, valid);
      if (end > at) at = end;
      else {
        if (beyond === 'block' && at >= footer) break;
        const record = this.reader.read(text, at, beyond !== 'nothing');
        if (!record) break;
        this.take(block, text, at, record, at >= footer);
        at = record.end;
      }
    }
    this.bytes += at;
    this.rest = Buffer.from(block.subarray(at));
  }

  private skipToRows(block: Buffer): number {
    if (!this.options.startsFile || (this.bytes > 0 && this.lines >= this.source.layout.linesBeforeRows)) return 0;
    const text = block.toString('latin1');
    const line = /[^\r\n]*(?:\r*\n|\r|$)/y;
    line.lastIndex = this.bytes === 0 && text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
    for (; this.lines < this.source.layout.linesBeforeRows && line.lastIndex < text.length; this.lines++)
      line.test(text);
    return line.lastIndex;
  }

  private takeShortcut(block: Buffer, start: number, limit: number, valid: boolean): number {
    const { shortcut } = this.options;
    if (!shortcut || !valid || this.spool.rows > 0) return start;
    const { end, rows } = shortcut.take(block, start, limit);
    this.lines += rows;
    return end;
  }

  private copyRegularRows(block: Buffer, text: string, start: number, limit: number, valid: boolean): number {
    if (this.groups) return start;
    const taken = this.takeShortcut(block, start, limit, valid);
    if (taken > start) return taken;
    const { regularRow } = this;
    const rowsLeft = this.options.mostRows - this.spool.rows;
    let [end, rows] = [start, 0];
    regularRow.lastIndex = start;
    while (end < limit && rows < rowsLeft && regularRow.test(text)) {
      if (!valid && !isUtf8(block.subarray(end, regularRow.lastIndex))) break;
      end = regularRow.lastIndex;
      rows++;
    }
    if (rows > 0) this.spool.copy(block.subarray(start, end), rows, this.lines + 1);
    this.lines += rows;
    return end;
  }

  private take(block: Buffer, text: string, start: number, record: CsvRecord, isNearEnd: boolean): void {
    const { key, layout } = this.source;
    const valid = isUtf8(block.subarray(start, record.end));
    const encoding = this.options.keepsGarbled ? undefined : layout.encoding;
    const cells = record.fields.map((field) => decode(field, encoding) ?? '\uFFFD');
    const line = this.lines + 1;
    if (cells.every((cell) => isBlank(cell) || cell === END_OF_FILE) || this.groups?.passesOver(cells)) {
      this.lastBlankLine = line;
      this.passedOver = true;
      this.lines += record.lines;
      return;
    }

    const garbled = !valid && encoding !== undefined;
    const footer = isNearEnd ? this.footerReason(cells, !this.hasRow(text, record.end)) : undefined;
    const reason = garbled ? NOT_UTF8 : (footer ?? this.faultOf(cells, record));
    if (reason) {
      const written =
        decode(text.slice(start, record.end), layout.encoding) ?? block.toString('utf8', start, record.end);
      this.spool.reject(line, reason, written.replace(/[\r\n]+$/, ''));
    } else {
      this.notePadding(cells);
      this.above.add(cells);
      if (this.copyRegularRows(block, text, start, start + 1, valid) > start) return;
      if (!valid && layout.encoding === undefined) {
        const foreign = record.fields.filter((field) => decode(field, 'utf-8') === undefined);
        expectWestern(key, Buffer.from(foreign.join(','), 'latin1'));
      }
      this.assumedEncoding ||= !valid;
      this.spool.add(this.groups?.completed(cells) ?? cells, line);
    }
    this.lines += record.lines;
  }

  private notePadding(cells: readonly string[]): void {
    const known = this.padded.size;
    for (const [field, cell] of cells.entries()) if (/^[^!-~]|[^!-~]$/.test(cell)) this.padded.add(field);
    if (this.padded.size === known) return;
    const { headers } = this.source;
    if (headers.length > MOST_DISTINCT_FIELDS) for (const field of headers.keys()) this.padded.add(field);
    this.regularRow = regularRowOf(this.source, this.padded);
  }

  private footerReason(cells: readonly string[], isLast: boolean): string | undefined {
    const afterBlankRow = this.lines > 0 && this.lastBlankLine === this.lines;
    return footerReason(cells, { width: this.source.headers.length, isLast, afterBlankRow, above: this.above });
  }

  private faultOf(cells: readonly string[], { strayQuote }: CsvRecord): string | undefined {
    const { headers } = this.source;
    if (!this.isWidth(cells.length)) {
      const fields = `${counted(cells.length, 'field')} where the header has ${this.fewestFields}`;
      return strayQuote ? `has a stray quote, and ${fields}` : `has ${fields}`;
    }
    if (strayQuote && cells.some((cell) => /^ *"[^"]*$/.test(cell))) return 'has a quote that is never closed';
    return repeatsHeader(cells, headers) ? 'repeats the header' : undefined;
  }

  private hasRow(text: string, start: number): boolean {
    for (let at = start; at < text.length; ) {
      const record = this.reader.read(text, at, false);
      if (!record) break;
      if (record.fields.filter((field) => !isBlank(field)).length > 1 && this.isWidth(record.fields.length))
        return true;
      at = record.end;
    }
    return false;
  }

  private isWidth(fields: number): boolean {
    return fields >= this.fewestFields && fields <= this.source.headers.length;
  }
}

function isPlainHeader(line: string, { delimiter, newline }: CsvLayout): boolean {
  const names = line.replace(BYTE_ORDER_MARK, '').replace(newline, '').split(delimiter);
  return names.every((name) => /^("?)[^"\r\n]*\1$/.test(name));
}

function regularRowOf({ layout, headers }: Source<CsvLayout>, padded: ReadonlySet<number>): RegExp {
  const delimiter = escapeRegExp(layout.delimiter);
  const [bare, quoted] = [`[^"${delimiter}\\r\\n]`, '[^"\\r\\n]*(?:""[^"\\r\\n]*)*'];
  const anyField = `(?:${bare}*|"${quoted}")`;
  const tidyField = `(?:[^"${delimiter}\\0- \\x7F-\\xFF]${bare}*(?<=[!-~])|"(?=[!-~])${quoted}(?<=[!-~])"|)`;
  const fields = headers.map((_, field) => (padded.has(field) ? anyField : tidyField));
  const row =
    headers.length > MOST_DISTINCT_FIELDS
      ? `(?:${fields[0]}${delimiter}){${headers.length - 1}}${fields[0]}`
      : fields.join(delimiter);
  const header = headers.slice(0, 2).map((name) => `[" ]*${escapeRegExp(Buffer.from(name).toString('latin1'))}[" ]*`);
  // These are parsed one by one: a row without visible ASCII, which may be blank, and what may be a repeated header.
  const suspect = `[${delimiter}"\\0-\\t\\v\\f\\x0E- \\x7F-\\xFF]*[\\r\\n]|${BYTE_ORDER_MARK}|${header.join(delimiter)}`;
  return new RegExp(`(?!${suspect})${row}${layout.newline}`, 'y');
}
