import { Bytes, ODD } from './bytes';

/** In place of a code: the column has not had this cell yet. */
export const UNKNOWN = -1;

const KEY_BYTES = 16;
/** Read from `KEY_BYTES - length` on, it has `length` bytes of ones, and then zeros. */
const MASKS = memory.data<i32>([-1, -1, -1, -1, 0, 0, 0, 0]);
/** A table is at most half full. A small one is far emptier, so that a cell is nearly always in its first slot. */
const FEW_SLOTS = 256;

@unmanaged
class Slot {
  /** See `keyOf`. All zero in a free slot. */
  key!: v128;
  code: i32 = 0;
  /** Of a long cell: where its bytes are in `longCells`. */
  place: i32 = 0;
}

const SLOT_BYTES: usize = 32;

/** The codes of the cells that a column has had, in a hash table. */
export class KnownCells {
  count: i32 = 0;
  private slots: usize = 0;
  /** The table has 2 to the power of this many slots. */
  private bits: i32 = 0;
  private readonly longCells: Bytes = new Bytes();

  constructor() {
    this.resize(4);
  }

  /** The cell must not be empty. */
  @inline
  codeOf(start: usize, length: i32): i32 {
    const key = keyOf(start, length);
    for (let slot = this.firstSlot(key); v128.any_true(slot.key); slot = this.slotAfter(slot)) {
      if (v128.any_true(v128.xor(slot.key, key))) continue;
      if (length <= KEY_BYTES || areEqual(this.longCells.start + slot.place, start, length)) return slot.code;
    }
    return UNKNOWN;
  }

  remember(start: usize, length: i32, code: i32): void {
    const size = 1 << this.bits;
    if (++this.count * (size < FEW_SLOTS ? 16 : 2) > size) this.resize(this.bits + 1);
    this.put(keyOf(start, length), code, this.longCells.length);
    if (length > KEY_BYTES) this.longCells.addAll(start, length);
  }

  forget(): void {
    memory.fill(this.slots, 0, SLOT_BYTES << this.bits);
    this.longCells.length = 0;
    this.count = 0;
  }

  private put(key: v128, code: i32, place: i32): void {
    let slot = this.firstSlot(key);
    while (v128.any_true(slot.key)) slot = this.slotAfter(slot);
    slot.key = key;
    slot.code = code;
    slot.place = place;
  }

  private resize(bits: i32): void {
    const before = this.slots;
    const end: usize = before === 0 ? 0 : before + (SLOT_BYTES << this.bits);
    this.bits = bits;
    this.slots = heap.alloc(SLOT_BYTES << bits);
    memory.fill(this.slots, 0, SLOT_BYTES << bits);
    for (let at = before; at < end; at += SLOT_BYTES) {
      const slot = changetype<Slot>(at);
      if (v128.any_true(slot.key)) this.put(slot.key, slot.code, slot.place);
    }
  }

  private firstSlot(key: v128): Slot {
    const hash = mixed(i64x2.extract_lane(key, 0), i64x2.extract_lane(key, 1)) * ODD;
    return changetype<Slot>(this.slots + SLOT_BYTES * usize(hash >> (64 - this.bits)));
  }

  private slotAfter(slot: Slot): Slot {
    const next = changetype<usize>(slot) + SLOT_BYTES - this.slots;
    return changetype<Slot>(this.slots + (next & ((SLOT_BYTES << this.bits) - 1)));
  }
}

/**
 * A short cell is its own key, padded with zeros, which no cell has. That of a long one is a hash and minus its length,
 * whose last byte is no UTF-8.
 */
function keyOf(start: usize, length: i32): v128 {
  if (length > KEY_BYTES) return i64x2(hashOf(start, length), -i64(length));
  return v128.and(v128.load(start), v128.load(MASKS + KEY_BYTES - length));
}

function hashOf(start: usize, length: i32): u64 {
  let hash = load<u64>(start + length - 8);
  for (let at = 0; at < length - 8; at += 8) hash = mixed(hash, load<u64>(start + at));
  return hash;
}

function mixed(hash: u64, word: u64): u64 {
  return rotl(hash * ODD, 32) ^ word;
}

/** Of at least eight bytes. */
function areEqual(first: usize, second: usize, length: i32): bool {
  let differences = load<u64>(first + length - 8) ^ load<u64>(second + length - 8);
  for (let at = 0; at < length - 8; at += 8) differences |= load<u64>(first + at) ^ load<u64>(second + at);
  return differences === 0;
}
