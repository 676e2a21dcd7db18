import { found, wordBefore } from './cells.js';

const { view } = found;

/** In place of a code: the column has not had this cell yet. */
export const UNKNOWN = -2;

/** With more distinct cells than this, looking for repeats is not worth its time. */
const MOST_CELLS = 4096;
const SLOT_BITS = 13;
const SLOTS = 2 ** SLOT_BITS;

/** The codes of the cells that a column has had, by their bytes. */
export class KnownCells {
  /** A hash table of places in `entries`. */
  private readonly slots = new Int32Array(SLOTS);
  /** For each cell its code, its length and its bytes. */
  private entries = new Int32Array(64);
  private end = 1;
  private count = 0;
  private freeSlot = 0;

  get isFull(): boolean {
    return this.count === MOST_CELLS;
  }

  /** The cell must not be empty. */
  codeOf(start: number, end: number): number {
    const { slots, entries } = this;
    const length = (end - start) | 0;
    const last = (start + ((length - 1) & ~3)) | 0;
    const lastWord = wordBefore(last, end);
    let hash = lastWord;
    for (let at = start; at < last; at = (at + 4) | 0) hash = Math.imul(hash, 0x2c1b3c6d) ^ view.getInt32(at, true);

    for (let slot = Math.imul(hash, 0x9e3779b1) >>> (32 - SLOT_BITS); ; slot = (slot + 1) & (SLOTS - 1)) {
      const entry = slots[slot];
      if (entry === 0) {
        this.freeSlot = slot;
        return UNKNOWN;
      }
      if (entries[(entry + 1) | 0] !== length) continue;
      let at = start;
      let word = (entry + 2) | 0;
      for (; at < last && entries[word] === view.getInt32(at, true); at = (at + 4) | 0) word = (word + 1) | 0;
      if (at === last && entries[word] === lastWord) return entries[entry];
    }
  }

  forget(): void {
    this.slots.fill(0);
    this.end = 1;
    this.count = 0;
  }

  /** Adds the cell for which `codeOf` has just returned `UNKNOWN`. */
  remember(start: number, end: number, code: number): void {
    this.entries = grownTo(this.entries, this.end + 2 + end - start);
    this.slots[this.freeSlot] = this.end;
    this.entries[this.end++] = code;
    this.entries[this.end++] = end - start;
    for (let at = start; at < end; at += 4) this.entries[this.end++] = wordBefore(at, end);
    this.count++;
  }
}

export function grownTo(numbers: Int32Array<ArrayBuffer>, length: number): Int32Array<ArrayBuffer> {
  if (numbers.length >= length) return numbers;
  const larger = new Int32Array(Math.max(length, 4 * numbers.length));
  larger.set(numbers);
  return larger;
}
