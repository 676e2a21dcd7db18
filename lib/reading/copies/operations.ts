import { literal } from '../../core/sql/quote.js';
import type { Column } from '../columns.js';

/** A column that says what a database did to a record. */
export interface Operation {
  column: Column;
  /** SQL for a row's `insert`, `update` or `delete`. It is NULL for a row of a full load. */
  kind: string;
  /** For `input.copies.deleted`. */
  deleted: string;
  /** Its name says so too. */
  isNamed: boolean;
}

/** The words of AWS DMS, Debezium, DynamoDB's streams, Delta Lake and audit tables. */
const DIALECTS = [
  { insert: ['i'], update: ['u'], delete: ['d'] },
  { insert: ['c', 'r'], update: ['u'], delete: ['d'] },
  {
    insert: ['insert', 'create', 'read'],
    update: ['update', 'upsert', 'update_preimage', 'update_postimage'],
    delete: ['delete'],
  },
  { insert: ['insert'], update: ['modify'], delete: ['remove'] },
  { insert: ['inserted', 'created'], update: ['updated'], delete: ['deleted'] },
];
const SQL_SERVER = { insert: ['2'], update: ['3', '4'], delete: ['1'] };
/** The record as it was before an update. It has the same time as the update, and must count as the earlier. */
const BEFORE_UPDATE = ['update_preimage', '3'];

const OPERATION_NAME =
  /^((payload|cdc|dms|metadata|header|sys_change)_)?(op|change_type|change_oper)$|^(cdc|dms|sys_change)_operation$/;
const DELETION_NAME = /^(fivetran|sdc|ab_cdc|hevo|peerdb)_(is_|marked_)?deleted(_at)?$/;

export function operationOf(column: Column): Operation | undefined {
  const isSqlServer = column.name === '__$operation';
  const seen = column.common.map((value) => value.toLowerCase());
  const dialect = (isSqlServer ? [SQL_SERVER] : DIALECTS).find((words) =>
    seen.every((value) => Object.values(words).flat().includes(value)),
  );
  if (!dialect || seen.length === 0) return undefined;
  const text = isSqlServer ? `${column.sql}::VARCHAR` : `lower(${column.sql})`;
  const cases = Object.entries(dialect).map(([kind, words]) => `WHEN ${text} IN ${literal(words)} THEN '${kind}'`);
  const before = dialect.update.find((word) => BEFORE_UPDATE.includes(word) && seen.includes(word));
  return {
    column,
    kind: `CASE ${cases.join(' ')} END`,
    deleted: `${before ? `nullif(${text}, ${literal(before)})` : text} = ${literal(dialect.delete[0])}`,
    isNamed: isSqlServer || OPERATION_NAME.test(column.words),
  };
}

/** The condition that a loader such as Fivetran has marked a row as deleted, if this is its column for that. */
export function deletionMark({ name, words, type, sql }: Column): string | undefined {
  if (!DELETION_NAME.test(words) && !/^_+(is_)?deleted$/i.test(name)) return undefined;
  if (words.endsWith('_at')) return `${sql} IS NOT NULL`;
  return type === 'boolean' ? sql : `lower(${sql}::VARCHAR) IN ('true', '1')`;
}
