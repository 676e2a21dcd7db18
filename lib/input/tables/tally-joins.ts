import { InputError } from '../../core/errors.js';
import type { InputColumn } from '../../core/result/input.js';
import { DATASET, datasetOf, UNJOINED } from '../../core/run/dataset.js';
import { taskList } from '../../core/run/host.js';
import { indexPacks } from '../../core/run/packs.js';
import type { Run } from '../../core/run/run.js';
import { findColumn } from '../../core/sql/columns.js';
import { sum } from '../../core/sum.js';
import { counted, listed } from '../../core/wording.js';
import { REMOVALS } from '../copies/rule.js';
import { periodOf } from '../ingest/as-of.js';
import { type Progress, partitionTasks } from '../ingest/reading-plan.js';
import { countRules, expectKeptRows } from '../ingest/row-counts.js';
import { JOIN_PLAN, JOINED_ROWS } from './join-plan.js';
import { type JoinReport, joinReportsOf } from './join-slice.js';
import type { Join } from './joined-columns.js';
import { warnOfOrphans } from './orphans.js';

const LONGEST_KEY = 80;

/** Accounts for every row after the joins, and saves the events' dataset. */
export async function tallyJoinedRows(run: Run): Promise<Pick<Progress, 'partitions'>> {
  const [plan, unjoined] = await Promise.all([run.load(JOIN_PLAN), run.load(UNJOINED)]);
  const reports = (await run.loadAll(taskList(plan.slices).map(joinReportsOf))).flat();
  const counts = reports.flatMap((report) => report.counts);
  const readable = unjoined.rows.kept;
  const accounted = sum(counts.map(({ count }) => count));
  if (accounted !== readable) throw new Error(`Joining made ${accounted} rows of ${readable}.`);

  const removed = sum(reports.map((report) => report.removed));
  const unmatched = new Map<string, number>();
  const columns: InputColumn[] = [...unjoined.input.columns];
  for (const [position, join] of plan.joins.entries()) {
    const found = reports.map((report) => report.unmatched[position]);
    const rows = sum(found.map((block) => block.rows));
    unmatched.set(join.table, rows);
    const message = describeUnmatched(join, found, readable - removed);
    if (rows > 0 && rows === readable - removed && plan.table.entity && findColumn(join.added, plan.table.entity)) {
      throw new InputError(`No row has a customer. ${message} Check tables.${join.table}.join, and the table's file.`);
    }
    if (join.isSummed) await warnOfOrphans(run, join);
    else if (rows > 0) run.warn('unmatched-rows', message);
    const own = (await run.load(datasetOf(join.table))).input.columns;
    for (const { name, source, table } of join.added) {
      const column = findColumn(own, source);
      if (column) columns.push({ ...column, name, table });
    }
  }

  columns.push(...plan.derived.map(({ name, type }) => ({ name, type, detected: {} })));

  const rows = { ...unjoined.rows, ...countRules(plan, counts) };
  expectKeptRows(run, plan.table, rows, 'the input');
  await indexPacks(
    run,
    JOINED_ROWS,
    plan.partitions,
    reports.flatMap(({ packs }) => packs),
  );
  await run.save(DATASET, {
    columns: plan.typedColumns,
    prefix: JOINED_ROWS,
    partitions: plan.partitions,
    rowsBefore: unjoined.rowsBefore,
    rows,
    input: { ...unjoined.input, columns, period: periodOf(plan.table, counts) },
    unmatched: Object.fromEntries(unmatched),
    removed: run.recipe.input.copies && Object.fromEntries(REMOVALS.map((name) => [name, rows.dropped[name] ?? 0])),
  });
  return { partitions: partitionTasks(run, plan.partitions) };
}

function describeUnmatched({ table, keys }: Join, found: JoinReport['unmatched'], readable: number): string {
  const rows = sum(found.map((block) => block.rows));
  const example = found.find((block) => block.example)?.example;
  const names = keys.map(({ ofEvents }) => ofEvents.name);
  const why = example
    ? `such as ${listed(names.map((name, place) => `${name} "${example[place].slice(0, LONGEST_KEY)}"`))}`
    : `for lack of a value in ${listed(names)}`;
  const [has, its] = rows === 1 ? ['has', 'It stays'] : ['have', 'They stay'];
  return `${rows.toLocaleString('en-US')} of ${counted(readable, 'row')} ${has} no partner in the table ${table}, ${why}. ${its}, with no value in its columns.`;
}
