import { EVENTS } from '../../core/recipe/tables.js';
import { UNJOINED } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { workFile } from '../../core/run/work-files.js';
import { expectColumn } from '../../core/sql/columns.js';
import { asOfConditions } from '../ingest/as-of.js';
import { conditionsOf } from '../ingest/drop-rules.js';
import { readingPlanOf } from '../ingest/reading-plan.js';
import type { Routing } from '../ingest/routing.js';
import { eventsTable } from '../ingest/table.js';
import type { CheckedEvents } from './check.js';
import { type Join, meantBy } from './joined-columns.js';

/** How the events get their other columns, and what is done to them afterwards. */
export interface JoinPlan extends Routing {
  joins: Join[];
  slices: number;
  /** `input.fill`, with the names that the columns have. */
  fill?: { within: string; columns: string[] };
}
export const JOIN_PLAN = workFile<JoinPlan>('join/plan.json');

/** The prefix of the joined events' partitions. */
export const JOINED_ROWS = 'rows/joined';

export async function planJoins(run: Run, { joins, columns, derived, dropRules }: CheckedEvents): Promise<JoinPlan> {
  const table = eventsTable(run);
  const [{ rowsBefore }, read] = await Promise.all([run.load(UNJOINED), run.load(readingPlanOf(EVENTS, 1))]);
  const { partitions } = read.table.awaitsJoin ?? read;
  const nameOf = (name: string, key: string): string =>
    (meantBy(columns, name) ?? expectColumn(columns, name, `input.fill.${key}`, 'the input')).name;
  const { fill } = table.input;
  // Data to score may lack a column that is only filled.
  const filled = fill?.columns.filter((name) => !run.plan.scoring || meantBy(columns, name)) ?? [];
  const plan: JoinPlan = {
    table,
    joins,
    slices: rowsBefore.length,
    typedColumns: columns,
    derived,
    partitions,
    guessed: false,
    dropConditions: [...asOfConditions(table), ...(await conditionsOf(run, dropRules, columns))],
    fill: fill && {
      within: nameOf(fill.within, 'within'),
      columns: [...new Set(filled.map((name) => nameOf(name, 'columns')))],
    },
  };
  await run.save(JOIN_PLAN, plan);
  return plan;
}
