import { InputError } from '../../core/errors.js';
import type { RowCounts } from '../../core/result/input.js';
import type { Run } from '../../core/run/run.js';
import { counted, listed } from '../../core/wording.js';
import { REMOVALS } from '../copies/rule.js';
import type { RuleCount } from './partition-files.js';
import { fileNames, type ReadingPlan } from './reading-plan.js';
import { MISSING_ID, type Routing } from './routing.js';
import { type InputTable, idColumns } from './table.js';

export function countRules(
  { dropConditions }: Routing,
  counts: readonly RuleCount[],
): Pick<RowCounts, 'kept' | 'dropped'> {
  const removals = REMOVALS.filter((removal) => counts.some(({ rule }) => rule === removal));
  const rules = dropConditions.map(([name]) => name);
  const inOrder = [...removals.filter((removal) => !rules.includes(removal)), ...rules];
  const totals = new Map<string | null, number>(inOrder.map((name) => [name, 0]));
  for (const { rule, count } of counts) totals.set(rule, (totals.get(rule) ?? 0) + count);
  return { kept: totals.get(null) ?? 0, dropped: Object.fromEntries([...totals].filter(([rule]) => rule !== null)) };
}

/** Stops the run if too little of the input is of use, and warns of what is left out. */
export function expectUsableRows(
  run: Run,
  { table, sources }: ReadingPlan,
  rows: RowCounts & { withoutData: number },
  firstRejected?: string,
): void {
  const { read, rejected, withoutData } = rows;
  const { input } = table;
  if (read === 0 && !table.mayBeEmpty) throw new InputError(`${fileNames(sources)} has a header but no rows.`);
  const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;
  const unreadable = `${rejected.toLocaleString('en-US')} of ${counted(read, 'row')} ${rejected === 1 ? 'was' : 'were'} rejected as unreadable`;
  const where = `${rejected === 1 ? 'It' : 'The first'} is in ${firstRejected}.`;
  // Neither one bad row nor totals and repeated headers stop a run, unless the recipe allows no rejected row at all.
  if (rejected > (input.maxRejectedShare === 0 ? 0 : Math.max(1, withoutData + read * input.maxRejectedShare))) {
    throw new InputError(
      `${unreadable}: ${percent(rejected / read)}, where input.maxRejectedShare allows ${percent(input.maxRejectedShare)}. ` +
        `${where} Mend the rows, change the column's type in input.columns, or allow more.`,
    );
  }
  if (rejected > 0) run.warn('rejected-rows', `${unreadable}; see rejected.csv. ${where}`);
  expectKeptRows(run, table, rows, fileNames(sources), firstRejected);
}

/** `source` names the rows' files. */
export function expectKeptRows(
  run: Run,
  table: InputTable,
  rows: RowCounts,
  source: string,
  firstRejected?: string,
): void {
  const { kept, rejected, dropped } = rows;
  if (kept === 0 && !table.mayBeEmpty) {
    const losses = Object.entries(dropped).flatMap(([rule, count]) =>
      count > 0 ? `${counted(count, 'row')} dropped as ${rule}` : [],
    );
    if (rejected > 0) losses.push(`${counted(rejected, 'row')} rejected${firstRejected ? ` (${firstRejected})` : ''}`);
    throw new InputError(
      `No row of ${source} is left: ${listed(losses)}. Check the input and the recipe's ${table.asOf ? 'asOf and ' : ''}drop rules.`,
    );
  }
  if (dropped[MISSING_ID] && !Object.hasOwn(table.drop, MISSING_ID)) {
    const names = idColumns(table).join('" or "');
    run.warn('missing-id', `Dropped ${counted(dropped[MISSING_ID], 'row')} with no value in "${names}".`);
  }
}
