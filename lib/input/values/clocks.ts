import { AS_WRITTEN } from '../../core/recipe/input-schema.js';
import { literal } from '../../core/sql/quote.js';

// SQL that reads times of day and their zones. The patterns are matched in any case.

/** Hours ahead of UTC. Of names with several meanings, CST is North America's, IST India's and BST Britain's. */
const HOURS_AHEAD: [hours: number, names: string][] = [
  [-10, 'hst'],
  [-9, 'akst'],
  [-8, 'pst akdt'],
  [-7, 'mst pdt'],
  [-6, 'cst mdt'],
  [-5, 'est cdt'],
  [-4, 'edt'],
  [-3, 'brt'],
  [0, 'wet'],
  [1, 'cet met mez bst west'],
  [2, 'cest mest mesz eet sast'],
  [3, 'eest msk'],
  [5.5, 'ist'],
  [7, 'ict wib'],
  [8, 'sgt hkt awst'],
  [9, 'jst kst'],
  [9.5, 'acst'],
  [10, 'aest'],
  [10.5, 'acdt'],
  [11, 'aedt'],
  [12, 'nzst'],
  [13, 'nzdt'],
];
const OFFSETS = new Map(HOURS_AHEAD.flatMap(([hours, names]) => names.split(' ').map((name) => [name, 60 * hours])));

/** Names whose offset depends on the date. */
const REGIONS = new Map(
  Object.entries({
    'America/New_York': ['et', 'eastern time'],
    'America/Chicago': ['ct', 'central time'],
    'America/Denver': ['mt', 'mountain time'],
    'America/Los_Angeles': ['pt', 'pacific time'],
  }).flatMap(([zone, names]) => names.map((name) => [name, zone])),
);

const SPACE = '[ \u00a0\u202f]';
const CLOCK = String.raw`\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?:${SPACE}?[ap][.]? ?m[.]?)?`;
const OFFSET = String.raw`[+-](?:[01]\d(?::?[0-5]\d)?|\d(?::[0-5]\d)?)`;
// As in "GMT-0800 (Pacific Standard Time)" and "Eastern Time (US & Canada)".
const REMARK = String.raw`(?: \([^()]+\))?`;
const UTC = `(?: ?(?:z|utc|gmt|(?:utc|gmt)?[+-](?:00(?::?00)?|0(?::00)?))${REMARK})`;
const ANY_ZONE = `(?: ?(?:z|utc|gmt|(?:utc|gmt)?${OFFSET}|${[...OFFSETS.keys(), ...REGIONS.keys()].join('|')})${REMARK})`;

/** The pattern of a time of day, for DuckDB or JavaScript. Unless `zoned`, the only zone that it may have is UTC. */
export function clockPattern(zoned: boolean): string {
  return `${CLOCK}${zoned ? ANY_ZONE : UTC}?`;
}

export function isClock(text: string): string {
  return `regexp_full_match(${text}, ${literal(clockPattern(true))}, 'i')`;
}

function endsIn(text: string, zone: string): string {
  return `regexp_matches(${text}, ${literal(`${CLOCK}${zone}$`)}, 'i')`;
}

/** Whether a time has an offset or a zone's name, other than UTC's. */
export function isZoned(text: string): string {
  return `(${endsIn(text, ANY_ZONE)} AND NOT ${endsIn(text, UTC)})`;
}

export function withoutZone(text: string): string {
  return `regexp_replace(${text}, ${literal(`(${CLOCK})${ANY_ZONE}$`)}, '\\1', 'i')`;
}

/** Whether `input.timeZone` asks for times in UTC to be converted. */
export function convertsUtc(timeZone: string | undefined): timeZone is string {
  return timeZone !== undefined && timeZone !== AS_WRITTEN && timeZone !== 'UTC';
}

/** A TIMESTAMP in UTC as the clocks of `timeZone` show it. */
export function fromUtc(time: string, timeZone: string | undefined): string {
  return convertsUtc(timeZone) ? `timezone(${literal(timeZone)}, (${time})::TIMESTAMPTZ)` : time;
}

/** Converts the `time` that was read from `text`, if that has a zone. */
export function inTimeZone(time: string, text: string, timeZone: string | undefined): string {
  if (!convertsUtc(timeZone)) return time;
  return named(time, `CASE WHEN ${endsIn(text, ANY_ZONE)} THEN ${fromUtc('p', timeZone)} ELSE p END`);
}

/** The time in UTC of the clock in `text` on the day from `midnight`: that itself without one, NULL with an impossible one. */
export function atClock(midnight: string, text: string, zoned: boolean): string {
  const pattern = String.raw`(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?:${SPACE}?([ap])[.]? ?m[.]?)? ?([a-z]*(?: time)?)(?:([-+])(\d\d?):?(\d\d)?)?`;
  const groups = literal(['hour', 'minute', 'second', 'half', 'zone', 'sign', 'zoneHour', 'zoneMinute']);
  const number = (part: string): string => `('0' || p.clock.${part})::BIGINT`;
  const byZone = (table: ReadonlyMap<string, string | number>): string =>
    `${literal([...table.values()])}[list_position(${literal([...table.keys()])}, p.clock.zone)]`;

  const seconds = `('0' || replace(p.clock.second, ',', '.'))::DOUBLE`;
  // 13:00 PM is accepted, since it can mean only one time.
  const hour = `CASE p.clock.half WHEN 'a' THEN ${number('hour')} % 12 WHEN 'p' THEN ${number('hour')} % 12 + 12 ELSE ${number('hour')} END`;
  const exists = `${number('hour')} < if(p.clock.half = 'a', 13, 24) AND p.clock.minute < '60' AND p.clock.second < '60'`;
  const local = `p.day + to_microseconds((60 * ${hour} + ${number('minute')}) * 60000000 + (${seconds} * 1e6)::BIGINT)`;
  const offset = `if(p.clock.sign = '-', -1, 1) * (60 * ${number('zoneHour')} + ${number('zoneMinute')})`;
  const utc = `CASE
    WHEN ${byZone(REGIONS)} IS NULL THEN ${local} - to_minutes(coalesce(${byZone(OFFSETS)}, ${offset}))
    ELSE timezone(${byZone(REGIONS)}, ${local})::TIMESTAMP END`;
  return named(
    `{day: ${midnight}, clock: regexp_extract(lower(${text}), ${literal(pattern)}, ${groups})}`,
    `CASE WHEN ${exists} THEN ${zoned ? utc : local} END`,
  );
}

/** Evaluates `value` once, and calls it `p` in `expression`. */
export function named(value: string, expression: string): string {
  return `list_transform([${value}], lambda p: ${expression})[1]`;
}
