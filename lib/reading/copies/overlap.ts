import { type Column, isNumber } from '../columns.js';
import { isNamed } from '../names.js';
import { type CopyRule, FILE, hashOf, holdsTimes, isAddedInTransit, type Rows } from './rows.js';

const MOST_KEY_COLUMNS = 12;
/** A column of text with no more values than this may be a status, which changes from one export to the next. */
const MOST_STATUSES = 8;
const FEWEST_SHARED = 3;

/** How the records that stand in several files compare. A record is all rows of a key in one file. */
interface Comparison {
  shared: number;
  /** Of those, how many are equal in everything, and how many in their numbers and ids. */
  equal: number;
  alike: number;
  /** The records from a time that several files cover. */
  expected: number;
}

/** Finds exports that have some of the same orders. */
export async function findOverlap(rows: Rows): Promise<CopyRule | undefined> {
  const time = rows.times.find(({ coverage }) => coverage >= 0.99);
  if (rows.files < 2 || !time) return undefined;
  const content = rows.columns.filter((column) => !isAddedInTransit(column));
  const settings = (key: Column[]): CopyRule['settings'] => ({
    key: key.map(({ name }) => name),
    latest: time.name,
    acrossFiles: true,
  });

  const orders = await orderIds(rows, time);
  for (const order of orders) {
    // With its time, a refund is told from its sale, and a receipt number from the same one on another day.
    const { shared, equal, alike, expected } = await compare(rows, [order], time, content);
    const sharesPeriod = shared >= 0.8 * expected;
    // Two shops may use the same numbers, and an export may be cut within an order. Their rows then differ.
    if (shared === 0 || (equal < shared / 2 && !(sharesPeriod && alike >= shared / 2))) continue;
    return { settings: settings((await movesInTime(rows, order, time)) ? [order] : [order, time]) };
  }
  if (orders.some((order) => isNamed(order, 'order'))) return undefined;

  // Without an id, equal rows prove nothing, unless the files agree on nearly all rows of the time that they share.
  const lasting = content
    .filter(
      (column) => column.coverage === 1 && !holdsTimes(column) && (isNumber(column) || column.distinct > MOST_STATUSES),
    )
    .sort((a, b) => b.distinct - a.distinct)
    .slice(0, MOST_KEY_COLUMNS);
  const { shared, equal, expected } = await compare(rows, lasting, time, content);
  const isProven = shared >= FEWEST_SHARED && shared >= 0.8 * expected && equal >= 0.8 * shared;
  return isProven && lasting.length > 0 ? { settings: settings([time, ...lasting]) } : undefined;
}

/** The ids that keep to one time within a file, as an order's does and a customer's does not. */
async function orderIds({ db, table, ids }: Rows, time: Column): Promise<Column[]> {
  const orders: Column[] = [];
  for (const id of ids.filter(({ coverage }) => coverage >= 0.9)) {
    const { share } = await db.row<{ share: number }>(`
      SELECT avg(is_once::INTEGER) AS share
      FROM (SELECT min(${time.sql}) = max(${time.sql}) AS is_once FROM ${table} GROUP BY ${id.sql}, ${FILE})`);
    if (isNamed(id, 'order') || (share >= 0.8 && !isNamed(id, 'customerId', 'product'))) orders.push(id);
  }
  return orders.sort((a, b) => Number(isNamed(b, 'order')) - Number(isNamed(a, 'order')));
}

/** SQL for how many files cover each `time`. */
function coverSql({ table }: Rows, time: Column): string {
  return `(
    SELECT time, count(*) AS covering FROM (SELECT DISTINCT ${time.sql} AS time FROM ${table})
    JOIN (SELECT min(${time.sql}) AS first, max(${time.sql}) AS last FROM ${table} GROUP BY ${FILE})
    ON time BETWEEN first AND last GROUP BY time)`;
}

async function compare(rows: Rows, key: Column[], time: Column, content: Column[]): Promise<Comparison> {
  const { db, table, ids } = rows;
  const figures = content.filter((column) => (isNumber(column) && !holdsTimes(column)) || ids.includes(column));
  const hasFigures = figures.some((column) => !key.includes(column));
  await db.run(`
    CREATE OR REPLACE TABLE compared_records AS
    SELECT time, count(*) AS files, min(content) = max(content) AS is_equal, min(figures) = max(figures) AS is_alike FROM (
      SELECT ${hashOf(key)} AS key, ${time.sql} AS time, sum(${hashOf(content)}) AS content, sum(${hashOf(figures)}) AS figures
      FROM ${table} WHERE ${[...key, time].map(({ sql }) => `${sql} IS NOT NULL`).join(' AND ')}
      GROUP BY 1, 2, ${FILE})
    GROUP BY key, time`);
  const found = await db.row<Omit<Comparison, 'expected'>>(`
    SELECT count(*) AS shared, count(*) FILTER (is_equal) AS equal, count(*) FILTER (is_alike AND ${hasFigures}) AS alike
    FROM compared_records WHERE files > 1`);
  if (found.shared === 0) return { ...found, expected: 0 };
  const expected = await db.count(
    `(FROM compared_records JOIN ${coverSql(rows, time)} USING (time) WHERE covering > 1)`,
  );
  return { ...found, expected };
}

/** Whether a later export has given some orders another time: their old one is then missing from a file that covers it. */
async function movesInTime(rows: Rows, order: Column, time: Column): Promise<boolean> {
  const { moves } = await rows.db.row<{ moves: boolean | null }>(`
    SELECT bool_and(covering > 1 AND records = files) AS moves FROM (
      SELECT min(time) AS time, count(*) AS records, count(DISTINCT file) AS files
      FROM (SELECT DISTINCT ${order.sql} AS id, ${time.sql} AS time, ${FILE} AS file FROM ${rows.table})
      WHERE id IS NOT NULL GROUP BY id HAVING min(time) < max(time)
    ) JOIN ${coverSql(rows, time)} USING (time)`);
  return moves === true;
}
