import { SLACK } from './bytes';

const QUOTE: u8 = 0x22;
const SPACE: u8 = 0x20;
const LINE_FEED: u8 = 0x0a;
const CARRIAGE_RETURN: u8 = 0x0d;

export const MOST_BYTES = 1 << 19;
/** Whole lines, which the host puts here. */
export const block = heap.alloc(MOST_BYTES + SLACK);
/** The address of the delimiter or line end after each cell that `findCells` has found. The first is a line earlier. */
export const ends = changetype<StaticArray<u32>>(heap.alloc(4 * (MOST_BYTES + SLACK)));

/**
 * Finds the cells of the lines that start from `start` and before `limit`. Returns how many lines in a row have `width`
 * fields, proper quotes and no control character. It looks at 64 bytes at once: a mask has a bit for each of them.
 */
export function findCells(start: usize, limit: usize, width: i32, delimiter: u8, hasReturn: bool): i32 {
  ends[0] = u32(start) - (hasReturn ? 2 : 1);
  let cells = 0;
  let rows = 0;
  // What the 64 bytes before say of the first of the next.
  let startsQuoted: u64 = 0;
  let startsCell: u64 = 1;
  let followsQuotes: u64 = 0;
  let followsReturn: u64 = 0;
  let at = start;
  while (true) {
    const quotes = maskOf(at, QUOTE, 0xff);
    const quoted = betweenPairs(quotes) ^ startsQuoted;
    const opening = quotes & quoted;
    const closing = quotes & ~quoted;
    const delimiters = maskOf(at, delimiter, 0xff) & ~quoted;
    const feeds = maskOf(at, LINE_FEED, 0xff) & ~quoted;
    const lineEnds = hasReturn ? maskOf(at, CARRIAGE_RETURN, 0xff) & ~quoted : feeds;
    const cellEnds = delimiters | lineEnds;
    const afterQuotes = (closing << 1) | followsQuotes;

    // A quote opens a cell, or is the second of a doubled one. After the closing quote the cell ends.
    let faults = opening & ~(((delimiters | feeds) << 1) | startsCell | afterQuotes);
    faults |= afterQuotes & ~(cellEnds | opening);
    faults |= maskOf(at, 0, ~(SPACE - 1)) & ~(cellEnds | feeds);
    if (hasReturn) faults |= feeds ^ ((lineEnds << 1) | followsReturn);

    listEnds(cellEnds, at, cells + 1);
    for (let rest = feeds & ((faults & -faults) - 1); rest !== 0; rest &= rest - 1) {
      const upToFeed = rest ^ (rest - 1);
      if (cells + i32(popcnt(cellEnds & upToFeed)) !== (rows + 1) * width) return rows;
      rows++;
      if (at + usize(ctz(rest)) + 1 >= limit) return rows;
    }
    if (faults !== 0) return rows;
    cells += i32(popcnt(cellEnds));
    startsQuoted = -(quoted >> 63);
    startsCell = (delimiters | feeds) >> 63;
    followsQuotes = closing >> 63;
    followsReturn = lineEnds >> 63;
    at += 64;
  }
}

/** The bytes that equal `byte` in these `bits`. */
function maskOf(start: usize, byte: u8, bits: u8): u64 {
  const wanted = i8x16.splat(byte);
  const compared = i8x16.splat(bits);
  const low = maskOf16(start, wanted, compared) | (maskOf16(start + 16, wanted, compared) << 16);
  const high = maskOf16(start + 32, wanted, compared) | (maskOf16(start + 48, wanted, compared) << 16);
  return u64(low) | (u64(high) << 32);
}

function maskOf16(start: usize, wanted: v128, compared: v128): u32 {
  return i8x16.bitmask(i8x16.eq(v128.and(v128.load(start), compared), wanted));
}

/** Sets the bits from the first that is set up to the second, from the third up to the fourth, and so on. */
function betweenPairs(bits: u64): u64 {
  let between = bits ^ (bits << 1);
  between ^= between << 2;
  between ^= between << 4;
  between ^= between << 8;
  between ^= between << 16;
  return between ^ (between << 32);
}

/** It lists twelve at a time, with nonsense after the last, since a loop of uneven length is mispredicted. */
function listEnds(mask: u64, start: usize, first: i32): void {
  const list = ends;
  for (let rest = mask, at = first; rest !== 0; ) {
    for (const last = at + 12; at < last; at++) {
      list[at] = u32(start) + u32(ctz(rest));
      rest &= rest - 1;
    }
  }
}

class Span {
  start: usize = 0;
  end: usize = 0;
}

const content = new Span();
const unquoted = heap.alloc(MOST_BYTES + SLACK);

/** What a cell holds, without its quotes and the spaces around it. Valid until the next call. */
export function contentOf(cellStart: usize, cellEnd: usize): Span {
  let start = cellStart;
  let end = cellEnd;
  if (load<u8>(start) === QUOTE) {
    start = unquoted;
    end = unquoted;
    for (let at = cellStart + 1; at < cellEnd - 1; at += load<u8>(at) === QUOTE ? 2 : 1) store<u8>(end++, load<u8>(at));
  }
  while (start < end && load<u8>(start) === SPACE) start++;
  while (start < end && load<u8>(end - 1) === SPACE) end--;
  content.start = start;
  content.end = end;
  return content;
}
