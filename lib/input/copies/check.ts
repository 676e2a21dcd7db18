import { type CopySettings, SQL_TYPES } from '../../core/recipe/input-schema.js';
import { deletedStatement, dropCondition } from '../../core/recipe/statements.js';
import { createEmptyInputRows, type TypedColumn } from '../../core/run/dataset.js';
import { RecipeSql } from '../../core/run/recipe-sql.js';
import type { Run } from '../../core/run/run.js';
import { expectColumn, findColumn } from '../../core/sql/columns.js';
import { parseSelect } from '../../core/sql/select.js';
import { quoted } from '../../core/wording.js';
import { type DerivedColumn, derivedColumns, withDerivedColumns } from '../ingest/derived.js';
import { expectOwnRow } from '../ingest/drop-rules.js';
import type { InputTable } from '../ingest/table.js';
import { columnsNamedBy, latestColumns } from './rule.js';

/** `input.copies`, once it has been checked against the columns of the files. */
export interface CopyPlan {
  /** With the names as the columns spell them. */
  settings: CopySettings;
  /** What the settings name and the files lack: derived columns, and those that only the training data had. */
  added: DerivedColumn[];
  buckets: number;
}

/** Nothing unless copies are removed from this table. */
export async function planCopies(run: Run, table: InputTable, columns: TypedColumn[]): Promise<CopyPlan | undefined> {
  const { copies } = table.input;
  if (!copies || !table.awaitsJoin) return undefined;
  const db = await run.openDatabase({ threads: 1 });
  const named = columnsNamedBy(copies);
  const deleted = copies.deleted && deletedStatement(copies.deleted);
  if (deleted) named.push(...(await parseSelect(db, deleted.sql, deleted.key)).columns);
  const isNamed = (name: string): boolean => named.some((one) => one.toLowerCase() === name.toLowerCase());

  const needed = Object.entries(run.recipe.input.derived ?? {}).filter(([name]) => isNamed(name));
  const input = { ...table.input, derived: Object.fromEntries(needed) };
  const derived = await derivedColumns(run, { ...table, input }, columns);
  const absent = table.trained.filter(({ name }) => isNamed(name) && !findColumn([...columns, ...derived], name));
  if (copies.key?.some((name) => findColumn(absent, name))) {
    run.warn('drop-rule-skipped', `input.copies was not applied, since the input lacks ${quoted(absent)}.`);
  }
  const added = [...derived, ...absent.map(({ name, type }) => ({ name, type, sql: `NULL::${SQL_TYPES[type]}` }))];
  const all = withDerivedColumns(columns, added);

  if (copies.deleted && deleted) {
    await expectOwnRow(db, dropCondition(copies.deleted), deleted.key);
    await createEmptyInputRows(db, { columns: all });
    await new RecipeSql(run, db, {}).describe(deleted);
  }
  const spelt = (names: string[], key: string): string[] =>
    names.map((name) => expectColumn(all, name, `input.copies.${key}`, "the input's own files").name);
  const settings = {
    ...copies,
    key: copies.key && spelt(copies.key, 'key'),
    ignore: copies.ignore && spelt(copies.ignore, 'ignore'),
    latest: copies.latest && spelt(latestColumns(copies), 'latest'),
  };
  return { settings, added, buckets: table.awaitsJoin.partitions };
}

/** Whether a column tells a record's versions apart. A database's full load lacks those that its change files have. */
export function marksVersions({ input: { copies } }: InputTable, column: string): boolean {
  if (!copies || copies.acrossFiles) return false;
  const name = column.toLowerCase();
  const inCondition = [...(copies.deleted ?? '').matchAll(/'[^']*'|"((?:[^"]|"")*)"|([\p{L}\p{N}_]+)/gu)].flatMap(
    ([, inQuotes, bare]) => inQuotes?.replaceAll('""', '"') ?? bare ?? [],
  );
  return [...(copies.ignore ?? []), ...latestColumns(copies), ...inCondition].some((one) => one.toLowerCase() === name);
}
