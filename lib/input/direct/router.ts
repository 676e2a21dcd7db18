import type { Run } from '../../core/run/run.js';
import { findColumn } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { identifier, parquetFiles } from '../../core/sql/quote.js';
import { columnUses } from '../../core/sql/select.js';
import { readNumbers } from '../../core/sql/typed-arrays.js';
import { type Routing, routingSql, ruleNames, withRules } from '../ingest/routing.js';
import { idColumns } from '../ingest/table.js';
import { type CodedColumn, countFrom } from './parquet/coded-column.js';
import { ParquetFile } from './parquet/parquet-file.js';

export const KEPT = 1;

/** For each row its partition, and its outcome: `KEPT`, or counting on from that, the rule that drops it. */
export interface Routes {
  outcomes: Int32Array;
  partitions: Int32Array;
}

/**
 * Asks DuckDB where a batch's rows go. Handing it the columns is most of the cost, and a rule mostly asks of a column
 * only whether it is NULL. So the rows that have all such values are sent without them, and only the others whole.
 */
export async function route(run: Run, plan: Routing, columns: CodedColumn[], rows: number): Promise<Routes> {
  const routes = { outcomes: new Int32Array(rows), partitions: new Int32Array(rows) };
  const db = await run.openDatabase({ threads: 1 });
  const { read, tested } = await columnsOfRouting(db, plan, columns);
  const [complete, others] = byCompleteness(read.length < columns.length ? tested : [], rows);

  const ask = async (members: Int32Array, sent: CodedColumn[]): Promise<void> => {
    if (members.length === 0) return;
    const file = new ParquetFile(run.scratchFile('parquet'));
    file.add(sent, members);
    const standIns = columns.filter((one) => !sent.includes(one)).map(({ name }) => `, true AS ${identifier(name)}`);
    const { rule, partition } = routingSql(plan, [...countFrom(1, ruleNames(plan).length)]);
    const select = `
      SELECT coalesce(${rule}, 0)::BIGINT * ${plan.partitions} + ${partition}
      FROM (SELECT * ${standIns.join('')} FROM ${parquetFiles([file.finish()])}) AS ${identifier(plan.table.name)}`;
    const [answers] = await withRules(run, db, plan, () => readNumbers(db, select));
    unpack(answers, members, plan.partitions, routes);
  };
  await ask(complete, read);
  await ask(others, columns);
  return routes;
}

/** The columns whose values the rules or the partition depend on (at least one), and those that are tested for NULL. */
async function columnsOfRouting(
  db: Database,
  plan: Routing,
  columns: CodedColumn[],
): Promise<{ read: CodedColumn[]; tested: CodedColumn[] }> {
  const conditions = plan.dropConditions.map(([, condition]) => condition);
  const uses = await columnUses(db, `SELECT ${['true', ...conditions].join(', ')}`);
  const ids = idColumns(plan.table).filter((name) => findColumn(columns, name));
  // A row with no id is partitioned by all its values. A name that is no column may stand for the whole row.
  const needsAll = ids.length === 0 && plan.partitions > 1;
  if (needsAll || uses.hasStar || [...uses.read, ...uses.tested].some((name) => !findColumn(columns, name))) {
    return { read: columns, tested: [] };
  }
  const named = (names: string[]): CodedColumn[] => [
    ...new Set(names.flatMap((name) => findColumn(columns, name) ?? [])),
  ];
  const read = named([...uses.read, ...ids]);
  return { read: read.length > 0 ? read : columns.slice(0, 1), tested: named([...uses.tested, ...ids]) };
}

/** The rows that have a value in all these columns, and the others. */
function byCompleteness(columns: readonly CodedColumn[], rows: number): [Int32Array, Int32Array] {
  const lacks = new Uint8Array(rows);
  for (const { codes } of columns) {
    const used = codes.subarray(0, rows);
    for (let row = used.indexOf(0); row >= 0; row = used.indexOf(0, row + 1)) lacks[row] = 1;
  }
  const order = new Int32Array(rows);
  let complete = 0;
  for (let row = 0, last = rows; row < rows; row++) order[lacks[row] ? --last : complete++] = row;
  return [order.subarray(0, complete), order.subarray(complete)];
}

function unpack(answers: Float64Array, members: Int32Array, count: number, { outcomes, partitions }: Routes): void {
  for (let at = 0; at < members.length; at++) {
    const rule = Math.floor(answers[at] / count);
    outcomes[members[at]] = KEPT + rule;
    partitions[members[at]] = answers[at] - rule * count;
  }
}
