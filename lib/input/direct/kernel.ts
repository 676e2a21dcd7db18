import { Kernel } from '../../core/kernel.js';

/** A column in the kernel's memory. */
type Column = number & { readonly of: 'column' };

/** The exports of wasm/index.ts, in the order of their use. A builder is a number from 0, which `addBuilder` gives. */
export interface CsvExports {
  /** Where to put the text that the next call is about. */
  roomForText(bytes: number): number;
  /** The text is its name. The last three that are stored are `SLICE`, `SLICE_ROW` and `DROPPED`. */
  addColumn(type: number, isStored: boolean): Column;
  /** Gives the text the column's next code. */
  addText(column: Column): void;
  addBuilder(column: Column, spelling: number): number;
  addMissingWord(builder: number, firstByte: number, bytes: number): void;
  startFiles(partitions: number, slice: number): void;
  /** Also forgets the later fields. */
  setField(field: number, builder: number): void;

  blockAddress(): number;
  mostBlockBytes(): number;
  /** Adds to the batch the lines of the block that start from `start` and before `limit`, while they are usual. */
  takeRows(start: number, limit: number, delimiter: number, hasReturn: boolean): number;
  /** Where in the block the last of those lines has its line end. */
  endOfRows(rows: number): number;

  /** Each row of the batch now needs an outcome and a partition. */
  endBatch(): void;
  /** Returns how many rows still need the one or the other. */
  startQuestion(isOfPartitions: boolean, comparesRows: boolean): number;
  addToQuestion(builder: number, isRead: boolean): void;
  /** Writes `QUESTION_FILE`. */
  writeQuestion(): void;
  /** Where to put a 32-bit integer for each row of that file. */
  repliesAddress(): number;
  takeReplies(): void;
  writeBatch(): void;
  finishFiles(): void;
}

// The kernel's own numbers.
export const TYPE = { BOOLEAN: 0, INTEGER: 1, BIGINT: 2, TIMESTAMP: 3, DOUBLE: 4, VARCHAR: 5 };
export const SPELLING = { id: 1, anyCase: 2, decimalPoint: 4, markedUtc: 8, empty: 16 };
export const QUESTION_FILE = -1;
export const UNANSWERED = -1;
/** The outcome of a row that no rule drops. The rules count on from it. */
export const KEPT = 1;

/** Judges the few cells of a column that the kernel cannot. */
export interface CellJudge {
  isMissing(text: string): boolean;
  isUsual(text: string): boolean;
  isYes(text: string): boolean;
}

/** The kernel, with the copying of bytes and texts to and from it. */
export class CsvKernel {
  readonly exports: CsvExports;
  private readonly kernel: Kernel<CsvExports>;
  /** By builder. */
  private readonly judges: CellJudge[] = [];
  /** The start of its memory, which has the block. */
  private readonly memory: Buffer;
  private loaded: Buffer | undefined;

  /** `append` gets the bytes of a partition's file or of `QUESTION_FILE`, which are valid only during the call. */
  constructor(append: (file: number, bytes: Uint8Array) => void) {
    const text = (start: number, end: number): string => this.memory.toString('utf8', start, end);
    this.kernel = new Kernel<CsvExports>('csv', {
      isMissing: (builder: number, start: number, end: number) => this.judges[builder].isMissing(text(start, end)),
      isUsual: (builder: number, start: number, end: number) => this.judges[builder].isUsual(text(start, end)),
      isYes: (builder: number, start: number, end: number) => this.judges[builder].isYes(text(start, end)),
      numberOf: (start: number, end: number) => Number(text(start, end)),
      append: (file: number, start: number, end: number) =>
        append(file, this.kernel.view(Uint8Array, start, (end - start) >>> 0)),
    });
    this.exports = this.kernel.exports;
    this.memory = Buffer.from(this.kernel.view(Uint8Array, 0, 0).buffer);
  }

  addColumn(name: string, type: keyof typeof TYPE, { isStored = true, texts = [] as string[] } = {}): Column {
    this.give(name);
    const column = this.exports.addColumn(TYPE[type], isStored);
    for (const text of texts) {
      this.give(text);
      this.exports.addText(column);
    }
    return column;
  }

  /** The judge is asked whether a cell is missing only if it has the first byte and length of one of `missingWords`. */
  addBuilder(column: Column, spelling: number, judge: CellJudge, missingWords: readonly string[]): number {
    const builder = this.exports.addBuilder(column, spelling);
    this.judges[builder] = judge;
    for (const word of missingWords.map((text) => Buffer.from(text))) {
      if (word.length > 0) this.exports.addMissingWord(builder, word[0], word.length);
    }
    return builder;
  }

  /** False if the block is too long. */
  load(block: Buffer, newline: string): boolean {
    if (block === this.loaded) return true;
    if (block.length + newline.length > this.exports.mostBlockBytes()) return false;
    const start = this.exports.blockAddress();
    // `copy` and `set` go byte by byte into shared memory. The last line of a file may lack its end.
    this.memory.fill(block, start, start + block.length).write(newline, start + block.length);
    this.loaded = block;
    return true;
  }

  reply(answers: Float64Array): void {
    this.kernel.view(Int32Array, this.exports.repliesAddress(), answers.length).set(answers);
    this.exports.takeReplies();
  }

  close(): void {
    this.kernel.close();
  }

  private give(text: string): void {
    const bytes = Buffer.from(text);
    this.kernel.view(Uint8Array, this.exports.roomForText(bytes.length), bytes.length).set(bytes);
  }
}
