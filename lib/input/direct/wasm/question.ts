// DuckDB says which rule drops a row, and where the row goes. Each depends on a few columns, in which many rows are
// alike. So a question is put for only one row of each kind, in a Parquet file, and the answer holds for all of them.
import { grownTo, ODD } from './bytes';
import { Column, Type } from './column';
import { Numbers } from './numbers';
import { ParquetFile } from './parquet/parquet-file';

export const UNANSWERED = -1;
/** The number of its file, for the host. */
const QUESTION_FILE = -1;

export class Question {
  /** For the host to fill: the answer for each row in the file. */
  readonly replies: Numbers = new Numbers();
  private readonly file: ParquetFile = new ParquetFile(QUESTION_FILE);
  /** The columns of the file. */
  private readonly sent: Column[] = [];
  /** The rows that it is about, and for each a number that is the same only for rows that are alike. */
  private readonly rows: Numbers = new Numbers();
  private keys: StaticArray<u64> = new StaticArray<u64>(0);
  /** How many keys there can be. 0 where rows are not compared, and each is a kind of its own. */
  private keyCount: u64 = 0;
  /** For each of `rows`, the place of its kind in `examples`. */
  private readonly kinds: Numbers = new Numbers();
  private readonly examples: Numbers = new Numbers();
  private readonly slots: Numbers = new Numbers();
  private answers: StaticArray<i32> = new StaticArray<i32>(0);
  private batchRows: i32 = 0;

  /** Starts a question about the rows whose `answers` are `UNANSWERED`. Returns how many they are. */
  start(answers: StaticArray<i32>, batchRows: i32, comparesRows: bool): i32 {
    this.answers = answers;
    this.batchRows = batchRows;
    const rows = this.rows.refill(batchRows);
    let count = 0;
    for (let row = 0; row < batchRows; row++) if (answers[row] === UNANSWERED) rows[count++] = row;
    this.rows.count = count;
    this.keys = grownTo(this.keys, count);
    memory.fill(changetype<usize>(this.keys), 0, 8 * count);
    this.keyCount = u64(comparesRows);
    this.sent.length = 0;
    return count;
  }

  /** The answer depends on the column's values. */
  read(column: Column): void {
    this.sent.push(column);
    if (!column.repeats(this.batchRows)) this.keyCount = 0;
    this.addToKeys(column.codes, column.count);
  }

  /** The answer depends only on whether the column is NULL, so it is sent as a bit for each row. */
  test(column: Column): void {
    const standIn = new Column(column.name, Type.Boolean);
    standIn.codes = column.codes;
    standIn.values = column.values;
    this.sent.push(standIn);
    this.addToKeys(column.codes, 1);
  }

  /** Writes the file, and makes room in `replies`. */
  write(): void {
    this.findKinds();
    const examples = this.examples;
    this.file.openRowGroup(this.sent.length);
    for (let at = 0; at < this.sent.length; at++) {
      this.file.addChunk(this.sent[at], examples, this.sent[at].repeats(examples.count));
    }
    this.file.closeRowGroup(examples.count);
    this.file.finish(this.sent);
    this.replies.refill(examples.count);
  }

  /** Gives each row the reply for its kind. */
  takeReplies(): void {
    const answers = this.answers;
    const rows = this.rows.items;
    const kinds = this.kinds.items;
    const replies = this.replies.items;
    for (let at = 0, count = this.rows.count; at < count; at++) answers[rows[at]] = replies[kinds[at]];
  }

  /** Each code is one more digit of its row's key. Codes above `highest` count as that. */
  private addToKeys(codes: StaticArray<i32>, highest: i32): void {
    const base = u64(highest + 1);
    this.keyCount = this.keyCount > u64.MAX_VALUE / base ? 0 : this.keyCount * base;
    if (this.keyCount === 0) return;
    const keys = this.keys;
    const rows = this.rows.items;
    for (let at = 0, count = this.rows.count; at < count; at++) {
      keys[at] = keys[at] * base + u64(min(codes[rows[at]], highest));
    }
  }

  private findKinds(): void {
    const count = this.rows.count;
    const rows = this.rows.items;
    const keys = this.keys;
    const kinds = this.kinds.refill(count);
    const examples = this.examples.refill(count);
    if (this.keyCount === 0) {
      for (let at = 0; at < count; at++) kinds[at] = at;
      memory.copy(changetype<usize>(examples), changetype<usize>(rows), 4 * count);
      this.examples.count = count;
      return;
    }
    // A hash table of the first place in `rows` that has each key, counted from 1. At most half its slots are used.
    const bits = 33 - clz(i32(min<u64>(count, this.keyCount)));
    const slots = this.slots.refill(1 << bits);
    memory.fill(changetype<usize>(slots), 0, 4 << bits);
    let found = 0;
    for (let at = 0; at < count; at++) {
      let slot = i32((keys[at] * ODD) >> (64 - bits));
      while (slots[slot] !== 0 && keys[slots[slot] - 1] !== keys[at]) slot = (slot + 1) & ((1 << bits) - 1);
      if (slots[slot] === 0) {
        slots[slot] = at + 1;
        examples[found] = rows[at];
        kinds[at] = found++;
      } else kinds[at] = kinds[slots[slot] - 1];
    }
    this.examples.count = found;
  }
}
