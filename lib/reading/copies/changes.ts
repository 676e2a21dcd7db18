import { ROW_NUMBER } from '../../core/recipe/schema.js';
import { findColumn } from '../../core/sql/columns.js';
import { type Column, uniqueNames } from '../columns.js';
import { isNamed } from '../names.js';
import { deletionMark, type Operation, operationOf } from './operations.js';
import { type CopyRule, FILE, hashOf, holdsTimes, isAddedInTransit, isOfEnvelope, type Rows } from './rows.js';

const MOST_CANDIDATES = 8;
const VERSION_NAME = /(^|_)(commit|lsn|scn|seq|sequence|offset|ts_ms|version|synced|updated|modified)(_|$)/;
const SYNC_NAME =
  /^(fivetran_(synced|start)|airbyte_(emitted|extracted)_at|ab_cdc_updated_at|sdc_(extracted|received|batched)_at)$/;

/** The columns that identify a record, and the same as one value in SQL. */
interface Key {
  columns: Column[];
  sql: string;
  /** Set if a delete has its key in other columns. */
  isDerived?: boolean;
}

/** Finds a database's changes: rows that say what was done to a record, or when a loader fetched it. */
export async function findChanges(rows: Rows): Promise<CopyRule | undefined> {
  for (const operation of rows.columns.flatMap((column) => operationOf(column) ?? [])) {
    const key = (await mayBeOperation(rows, operation)) && (await findKey(rows, operation));
    if (key) return ruleOf(rows, key, await findVersions(rows, key, operation), operation);
  }
  return findSyncedVersions(rows);
}

function ruleOf(rows: Rows, key: Key, versions: Column[], mark?: Pick<Operation, 'column' | 'deleted'>): CopyRule {
  const name = uniqueNames(rows.columns.map((column) => column.name))('record_key');
  const latest = versions.map((column) => column.name);
  // Where no other column says when a sale was made, the time of its change has to.
  const hasOtherTime = rows.times.some((time) => !versions.includes(time));
  const isBookkeeping = (column: Column): boolean =>
    column === mark?.column ||
    isOfEnvelope(column) ||
    ((versions.includes(column) || isAddedInTransit(column)) && (hasOtherTime || !holdsTimes(column)));
  return {
    settings: {
      key: key.isDerived ? [name] : key.columns.map((column) => column.name),
      latest: latest.length > 1 ? latest : latest[0],
      deleted: mark?.deleted,
    },
    derived: key.isDerived ? { [name]: key.sql } : undefined,
    bookkeeping: rows.columns.filter(isBookkeeping),
  };
}

/** C and D alone are as likely to be credit and debit, unless a full load lacks them or a delete has little but its key. */
async function mayBeOperation({ db, table, columns }: Rows, { kind, column, isNamed }: Operation): Promise<boolean> {
  if (column.common.some((value) => /^(u$|up|insert|modify)/i.test(value)) || (isNamed && column.common.join() !== 'D'))
    return true;
  const values = columns.map(({ sql }) => `(${sql} IS NOT NULL)::INTEGER`).join(' + ');
  const { isShown } = await db.row<{ isShown: boolean | null }>(`
    SELECT max(${values}) FILTER (${kind} = 'delete') <= min(${values}) FILTER (${kind} IS DISTINCT FROM 'delete') - 2
      OR (SELECT bool_or(marked = 0) FROM (SELECT count(${column.sql}) AS marked FROM ${table} GROUP BY ${FILE})) AS "isShown"
    FROM ${table}`);
  return isShown === true;
}

function keyOf({ columns: all }: Rows, columns: Column[]): Key {
  const befores = columns.map(
    ({ name }) => /(^|\.)after\./.test(name) && findColumn(all, name.replace('after.', 'before.')),
  );
  const parts = columns.map(({ sql }, place) =>
    befores[place] ? `coalesce(${sql}::VARCHAR, ${befores[place].sql}::VARCHAR)` : sql,
  );
  return { columns, sql: parts.join(` || '/' || `), isDerived: befores.some(Boolean) };
}

/** The key by which no record is inserted twice, and by which most updates and deletes follow the record that they change. */
async function findKey(rows: Rows, { kind, column, isNamed: isSure }: Operation): Promise<Key | undefined> {
  const { db, table, ids } = rows;
  const content = rows.columns.filter((one) => one !== column && !isAddedInTransit(one) && !isOfEnvelope(one));
  // A table of order lines may have its key in two columns: the order, and a line number or a product.
  const seconds = content
    .filter((one) => ['integer', 'text', 'id'].includes(one.type) && !holdsTimes(one))
    .slice(0, MOST_CANDIDATES);
  const pairs = ids
    .slice(0, 2)
    .flatMap((id) => seconds.filter((second) => second !== id).map((second) => [id, second]));
  const inOrder = ids.toSorted((a, b) => rows.columns.indexOf(a) - rows.columns.indexOf(b));
  for (const candidates of [inOrder.map((id) => [id]), pairs]) {
    let best: { key: Key; found: number } | undefined;
    for (const key of candidates.map((columns) => keyOf(rows, columns))) {
      const { clashes, keyless, found, reversed, changed } = await db.row<Record<string, number>>(`
        SELECT count(*) FILTER (key IS NOT NULL AND greatest(inserts - deletes, loads) > 1) AS clashes,
               coalesce(sum("rows") FILTER (key IS NULL), 0) / sum("rows") AS keyless,
               count(*) FILTER (changes > 0 AND inserts + loads > 0) AS found, count(*) FILTER (is_reversed) AS reversed, count(*) FILTER (changes > 0) AS changed
        FROM (
          SELECT key, count(*) AS "rows", count(DISTINCT content) FILTER (kind = 'insert') AS inserts,
                 count(DISTINCT content) FILTER (kind IS NULL) AS loads, count(*) FILTER (kind = 'delete') AS deletes,
                 count(*) FILTER (kind <> 'insert') AS changes,
                 min(file) = max(file) AND loads = 0 AND inserts > 0 AND arg_min(kind, place) <> 'insert' AS is_reversed
          FROM (SELECT ${key.sql} AS key, ${kind} AS kind, ${hashOf(content)} AS content, ${FILE} AS file, ${ROW_NUMBER} AS place
            FROM ${table})
          GROUP BY key)`);
      // A sample of a large input, or a folder without its full load, has few of the records that are changed.
      const isExplained = isSure || (found > 0 && found >= changed / 2 && reversed <= 0.05 * found);
      if (clashes === 0 && keyless <= 0.01 && isExplained && found > (best?.found ?? -1)) best = { key, found };
    }
    // The number of a change is unique too, but finds nothing. A key of two columns may.
    if (best && (best.found > 0 || candidates === pairs || !isNamedAsVersion(best.key.columns[0]))) return best.key;
  }
  return undefined;
}

