import type { Run } from '../../core/run/run.js';
import type { Database } from '../../core/sql/database.js';
import { identifier, parquetFiles } from '../../core/sql/quote.js';
import { counted } from '../../core/wording.js';
import { expectation } from '../values/reading.js';
import { fileNames, type TypedPlan } from './reading-plan.js';
import type { PieceGroup } from './staging.js';
import { isMisfit, keepsMisfits } from './typed-rows.js';

/** The values of an optional column that did not fit its type, and so became missing. */
export interface SpoiledValues {
  position: number;
  count: number;
  example: string;
}

/** Counts them among a group's `converted` rows, which have been written to the Parquet files `written`. */
export async function countSpoiled(
  db: Database,
  plan: TypedPlan,
  group: PieceGroup,
  converted: string,
  written: readonly string[],
): Promise<SpoiledValues[]> {
  const fallible = [...group.cells].flatMap(([position, cell]) => {
    const reading = plan.readings[position];
    if (!reading || reading.type === 'text' || reading.usual || !keepsMisfits(plan, position)) return [];
    const name = identifier(plan.columns[position].name);
    return { position, name, text: cell.text, misfit: isMisfit(plan, position, cell, reading) };
  });
  if (fallible.length === 0 || written.length === 0) return [];

  // Counting reads the text again, so it is done only for columns in which something is missing.
  const { hasGaps } = await db.row<{ hasGaps: boolean[] }>(`
    SELECT [${fallible.map(({ name }) => `count(${name}) < count(*)`).join(', ')}] AS "hasGaps" FROM ${parquetFiles(written)}`);
  const counts = fallible
    .filter((_, place) => hasGaps[place])
    .map(
      ({ position, text, misfit }) =>
        `{position: ${position}, count: count_if(${misfit})::INTEGER, example: min(if(${misfit}, ${text}[:60], NULL))}`,
    );
  if (counts.length === 0) return [];
  return db.rows<SpoiledValues>(`
    FROM (SELECT unnest([${counts.join(', ')}], recursive := true) FROM (${converted})) WHERE count > 0`);
}

/** One entry for each column, in their order. */
export function mergeSpoiled(parts: readonly SpoiledValues[]): SpoiledValues[] {
  const merged = new Map<number, SpoiledValues>();
  for (const { position, count, example } of parts) {
    const known = merged.get(position) ?? { count: 0, example };
    merged.set(position, { position, count: known.count + count, example: [example, known.example].sort()[0] });
  }
  return [...merged.values()].sort((a, b) => a.position - b.position);
}

export function warnOfSpoiled(run: Run, plan: TypedPlan, spoiled: readonly SpoiledValues[]): void {
  for (const { position, count, example } of spoiled) {
    const reading = plan.readings[position];
    run.warn(
      'unreadable-values',
      `"${plan.columns[position].name}" in ${fileNames(plan.sources)} could not be read in ${counted(count, 'row')}: ` +
        `"${example}" is not ${reading && expectation(reading)}. ` +
        `${count === 1 ? 'That row stays' : 'Those rows stay'}, with no value in this column.`,
    );
  }
}
