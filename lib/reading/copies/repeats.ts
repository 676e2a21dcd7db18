import { ROW_NUMBER } from '../../core/recipe/schema.js';
import { type Column, isNumber } from '../columns.js';
import { type CopyRule, hashOf, isAddedInTransit, type Rows } from './rows.js';

/** Rows that differ in none of this many columns, those with the most values, are worth comparing in all. */
const TELLING_COLUMNS = 12;
const FEWEST_RECORDS = 10;
/** More often than this, rows repeat because they have few values, and not because an export does. */
const MOST_TIMES = 4;

/** Finds rows that stand twice with an id of their own, or a whole export that does. */
export async function findRepeats(rows: Rows): Promise<CopyRule | undefined> {
  const inTransit = [...rows.columns.filter(isAddedInTransit), ...(await arrivalTimes(rows))];
  const content = rows.columns.filter((column) => !inTransit.includes(column));
  const telling = content.toSorted((a, b) => b.distinct - a.distinct).slice(0, TELLING_COLUMNS);
  if ((await countRepeats(rows, telling)) === 0) return undefined;

  const id = await findOwnId(rows, content);
  // An id that stands on an order's first line only would leave the copies of the other lines.
  const times = id?.coverage === 1 ? undefined : await timesExported(rows);
  if (times) return { settings: { times } };
  if (!id) return undefined;
  const differsInTransit =
    inTransit.length > 0 && (await countRepeats(rows, content)) > (await countRepeats(rows, rows.columns));
  if (!differsInTransit) return { settings: { key: [id.name] } };
  return {
    settings: { key: [id.name], ignore: inTransit.map(({ name }) => name) },
    bookkeeping: inTransit.filter(isAddedInTransit),
  };
}

async function countRepeats({ db, table }: Rows, columns: readonly Column[]): Promise<number> {
  const sql = `SELECT count(*) - count(DISTINCT ${hashOf(columns)}) AS repeats FROM ${table}`;
  return (await db.row<{ repeats: number }>(sql)).repeats;
}

/** The times that always follow another by less than a day, as that of a record's arrival does. An instalment's is later. */
async function arrivalTimes({ db, table, times }: Rows): Promise<Column[]> {
  const stamps = times.filter(({ type, coverage }) => type === 'timestamp' && coverage === 1);
  const pairs = stamps.flatMap((later) =>
    stamps.filter((other) => other !== later).map((earlier) => ({ earlier, later })),
  );
  if (pairs.length === 0) return [];
  const tests = pairs.map(
    ({ earlier: { sql: earlier }, later: { sql: later } }) => `
      bool_and(${later} BETWEEN ${earlier} AND ${earlier} + INTERVAL 1 DAY) AND bool_or(${later} > ${earlier})
      AND bool_or(${earlier}::TIME > TIME '00:00')`,
  );
  const { follows } = await db.row<{ follows: boolean[] }>(`SELECT [${tests.join(', ')}] AS follows FROM ${table}`);
  return [...new Set(pairs.filter((_, place) => follows[place]).map(({ later }) => later))];
}

/** The column that is each row's own id, but for rows that are equal in all their `content`. */
async function findOwnId({ db, table, ids }: Rows, content: readonly Column[]): Promise<Column | undefined> {
  const signed = content.filter((column) => isNumber(column) && (column.min ?? 0) < 0 && (column.max ?? 0) > 0);
  const isNegative = ['false', ...signed.slice(0, TELLING_COLUMNS).map(({ sql }) => `${sql} < 0`)].join(' OR ');
  for (const id of ids.filter(({ distinct, count }) => distinct >= count / (2 * MOST_TIMES))) {
    // A refund under the id of its sale does not speak against the id.
    const { records, shared, copied, inRuns } = await db.row<Record<string, number>>(`
      SELECT count(*) AS records, count(*) FILTER (contents > 1) AS shared, count(*) FILTER (copies > contents) AS copied,
             count(*) FILTER (copies > 2 AND span = copies) AS "inRuns"
      FROM (
        SELECT count(*) AS copies, count(DISTINCT ${hashOf(content)}) AS contents, max(${ROW_NUMBER}) - min(${ROW_NUMBER}) + 1 AS span
        FROM ${table} WHERE ${id.sql} IS NOT NULL GROUP BY ${id.sql}, coalesce(${isNegative}, false))`);
    // Where orders of different lines are about as common as orders of equal ones, the equal ones are lines too.
    const isOwn = shared <= 0.02 * records && shared <= copied / 4;
    // Three or more equal rows in a row, again and again, are the tickets or units of one order.
    const areUnits = inRuns >= 3 && inRuns >= copied / 5 && copied < records;
    if (records >= FEWEST_RECORDS && copied > 0 && isOwn && !areUnits) return id;
  }
  return undefined;
}

/** How often every row stands, if that is more than once. Lines that are equal within the export stand a multiple of it. */
async function timesExported({ db, table, columns, ids, times }: Rows): Promise<number | undefined> {
  if (ids.length + times.length === 0) return undefined;
  const sets = await db.rows<{ size: number; count: number }>(`
    SELECT size, count(*) AS count FROM (SELECT count(*) AS size FROM ${table} GROUP BY ${hashOf(columns)})
    GROUP BY size ORDER BY size`);
  const [{ size, count }, ...larger] = sets;
  const isWhole = larger.every((set) => set.size % size === 0 && set.count < count / 4);
  return size > 1 && size <= MOST_TIMES && count >= 2 * FEWEST_RECORDS && isWhole ? size : undefined;
}