function isNamedAsVersion({ words }: Column): boolean {
  return VERSION_NAME.test(words);
}

/** The time of a change and its number in the log: the columns that rise from a record's insert to its delete. */
async function findVersions({ db, table, columns }: Rows, key: Key, { kind, column }: Operation): Promise<Column[]> {
  const candidates = columns
    .filter((one) => one !== column && !key.columns.includes(one) && !/(^|\.)before\./.test(one.name))
    .filter(
      (one) => holdsTimes(one) || (one.type === 'integer' && (isNamedAsVersion(one) || one.distinct > 0.3 * one.count)),
    )
    .sort(
      (a, b) =>
        Number(isNamedAsVersion(b)) - Number(isNamedAsVersion(a)) || Number(holdsTimes(b)) - Number(holdsTimes(a)),
    )
    .slice(0, MOST_CANDIDATES);
  const rising: Column[] = [];
  for (const candidate of candidates) {
    const { missing, falls, differs, inOrder } = await db.row<Record<string, number | null>>(`
      WITH changes AS (SELECT ${key.sql} AS key, ${kind} AS kind, ${candidate.sql} AS version, ${FILE}, ${ROW_NUMBER} FROM ${table})
      SELECT * FROM (
        SELECT avg((version IS NULL)::INTEGER) AS missing, avg(falls::INTEGER) AS falls
        FROM (SELECT *, version < lag(version) OVER (PARTITION BY ${FILE} ORDER BY ${ROW_NUMBER}) AS falls FROM changes WHERE kind IS NOT NULL)
      ), (
        SELECT avg(differs::INTEGER) AS differs, avg(in_order::INTEGER) AS "inOrder" FROM (
          SELECT min(version) < max(version) OR count(version) < count(*) AS differs,
                 coalesce(min(version) FILTER (kind = 'insert') = min(version), true)
                 AND coalesce(max(version) FILTER (kind = 'delete') = max(version), true) AS in_order
          FROM changes GROUP BY key HAVING count(*) > 1 AND bool_or(kind <> 'insert')))`);
    const isNamedSo = isNamedAsVersion(candidate);
    // An amount may rise with every update too, but not from each row of a file to the next.
    const isClock = isNamedSo || holdsTimes(candidate) || (falls ?? 1) < 0.02;
    if (isClock && (missing ?? 0) <= 0.01 && (differs ?? Number(isNamedSo)) >= 0.5 && (inOrder ?? 1) >= 0.8)
      rising.push(candidate);
  }
  return [rising.find(holdsTimes), rising.find((one) => !holdsTimes(one))].filter((one) => one !== undefined);
}

/** A loader such as Fivetran or Airbyte may append a record each time that it has changed. */
async function findSyncedVersions(rows: Rows): Promise<CopyRule | undefined> {
  const synced = rows.columns.filter(({ words, type }) => SYNC_NAME.test(words) && type === 'timestamp');
  const version = synced.toSorted((a, b) => b.distinct - a.distinct).at(0);
  // If the id with the most values does not repeat, each row is a record.
  const [id] = rows.ids;
  if (!version || !id || isNamed(id, 'product')) return undefined;
  const [mark] = rows.columns.flatMap((column) => {
    const deleted = deletionMark(column);
    return deleted ? { column, deleted } : [];
  });
  const content = rows.columns.filter((column) => !isAddedInTransit(column));
  const lasts = ['false', ...rows.times.map(({ sql }) => `count(DISTINCT ${sql}) <= 1`)].join(' OR ');
  // The lines of an order are fetched together, and the orders of a customer have different times.
  const { repeated, together, lasting } = await rows.db.row<Record<string, number>>(`
    SELECT count(*) AS repeated, count(*) FILTER (contents > fetches) AS together, count(*) FILTER (lasts) AS lasting FROM (
      SELECT count(DISTINCT ${hashOf(content)}) AS contents, count(DISTINCT date_trunc('minute', ${version.sql})) AS fetches, ${lasts} AS lasts
      FROM ${rows.table} WHERE ${id.sql} IS NOT NULL GROUP BY ${id.sql} HAVING min(${version.sql}) < max(${version.sql}) OR contents > 1)`);
  const areVersions = repeated > 0 && together <= 0.02 * repeated && lasting >= 0.9 * repeated;
  return areVersions ? ruleOf(rows, keyOf(rows, [id]), [version], mark) : undefined;
}
