import { taskList } from '../../core/run/host.js';
import type { Run } from '../../core/run/run.js';
import { findColumn } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { identifier, parquetFiles } from '../../core/sql/quote.js';
import { columnUses } from '../../core/sql/select.js';
import { readNumbers } from '../../core/sql/typed-arrays.js';
import { type Routing, routingSql, ruleNames, withRules } from '../ingest/routing.js';
import { idColumns } from '../ingest/table.js';
import { type CsvKernel, KEPT, UNANSWERED } from './kernel.js';

/** Something to ask DuckDB of each row that has no answer yet. Columns are places in the plan's `typedColumns`. */
export interface Question {
  isOfPartitions: boolean;
  /** SQL for a whole number, or NULL for no answer. */
  sql: string;
  /** The columns whose values it depends on, and those of which it asks only whether they are NULL. */
  read: number[];
  tested: number[];
  /** Whether rows that are alike in those may still get different answers. */
  isRandom?: boolean;
}

/** The questions that give every row its outcome and its partition. */
export async function routingQuestions(db: Database, plan: Routing): Promise<Question[]> {
  const columns = plan.typedColumns;
  const all = taskList(columns.length);
  const placesOf = (names: string[]): number[] => {
    const named = new Set(names.map((name) => findColumn(columns, name)));
    return all.filter((at) => named.has(columns[at]));
  };
  const ids = idColumns(plan.table);
  const labels = ruleNames(plan).map((_, place) => KEPT + 1 + place);
  const { rule, routes } = routingSql(plan, labels);

  const uses = await columnUses(db, `SELECT ${['true', ...plan.dropConditions.map(([, sql]) => sql)].join(', ')}`);
  // A name that is no column may stand for the whole row.
  const readsAll = uses.hasStar || [...uses.read, ...uses.tested].some((name) => !findColumn(columns, name));
  const read = readsAll ? all : placesOf(uses.read);
  const tested = placesOf([...uses.tested, ...ids]).filter((at) => !read.includes(at));
  const outcomes = { isOfPartitions: false, sql: `coalesce(${rule}, ${KEPT})`, read, tested, isRandom: uses.isRandom };

  return [
    outcomes,
    ...routes.map(({ sql, columns: by }) => ({ isOfPartitions: true, sql, read: placesOf(by), tested: [] })),
  ];
}

/** Answers a question for the kernel's batch. `path` is where its `QUESTION_FILE` goes. */
export async function ask(
  run: Run,
  db: Database,
  plan: Routing,
  kernel: CsvKernel,
  { isOfPartitions, sql, read, tested, isRandom }: Question,
  path: string,
): Promise<void> {
  if (kernel.exports.startQuestion(isOfPartitions, !isRandom) === 0) return;
  for (const column of read) kernel.exports.addToQuestion(column, true);
  // A file needs at least one column.
  for (const column of read.length + tested.length > 0 ? tested : [0]) kernel.exports.addToQuestion(column, false);
  kernel.exports.writeQuestion();
  const select = `SELECT coalesce(${sql}, ${UNANSWERED}) FROM ${parquetFiles([path])} AS ${identifier(plan.table.name)}`;
  const [answers] = await withRules(run, db, plan, () => readNumbers(db, select));
  kernel.reply(answers);
}
