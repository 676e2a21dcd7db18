// Reads from bytes the usual numbers and times, which values/usual.ts defines. Each function takes a cell's content,
// and returns the bits of its value, or `UNUSUAL`.
import { numberOf } from './host';

/** No usual cell has these bits: they are a negative zero, or a whole number of 19 digits. */
export const UNUSUAL: u64 = 1 << 63;

/** A double holds every whole number of this many digits. */
const EXACT_DIGITS: usize = 15;
const ZERO: u8 = 0x30;
const MINUS: u8 = 0x2d;
const POINT: u8 = 0x2e;
const COLON: u8 = 0x3a;
const SPACE: u8 = 0x20;
const T: u8 = 0x54;
const Z: u8 = 0x5a;

const DAYS_BEFORE_MONTH: StaticArray<i32> = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_BEFORE_1970 = 719_162;
/** In place of a day or a second. */
const NONE = i32.MIN_VALUE;

/** See `isUsualNumber`. */
export function readNumber(start: usize, end: usize, mayHavePoint: bool, whole: bool): u64 {
  const first = load<u8>(start) === MINUS ? start + 1 : start;
  const point = endOfDigits(first, end);
  if (point === first || point - first > (load<u8>(first) === ZERO ? 1 : EXACT_DIGITS)) return UNUSUAL;
  const decimals = point < end ? end - point - 1 : 0;
  const hasFraction = mayHavePoint && load<u8>(point) === POINT && decimals > 0 && endOfDigits(point + 1, end) === end;
  if (point < end && !hasFraction) return UNUSUAL;

  const sign: i64 = first > start ? -1 : 1;
  const units = digits(first, point);
  if (whole) {
    for (let at = point + 1; at < end; at++) if (load<u8>(at) !== ZERO) return UNUSUAL;
    return sign * units;
  }
  // Adding zero makes a negative zero a plain one.
  if (point - first + decimals > EXACT_DIGITS) return reinterpret<u64>(numberOf(start, end) + 0.0);
  // One division of two exact numbers is rounded correctly.
  const scale = powerOfTen(decimals);
  return reinterpret<u64>(f64(sign * (units * scale + digits(point + 1, end))) / f64(scale));
}

/** See `isUsualTimestamp`. It gives microseconds since 1970. */
export function readTimestamp(start: usize, cellEnd: usize, mayBeMarkedUtc: bool): u64 {
  const end = mayBeMarkedUtc && cellEnd - start > 19 && load<u8>(cellEnd - 1) === Z ? cellEnd - 1 : cellEnd;
  const length = end - start;
  if (length !== 10 && length !== 19 && !(length > 20 && load<u8>(start + 19) === POINT)) return UNUSUAL;
  if (load<u8>(start + 4) !== MINUS || load<u8>(start + 7) !== MINUS) return UNUSUAL;
  const day = dayNumber(100 * twoDigits(start) + twoDigits(start + 2), twoDigits(start + 5), twoDigits(start + 8));
  const second = length > 10 ? secondOfDay(start + 10) : 0;
  if (day === NONE || second === NONE) return UNUSUAL;
  const microseconds = (86_400 * i64(day) + second) * 1_000_000;
  if (length < 20) return microseconds;
  if (endOfDigits(start + 20, end) < end) return UNUSUAL;
  const decimals = min<usize>(6, length - 20);
  return microseconds + digits(start + 20, start + 20 + decimals) * powerOfTen(6 - decimals);
}

/** Days since 1970, or `NONE` for a date that does not exist. */
function dayNumber(year: i32, month: i32, day: i32): i32 {
  if (year < 1 || month < 1 || month > 12 || day < 1) return NONE;
  const leapDay = i32(year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0));
  const inYear = DAYS_BEFORE_MONTH[month - 1] + (leapDay & i32(month > 2)) + day;
  if (inYear > DAYS_BEFORE_MONTH[month] + (leapDay & i32(month > 1))) return NONE;
  const years = year - 1;
  return 365 * years + years / 4 - years / 100 + years / 400 + inYear - 1 - DAYS_BEFORE_1970;
}

/** From `T12:34:56`; `NONE` for a time that does not exist. */
function secondOfDay(start: usize): i32 {
  const hour = twoDigits(start + 1);
  const minute = twoDigits(start + 4);
  const second = twoDigits(start + 7);
  const mark = load<u8>(start);
  const isMarked = (mark === T || mark === SPACE) && load<u8>(start + 3) === COLON && load<u8>(start + 6) === COLON;
  return isMarked && u32(hour) < 24 && u32(minute) < 60 && u32(second) < 60 ? 3600 * hour + 60 * minute + second : NONE;
}

/** The number that two digits spell. Otherwise -10,000, so that a year made of two such pairs is negative too. */
function twoDigits(start: usize): i32 {
  const tens = u32(load<u8>(start)) - ZERO;
  const ones = u32(load<u8>(start + 1)) - ZERO;
  return select<i32>(10 * tens + ones, -10_000, max(tens, ones) < 10);
}

function digits(start: usize, end: usize): i64 {
  let value: i64 = 0;
  for (let at = start; at < end; at++) value = 10 * value + i64(load<u8>(at) - ZERO);
  return value;
}

export function endOfDigits(start: usize, end: usize): usize {
  let at = start;
  while (at < end && u32(load<u8>(at)) - ZERO < 10) at++;
  return at;
}

function powerOfTen(exponent: usize): i64 {
  let power: i64 = 1;
  for (let left = exponent; left > 0; left--) power *= 10;
  return power;
}
