/** Bytes are read and written up to 64 at a time, so this many must follow the last that counts. */
export const SLACK = 128;

/** For hashes: in a product with this, every bit of the other number has a say in the highest bits. */
export const ODD: u64 = (0x9e3779b9 << 32) | 0x7f4a7c15;

/**
 * The bytes to which a full list moves. Nothing is freed, so long steps leave least behind, and room that is never
 * written takes no real memory. But all must fit in 3 GiB.
 */
function roomAfter(bytes: i32): i32 {
  return bytes < 1 << 23 ? 6 * bytes : 2 * bytes;
}

/** A list of bytes that grows. */
export class Bytes {
  start: usize = 0;
  length: i32 = 0;
  private capacity: i32 = 0;

  get end(): usize {
    return this.start + this.length;
  }

  /** Makes room for `count` more bytes, and returns where they go. The caller adds to `length`. */
  reserve(count: i32): usize {
    if (this.length + count + SLACK > this.capacity) this.grow(this.length + count + SLACK);
    return this.end;
  }

  add<T>(value: T): void {
    store<T>(this.reserve(sizeof<T>()), value);
    this.length += sizeof<T>();
  }

  addAll(start: usize, count: i32): void {
    memory.copy(this.reserve(count), start, count);
    this.length += count;
  }

  /** Seven bits in a byte, whose top bit says that more follow. */
  addVarint(value: u64): void {
    let rest = value;
    for (; rest >= 128; rest >>= 7) this.add<u8>(u8(rest | 128));
    this.add<u8>(u8(rest));
  }

  private grow(capacity: i32): void {
    this.capacity = max(capacity, roomAfter(this.capacity));
    const start = heap.alloc(this.capacity);
    memory.copy(start, this.start, this.length);
    this.start = start;
  }
}

/** The array itself if it has `length` items, or else a longer copy, whose further items may be anything. */
export function grownTo<T>(items: StaticArray<T>, length: i32): StaticArray<T> {
  if (items.length >= length) return items;
  const bytes = max(sizeof<T>() * length, roomAfter(sizeof<T>() * items.length));
  const longer = changetype<StaticArray<T>>(__new(bytes, idof<StaticArray<T>>()));
  memory.copy(changetype<usize>(longer), changetype<usize>(items), items.length * sizeof<T>());
  return longer;
}

/** Quicker than `memory.copy` for a few bytes. It also overwrites up to 16 after them. */
export function copyFew(to: usize, from: usize, count: i32): void {
  v128.store(to, v128.load(from));
  for (let at = 16; at < count; at += 16) v128.store(to + at, v128.load(from + at));
}
