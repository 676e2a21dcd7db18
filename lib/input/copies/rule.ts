import type { CopySettings } from '../../core/recipe/input-schema.js';
import { dropCondition } from '../../core/recipe/statements.js';
import { identifier } from '../../core/sql/quote.js';

// What `input.copies` means, as SQL. A run applies it to one bucket of keys at a time, and a draft to its sample.

/** The names under which removed rows are counted among the dropped ones. */
export const REMOVALS = ['copy', 'superseded', 'deleted'] as const;
export type Removal = (typeof REMOVALS)[number];

export function latestColumns({ latest = [] }: CopySettings): string[] {
  return [latest].flat();
}

/** The columns that the settings name, but for those in `deleted`. */
export function columnsNamedBy(settings: CopySettings): string[] {
  return [...(settings.key ?? []), ...(settings.ignore ?? []), ...latestColumns(settings)];
}

/** The names that `keysSql` gives to the parts of the key. */
export function keyNames({ key }: CopySettings): string {
  return (key ?? ['whole row']).map((_, place) => `key${place}`).join(', ');
}

/**
 * The SELECT of all that decides whether a row is removed: its key, a hash of its `content`, its `version` as bytes
 * that sort, and whether it is `deleted`. `columns` are those of the files, and `carried` gives `file` and `place`.
 */
export function keysSql(settings: CopySettings, columns: readonly string[], rows: string, carried: string): string {
  const latest = latestColumns(settings);
  // A version that differs from the latest only in its time is a copy of it.
  const ignored = [...(settings.ignore ?? []), ...(settings.acrossFiles ? [] : latest)];
  const isContent = (name: string): boolean => !ignored.includes(name);
  const content = ['0', ...columns.filter(isContent).map(identifier)].join(', ');
  const key = settings.key?.map(identifier) ?? [`md5(to_json(row(${content})))`];
  const sortable = latest.map((name) => `${identifier(name)}, 'ASC NULLS FIRST'`).join(', ');
  const deleted = `${settings.deleted ? dropCondition(settings.deleted) : 'NULL'}::BOOLEAN`;
  return `
    SELECT ${key.map((part, place) => `${part} AS key${place}`).join(', ')}, hash(${content}) AS content,
           ${sortable ? `create_sort_key(${sortable})` : `''::BLOB`} AS version, ${deleted} AS deleted, ${carried}
    FROM ${rows} WHERE ${key.map((part) => `${part} IS NOT NULL`).join(' AND ')} OR ${deleted}`;
}

/**
 * The SELECT of the `place` and `removal` of each row that goes. `keys` is a table of `keysSql`, with all the rows of
 * its keys. With `acrossFiles`, the table `ranks` gives each `file` a `rank`, the latest the highest, and the
 * `first_place` and `last_place` of its rows.
 */
export function removalsSql(settings: CopySettings, keys: string, ranks: string): string {
  const key = keyNames(settings);
  const repeated = `(
    FROM ${keys} SEMI JOIN (SELECT ${key} FROM ${keys} GROUP BY ALL HAVING count(*) > 1) USING (${key}))`;
  let select: string;
  if (settings.times) {
    select = `
      SELECT place, if(row_number() OVER (PARTITION BY ${key} ORDER BY place) * ${settings.times}
                       > count(*) OVER (PARTITION BY ${key}), 'copy', NULL) AS removal
      FROM ${repeated}`;
  } else if (settings.acrossFiles) {
    const isRepeat = settings.distinct ? `place > min(place) OVER (PARTITION BY ${key}, content, rank)` : 'false';
    select = `
      SELECT place, CASE WHEN rank = last_rank THEN if(${isRepeat}, 'copy', NULL)
        WHEN max(rank) OVER (PARTITION BY ${key}, content) = last_rank THEN 'copy' ELSE 'superseded' END AS removal
      FROM (SELECT *, max(rank) OVER (PARTITION BY ${key}) AS last_rank FROM ${rankedSql(key, repeated, ranks)})`;
  } else if (settings.latest || settings.deleted) {
    // Of two versions with one time, that of a full load is the earlier: it does not say whether it is deleted.
    select = `
      SELECT place, CASE WHEN first(deleted) OVER versions THEN 'deleted' WHEN row_number() OVER versions = 1 THEN NULL
        WHEN content = first(content) OVER versions THEN 'copy' ELSE 'superseded' END AS removal
      FROM (FROM ${repeated} UNION SELECT * FROM ${keys} WHERE deleted)
      WINDOW versions AS (PARTITION BY ${key} ORDER BY version DESC, deleted IS NULL, place DESC)`;
  } else {
    select = `
      SELECT place, if(place > min(place) OVER (PARTITION BY ${key}, content), 'copy', NULL) AS removal FROM ${repeated}`;
  }
  return `FROM (${select}) WHERE removal IS NOT NULL`;
}

/**
 * For FROM: the rows with the `rank` of their file. An export of so many rows may begin or end within an order. If
 * another file has those lines and more, the cut order ranks below all others.
 */
function rankedSql(key: string, rows: string, ranks: string): string {
  return `(
    WITH ranked AS MATERIALIZED (FROM ${rows} JOIN ${ranks} USING (file)),
    at_edges AS (
      SELECT ${key}, file, list(content ORDER BY place) AS lines,
             bool_or(place = first_place) AS opens_file, bool_or(place = last_place) AS closes_file
      FROM ranked SEMI JOIN (FROM ranked WHERE place IN (first_place, last_place)) USING (${key}) GROUP BY ALL),
    cut AS (
      SELECT DISTINCT ${key}, part.file, true AS is_cut FROM at_edges AS part JOIN at_edges AS whole USING (${key})
      WHERE len(part.lines) < len(whole.lines) AND (
        part.opens_file AND part.lines = whole.lines[-len(part.lines):] OR
        part.closes_file AND part.lines = whole.lines[:len(part.lines)]))
    SELECT * REPLACE (if(is_cut, -1, rank) AS rank) FROM ranked LEFT JOIN cut USING (${key}, file))`;
}
