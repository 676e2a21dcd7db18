import type { CopySettings } from '../core/recipe/input-schema.js';
import { ROW_NUMBER } from '../core/recipe/schema.js';
import type { InputColumn } from '../core/result/input.js';
import { findColumn } from '../core/sql/columns.js';
import { keysSql, latestColumns, removalsSql } from '../input/copies/rule.js';
import { derivedRows, derivedValue } from '../input/ingest/derived.js';
import { type Column, describeColumns, type InputSample } from './columns.js';
import { findChanges } from './copies/changes.js';
import { findOverlap } from './copies/overlap.js';
import { findRepeats } from './copies/repeats.js';
import { type CopyRule, FILE, type Rows, rowsOf } from './copies/rows.js';

/** What a recipe needs in order to count each record once. */
export interface Copies {
  /** Its `input.copies`. */
  settings: CopySettings;
  /** For its `input.derived`, where no one column holds the key. */
  derived?: Record<string, string>;
  /** The bookkeeping columns that the settings name. */
  columns: Column[];
  /** Without the rows that the settings remove, and without bookkeeping columns such as `Op`. */
  sample: InputSample;
}

/**
 * Finds copies, exports that overlap and a database's changes, before any column has a role. Dropping a real sale is
 * as bad as counting a copy, so rows that merely look alike stay. With `given` settings, it only applies them.
 */
export async function findCopies(sample: InputSample, given?: CopySettings): Promise<Copies | undefined> {
  const rows = await rowsOf(sample);
  if (given) {
    // A mistake in the settings is reported by the run, which names the key.
    return apply(sample, rows, { settings: given }).catch(() => undefined);
  }
  const rule = (await findChanges(rows)) ?? combined(await findOverlap(rows), await findRepeats(rows));
  return rule && apply(sample, rows, rule);
}

/** Where files overlap and each row has an id of its own, a copy may also stand within one file. */
function combined(overlap?: CopyRule, repeats?: CopyRule): CopyRule | undefined {
  if (!overlap || !repeats?.settings.key) return overlap ?? repeats;
  return { ...repeats, settings: { ...repeats.settings, ...overlap.settings, distinct: true } };
}

let tablesMade = 0;

async function apply(sample: InputSample, rows: Rows, rule: CopyRule): Promise<Copies> {
  const { db } = sample;
  const { settings, derived, bookkeeping = [] } = rule;
  const added = Object.entries(derived ?? {}).map(([name, sql]) => ({
    name,
    type: 'text' as const,
    sql: derivedValue(sql),
  }));
  const names = rows.columns.map(({ name }) => name);
  const keys = keysSql(
    settings,
    names,
    derivedRows(rows.table, 'events', added),
    `${ROW_NUMBER} AS place, ${FILE} AS file`,
  );
  const ranks = `(
    SELECT file, min(place) AS first_place, max(place) AS last_place, row_number() OVER (ORDER BY max(version), min(place)) AS rank
    FROM keys GROUP BY file)`;
  const table = `without_copies_${tablesMade++}`;
  await db.run(`
    CREATE TABLE ${table} AS WITH keys AS MATERIALIZED (${keys})
    FROM ${sample.table} WHERE ${ROW_NUMBER} NOT IN (SELECT place FROM (${removalsSql(settings, 'keys', ranks)}))
    ORDER BY ${ROW_NUMBER}`);

  // The counts of each column's values are made again, of the rows that are left.
  const remaining: InputColumn[] = sample.columns.filter((column) => !bookkeeping.includes(column));
  const columns = await describeColumns(db, table, remaining);
  const named = [...latestColumns(settings), ...(settings.ignore ?? [])].map((name) => findColumn(bookkeeping, name));
  return {
    settings,
    derived,
    columns: bookkeeping.filter((column) => named.includes(column) || settings.deleted?.includes(column.sql)),
    sample: { ...sample, table, rows: await db.count(table), columns },
  };
}
