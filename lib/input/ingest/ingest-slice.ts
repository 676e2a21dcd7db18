import { EVENTS } from '../../core/recipe/tables.js';
import { misfitsPrefix, tableKey } from '../../core/run/dataset.js';
import type { Pack } from '../../core/run/packs.js';
import type { Run } from '../../core/run/run.js';
import type { Task } from '../../core/run/task.js';
import type { WorkFile } from '../../core/run/work-files.js';
import { type KeyReport, storeKeys } from '../copies/keys.js';
import { DirectReader } from '../direct/direct-reader.js';
import { holdsNoData } from '../formats/totals.js';
import type { FileRows } from './file-starts.js';
import { findFirstValues } from './fill.js';
import { countByRule, type RuleCount, storeFiles, writePartitions } from './partition-files.js';
import { needsNewPlan, type PieceReport, passFile, type TypedPlan, typedPlanOf } from './reading-plan.js';
import { appendRejected, rejectedKey } from './rejected-rows.js';
import { type RoutedRows, WrongGuess, withRules } from './routing.js';
import { countSpoiled, type SpoiledValues } from './spoiled-values.js';
import { pieceReport, stagePieces, withGroups } from './staging.js';
import { convertedRows, MISFITS, typedRows } from './typed-rows.js';
import { type ClockReport, findUnusedClocks } from './unused-clocks.js';

export interface SliceReport {
  pieces: PieceReport[];
  /** A value contradicts a type that was guessed, so the counts are incomplete. */
  wrongGuess: boolean;
  rows: number;
  /** The same rows, by file. */
  files: FileRows[];
  rejected: number;
  /** Those of the rejected rows that are totals, notes or repeated headers. */
  withoutData: number;
  counts: RuleCount[];
  clocks: ClockReport[];
  spoiled: SpoiledValues[];
  packs: Pack[];
  keys: KeyReport[];
}

export function reportOf({ table, pass }: TypedPlan, slice: number): WorkFile<SliceReport> {
  return passFile(table.name, pass, `reports/${slice}.json`);
}

export function rowsPrefix({ table, pass }: TypedPlan): string {
  return tableKey(table.name, `rows/${pass}`);
}

/** Types and cleans a slice, and writes it as Parquet, partitioned by entity. */
export async function ingestSlice(run: Run, { pass, item: slice }: Task, table = EVENTS): Promise<void> {
  const plan = await run.loadIfPresent(typedPlanOf(table, pass));
  if (!plan) return;
  const report: SliceReport = {
    pieces: [],
    wrongGuess: false,
    rows: 0,
    files: [],
    rejected: 0,
    withoutData: 0,
    counts: [],
    clocks: [],
    spoiled: [],
    packs: [],
    keys: [],
  };
  const direct = new DirectReader(run, plan, slice);
  try {
    await readSlice(run, plan, slice, direct, report);
  } catch (error) {
    if (!(error instanceof WrongGuess)) throw error;
    report.wrongGuess = true;
  } finally {
    direct.close();
  }
  await run.save(reportOf(plan, slice), report);
}

/** The direct reader takes the slice's rows for as long as it can, and DuckDB reads the rest. */
async function readSlice(
  run: Run,
  plan: TypedPlan,
  slice: number,
  direct: DirectReader,
  report: SliceReport,
): Promise<void> {
  const staged = await stagePieces(run, plan, plan.slices[slice], { shortcutFor: direct.shortcutFor });
  report.pieces = staged.map(pieceReport);
  if (staged.some(needsNewPlan)) return;
  report.withoutData = staged.flatMap(({ rejections }) => rejections).filter(holdsNoData).length;
  report.files = [...direct.taken, ...staged.map(({ piece, rows }) => ({ file: piece.source, rows }))];

  const file = run.scratchFile('jsonl');
  await withGroups(run, plan, staged, async (db, groups) => {
    const keep = async ({ rows, files }: RoutedRows, order: number): Promise<void> => {
      report.rows += rows;
      const paths = [...files.values()].flat();
      if (paths.length === 0) return;
      report.counts.push(...(await countByRule(db, plan, paths)));
      report.clocks.push(await findUnusedClocks(db, plan, paths));
      report.keys.push(await storeKeys(run, db, plan, { paths, files: report.files, place: [slice, order] }));
      const target = { prefix: rowsPrefix(plan), partitions: plan.partitions };
      report.packs.push(...(await storeFiles(run, target, files, [slice, order])));
    };
    await keep(await direct.finish(), 0);
    let rowsBefore = report.rows;
    const converted = groups.map((group) => {
      rowsBefore += group.rows;
      return convertedRows(plan, group, rowsBefore - group.rows);
    });
    await findFirstValues(db, plan, converted);
    for (const [position, group] of groups.entries()) {
      const typed = typedRows(plan, group, slice, converted[position]);
      const files = await writePartitions(run, db, typed, (job) => withRules(run, db, plan, job));
      const misfits = files.get(MISFITS) ?? [];
      files.delete(MISFITS);
      report.rejected += await appendRejected(db, plan, group, { file, misfits, rowsBefore: report.rows });
      report.spoiled.push(...(await countSpoiled(db, plan, group, converted[position], [...files.values()].flat())));
      const forMisfits = { prefix: misfitsPrefix(rowsPrefix(plan)), partitions: 1 };
      await storeFiles(run, forMisfits, new Map([[0, misfits]]), [slice, position]);
      await keep({ rows: group.rows, files }, position + 1);
    }
  });
  if (report.rejected > 0) await run.work.moveIn(rejectedKey(plan, slice), file);

  // The rows were counted before they were typed, and again in what was written.
  const accounted = report.counts.reduce((sum, { count }) => sum + count, report.rejected);
  const { key } = plan.sources[staged[0].piece.source];
  if (accounted !== report.rows) throw new Error(`Of ${report.rows} rows of ${key}, ${accounted} are accounted for.`);
}
