import type { MissingWords } from '../values/reading.js';
import { findContent, found } from './cells.js';
import { grownTo, KnownCells, UNKNOWN } from './known-cells.js';
import { type CodedColumn, STORAGE, type StoredType, wordsOfText } from './parquet/coded-column.js';
import type { ValueReader } from './usual-values.js';

const { buffer, bytes, content, edges, view } = found;

/** In place of a code: the cell is not spelt in the usual way. */
const UNUSUAL = -1;

/** Collects the cells of a `CodedColumn`. While it has few distinct ones, each is read only once. */
export class ColumnBuilder {
  private codes = new Int32Array(0);
  private count = 0;
  private words = new Int32Array(64);
  private starts = new Int32Array(64);
  private readonly known = new KnownCells();
  private readonly wordsPerValue: number;
  /** By first byte, a bit for each length that a word for "missing" has. */
  private readonly missingLengths = new Int32Array(256);

  constructor(
    private readonly name: string,
    private readonly type: StoredType,
    private readonly read: ValueReader,
    private readonly missing: MissingWords,
    private readonly lowerCase = false,
  ) {
    this.wordsPerValue = STORAGE[type].words;
    for (const word of missing.words.flatMap((word) => [word, word.toUpperCase()])) {
      const spelt = Buffer.from(word);
      if (spelt.length > 0) this.missingLengths[spelt[0]] |= 1 << spelt.length;
    }
  }

  /** Adds a field of the `rows` that `findCells` has found. Returns how many of them in a row are spelt as usual. */
  addCells(field: number, width: number, rows: number, firstRow: number): number {
    this.codes = grownTo(this.codes, firstRow + rows);
    const { codes, known } = this;
    const remembers = !known.isFull;
    for (let row = 0, edge = field; row < rows; row++, edge = (edge + width + 1) | 0) {
      const start = (edges[edge] + 1) | 0;
      const end = edges[(edge + 1) | 0];
      let code = start === end ? 0 : UNKNOWN;
      if (code === UNKNOWN && remembers) code = known.codeOf(start, end);
      if (code === UNKNOWN) {
        code = this.add(start, end);
        if (code === UNUSUAL) return row;
        if (!known.isFull) known.remember(start, end, code);
      }
      codes[(firstRow + row) | 0] = code;
    }
    return rows;
  }

  hasValue(row: number): boolean {
    return this.codes[row] !== 0;
  }

  /** Whether a cell with this text is sure to be unusual. */
  refuses(text: string): boolean {
    return this.type !== 'VARCHAR' && this.type !== 'BOOLEAN' && /^\p{L}/u.test(text) && !this.isMissing(text);
  }

  /** Returns the column so far, which is valid until the next cell is added, and starts an empty one. */
  take(): CodedColumn {
    const { name, type, codes, count, words, starts } = this;
    this.count = 0;
    this.known.forget();
    return { name, type, codes, count, words, starts: type === 'VARCHAR' ? starts : undefined };
  }

  private add(cellStart: number, cellEnd: number): number {
    findContent(cellStart, cellEnd);
    const start = content[0];
    const end = content[1];
    const mayBeMissing = this.missingLengths[bytes[start]] & (1 << (end - start));
    if (start === end || (mayBeMissing && this.isMissing(buffer.toString('utf8', start, end)))) return 0;
    const code = this.count + 1;
    const at = code * this.wordsPerValue;
    if (at + 2 > this.words.length) this.words = grownTo(this.words, at + 2);
    if (!this.read(start, end, this.words, at)) return UNUSUAL;
    if (this.wordsPerValue === 0) this.addText(code, start, end);
    this.count = code;
    return code;
  }

  private isMissing(text: string): boolean {
    const { words, anyCase, except } = this.missing;
    return words.includes(anyCase ? text.toLowerCase() : text) && !except?.includes(text);
  }

  private addText(code: number, start: number, end: number): void {
    let word = this.starts[code];
    const next = word + wordsOfText(end - start);
    if (next > this.words.length) this.words = grownTo(this.words, next);
    if (code + 2 > this.starts.length) this.starts = grownTo(this.starts, code + 2);
    const { words } = this;
    this.starts[code + 1] = next;
    words[word] = end - start;
    for (let at = start; at < end; at += 4) words[++word] = view.getInt32(at, true);
    if (this.lowerCase) for (let at = this.starts[code] + 1; at < next; at++) words[at] = inLowerCase(words[at]);
  }
}

/** Four bytes, with A to Z made a to z. */
function inLowerCase(word: number): number {
  const ascii = word & 0x7f7f7f7f;
  // The first sum sets the top bit of each byte from A up, and the second that of each beyond Z.
  const capitals = ((ascii + 0x3f3f3f3f) ^ (ascii + 0x25252525)) & ~word & 0x80808080;
  return word | (capitals >>> 2);
}
