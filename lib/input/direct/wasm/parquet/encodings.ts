// The ways in which a page spells its values. Each function adds to the page's `body`.
import { Bytes, copyFew } from '../bytes';
import { Column, NO_VALUE, Type } from '../column';
import { Numbers } from '../numbers';

/** Which of the `rows` have a value, after the length of that: one run if all or none do, else a bit for each. */
export function addLevels(body: Bytes, column: Column, rows: Numbers, withValue: i32): void {
  const start = body.length;
  body.add<i32>(0);
  if (withValue === rows.count || withValue === 0) {
    body.addVarint(2 * rows.count);
    body.add<u8>(u8(withValue > 0));
  } else {
    body.addVarint(headerOfPacked(rows.count));
    const bits = addZeroBits(body, rows.count);
    for (let at = 0; at < rows.count; at++) setBit(bits, at, column.codes[rows.items[at]] !== NO_VALUE);
  }
  store<i32>(body.start + start, body.length - start - 4);
}

/** Places in a dictionary of `size` values, each in as few bits as will do. */
export function addPlaces(body: Bytes, places: Numbers, size: i32): void {
  const width = 32 - clz(max(1, size - 1));
  body.add<u8>(u8(width));
  if (size === 1) {
    body.addVarint(2 * places.count);
    body.add<u8>(0);
    return;
  }
  body.addVarint(headerOfPacked(places.count));
  let to = addZeroBits(body, ((places.count + 7) & ~7) * width);
  const items = places.items;
  // The bits that do not yet fill a byte, and their number.
  let pending: u64 = 0;
  let bits = 0;
  for (let at = 0, count = places.count; at < count; at++) {
    pending |= u64(items[at]) << bits;
    bits += width;
    store<u64>(to, pending);
    to += bits >> 3;
    pending >>= bits & ~7;
    bits &= 7;
  }
}

/** The values of these codes, one after another. */
export function addPlain(body: Bytes, column: Column, codes: Numbers): void {
  const values = column.values;
  const items = codes.items;
  const count = codes.count;
  if (column.type === Type.Varchar) addTexts(body, column, codes);
  else if (column.type === Type.Boolean) {
    const bits = addZeroBits(body, count);
    for (let at = 0; at < count; at++) setBit(bits, at, values[items[at]] !== 0);
  } else {
    // An integer's upper half is overwritten by the next.
    const size = column.type === Type.Integer ? 4 : 8;
    const to = body.reserve(size * count);
    for (let at = 0; at < count; at++) store<u64>(to + size * at, values[items[at]]);
    body.length += size * count;
  }
}

function addTexts(body: Bytes, column: Column, codes: Numbers): void {
  const values = column.values;
  const texts = column.texts.start;
  const items = codes.items;
  let total = 0;
  for (let at = 0; at < codes.count; at++) total += 4 + load<i32>(texts + usize(values[items[at]]));
  let to = body.reserve(total);
  body.length += total;
  for (let at = 0, count = codes.count; at < count; at++) {
    const text = texts + usize(values[items[at]]);
    const size = 4 + load<i32>(text);
    copyFew(to, text, size);
    to += size;
  }
}

/** Starts a run of values that are written out, in groups of eight. */
function headerOfPacked(count: i32): i32 {
  return 2 * ((count + 7) >> 3) + 1;
}

/** Returns where they start. */
function addZeroBits(body: Bytes, count: i32): usize {
  const bytes = (count + 7) >> 3;
  const start = body.reserve(bytes);
  memory.fill(start, 0, bytes);
  body.length += bytes;
  return start;
}

function setBit(bits: usize, at: i32, isSet: bool): void {
  store<u8>(bits + (at >> 3), load<u8>(bits + (at >> 3)) | (i32(isSet) << (at & 7)));
}
