import { grownTo } from './bytes';
import { contentOf, ends } from './cells';
import { Column, NO_VALUE, Type } from './column';
import { isMissing, isUsual, isYes } from './host';
import { KnownCells, UNKNOWN } from './known-cells';
import { endOfDigits, readNumber, readTimestamp, UNUSUAL } from './usual-values';

/** What a column's cells may be, as bits. kernel.ts has the same numbers. */
export enum Spelling {
  Id = 1,
  AnyCase = 2,
  DecimalPoint = 4,
  MarkedUtc = 8,
  /** The field has no header, and must have no values either. */
  Empty = 16,
}

/** In place of a code: the cell is not spelt in the usual way. */
const REFUSED = -2;
// Past a few distinct cells, a builder looks for repeats only if one row in 64 has been one. Of customers drawn at
// random that many repeat within 4,096 if a batch will have each about twice. Other values are quick to read again.
const DISTINCT_TEXTS_THAT_TELL = 4096;
const DISTINCT_VALUES_THAT_TELL = 100;
const MOST_DISTINCT_CELLS = 1 << 17;
const CAPITAL_A: u8 = 0x41;

/** Reads the cells of a column. One that it has had before costs only a look in a table. */
export class ColumnBuilder {
  private readonly known: KnownCells = new KnownCells();
  private remembers: bool = true;
  /** By first byte, a bit for each length that a word for "missing" has. */
  private readonly missingLengths: StaticArray<i32> = new StaticArray<i32>(256);

  constructor(
    readonly column: Column,
    private readonly id: i32,
    private readonly spelling: i32,
  ) {}

  addMissingWord(firstByte: i32, length: i32): void {
    this.missingLengths[firstByte] |= 1 << length;
  }

  /**
   * Adds a field of the `rows` that `findCells` has found. `gap` is the length of what stands between it and the cell
   * before. Returns how many of them in a row are spelt as usual.
   */
  addCells(field: i32, width: i32, gap: i32, rows: i32, firstRow: i32): i32 {
    const codes = grownTo(this.column.codes, firstRow + rows);
    this.column.codes = codes;
    const known = this.known;
    const telling = this.column.type === Type.Varchar ? DISTINCT_TEXTS_THAT_TELL : DISTINCT_VALUES_THAT_TELL;
    const seldomRepeats = known.count > telling && 64 * (firstRow - known.count) < firstRow;
    if (seldomRepeats || known.count > MOST_DISTINCT_CELLS) this.remembers = false;
    const remembers = this.remembers;
    const cellEnds = ends;
    for (let row = 0, cell = field; row < rows; row++, cell += width) {
      const start = usize(cellEnds[cell] + gap);
      const length = i32(usize(cellEnds[cell + 1]) - start);
      let code = length === 0 ? NO_VALUE : remembers ? known.codeOf(start, length) : UNKNOWN;
      if (code === UNKNOWN) {
        code = this.add(start, start + length);
        if (code === REFUSED) return row;
        if (remembers) known.remember(start, length, code);
      }
      codes[firstRow + row] = code;
    }
    return rows;
  }

  startBatch(): void {
    this.column.forgetValues();
    this.known.forget();
    this.remembers = true;
  }

  /** Returns the code of a cell that is new. */
  private add(cellStart: usize, cellEnd: usize): i32 {
    const content = contentOf(cellStart, cellEnd);
    const start = content.start;
    const end = content.end;
    if (start === end) return NO_VALUE;
    const mayBeMissing = this.missingLengths[load<u8>(start)] & (1 << i32(end - start));
    if (mayBeMissing && isMissing(this.id, start, end)) return NO_VALUE;
    if (this.column.type === Type.Varchar) return this.addText(start, end);
    const bits = this.read(start, end);
    return bits === UNUSUAL ? REFUSED : this.column.addValue(bits);
  }

  private read(start: usize, end: usize): u64 {
    const type = this.column.type;
    if (type === Type.Timestamp) return readTimestamp(start, end, this.allows(Spelling.MarkedUtc));
    if (type === Type.Boolean) return isUsual(this.id, start, end) ? u64(isYes(this.id, start, end)) : UNUSUAL;
    return readNumber(start, end, this.allows(Spelling.DecimalPoint), type === Type.Bigint);
  }

  private addText(start: usize, end: usize): i32 {
    if (this.allows(Spelling.Empty)) return REFUSED;
    // An id that a program took for a number, such as 17850.0 or ="007", starts with no letter and is not all digits.
    const mayBeAltered = this.allows(Spelling.Id) && load<u8>(start) < CAPITAL_A && endOfDigits(start, end) < end;
    if ((mayBeAltered || !isAscii(start, end)) && !isUsual(this.id, start, end)) return REFUSED;
    const column = this.column;
    const code = column.addText(start, i32(end - start));
    if (this.allows(Spelling.AnyCase)) toLowerCase(column.texts.end - (end - start), column.texts.end);
    return code;
  }

  private allows(spelling: Spelling): bool {
    return (this.spelling & spelling) !== 0;
  }
}

function isAscii(start: usize, end: usize): bool {
  for (let at = start; at < end; at += 16) {
    const topBits = i8x16.bitmask(v128.load(at));
    if (topBits !== 0) return at + ctz(topBits) >= end;
  }
  return true;
}

/** Only A to Z: the host refuses a text that has other capitals. */
function toLowerCase(start: usize, end: usize): void {
  for (let at = start; at < end; at++) store<u8>(at, load<u8>(at) | (u8(u32(load<u8>(at)) - CAPITAL_A < 26) << 5));
}
