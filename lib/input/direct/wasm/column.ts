import { Bytes, copyFew, grownTo } from './bytes';

/** How a column is stored. kernel.ts has the same numbers. */
export enum Type {
  Boolean,
  Integer,
  Bigint,
  Timestamp,
  Double,
  Varchar,
}

/** The code of NULL. */
export const NO_VALUE = 0;

/** A column of a batch: a list of values, counted from 1, and for each row the code of its value. */
export class Column {
  codes: StaticArray<i32> = new StaticArray<i32>(0);
  count: i32 = 0;
  /** By code, the value's bits. Those of a text are its place in `texts`. */
  values: StaticArray<u64> = new StaticArray<u64>(16);
  /** Each as Parquet has it: its length in four bytes, and then its UTF-8. */
  readonly texts: Bytes = new Bytes();

  constructor(
    readonly name: Bytes,
    readonly type: Type,
  ) {}

  /** Returns its code. */
  addValue(bits: u64): i32 {
    const code = ++this.count;
    if (code >= this.values.length) this.values = grownTo(this.values, code + 1);
    this.values[code] = bits;
    return code;
  }

  addText(start: usize, length: i32): i32 {
    const texts = this.texts;
    const place = texts.length;
    const to = texts.reserve(4 + length);
    store<i32>(to, length);
    copyFew(to + 4, start, length);
    texts.length = place + 4 + length;
    return this.addValue(place);
  }

  forgetValues(): void {
    this.count = 0;
    this.texts.length = 0;
  }

  /** Whether a batch of so many rows has each value twice or more, on average. */
  repeats(rows: i32): bool {
    return 2 * this.count <= rows;
  }
}
