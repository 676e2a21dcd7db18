// An event without a partner in a summed table is normal: most orders have no refund. What needs saying is the reverse,
// an orphan: a key of the table that no event has, so that its sums are in no figure.

import { tableKey } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { identifier, parquetFiles } from '../../core/sql/quote.js';
import { counted, listed } from '../../core/wording.js';
import type { Join } from './joined-columns.js';
import { lookupFolder } from './lookup.js';

const LONGEST_KEY = 80;

function seenFolder(table: string): string {
  return tableKey(table, 'seen-keys');
}

/** Stores the keys of each summed table that the events in the SQL table `block` have. `lookups` go with `joins`. */
export async function saveSeenKeys(
  run: Run,
  db: Database,
  joins: readonly Join[],
  lookups: readonly string[],
  blockName: string,
): Promise<void> {
  for (const [position, { table, keys, isSummed }] of joins.entries()) {
    if (!isSummed) continue;
    const equal = keys.map(({ ofEvents, own }) => `block.${identifier(ofEvents.name)} = partner.${identifier(own)}`);
    const seen = `
      SELECT ${keys.map(({ own }) => `partner.${identifier(own)}`).join(', ')}
      FROM ${lookups[position]} AS partner SEMI JOIN block ON ${equal.join(' AND ')}`;
    await saveTable(run, db, `${seenFolder(table)}/${blockName}.parquet`, seen);
  }
}

export function warnOfOrphans(run: Run, { table, keys, added }: Join): Promise<void> {
  return run.isolated(async (own) => {
    const filesIn = async (folder: string): Promise<string> =>
      parquetFiles(await own.localFiles((await own.work.list(folder)).map(({ key }) => key)));
    const [lookup, seen] = [await filesIn(lookupFolder(table)), await filesIn(seenFolder(table))];
    const key = keys.map((one) => identifier(one.own));
    const db = await own.openDatabase();
    const { count, example, sums } = await db.row<{ count: number; example: string[]; sums: number[] }>(`
      SELECT count(*) AS count, min([${key.map((part) => `left(${part}::VARCHAR, ${LONGEST_KEY})`).join(', ')}]) AS example,
             [${added.map(({ source }) => `coalesce(sum(${identifier(source)}), 0)`).join(', ')}] AS sums
      FROM ${lookup} AS partner ANTI JOIN ${seen} AS seen USING (${key.join(', ')})`);
    if (count === 0) return;
    const amounts = added.map(
      ({ source }, place) => `${sums[place].toLocaleString('en-US', { maximumFractionDigits: 2 })} in ${source}`,
    );
    run.warn(
      'unmatched-rows',
      `The table ${table} has ${counted(count, 'value')} of ${listed(keys.map((one) => one.own))} that the input lacks, ` +
        `such as "${example.join(', ')}". Those rows come to ${listed(amounts)}, which no figure includes.`,
    );
  });
}
