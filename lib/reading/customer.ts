import { placeholdersAmong } from '../analyses/pitfalls/index.js';
import { literal } from '../core/sql/quote.js';
import { type Column, figureOver, flagged, hasIdValues, type InputSample, isNamedAsCode } from './columns.js';
import { named } from './names.js';

export interface Customer {
  column: Column;
  /** Its values are addresses that differ only in case. */
  ignoresCase: boolean;
  /** SQL for the id as the run will see it. */
  id: string;
  /** Ids that stand for every guest. */
  placeholders: string[];
}

const PERSON = '(customer|cust|cliente?|kunden?|klant|user|member|player|subscriber|buyer|shopper|patient|visitor)';
export const ID_WORD = '(id|no|nr|num|number|nummer|key|code|uuid)';
const PERSONS_ID = new RegExp(`(^|_)(${PERSON}_?${ID_WORD}|${ID_WORD}_${PERSON})$`);
/** A column that names the buyer of this many more of the rows is preferred to a surer one, such as an id that guests lack. */
const BETTER_COVERAGE = 0.05;

/** One id that a spreadsheet has written as 4.0128e+10 makes a column of whole numbers one of decimals. */
export function canBeId({ type, distinct, common }: Column): boolean {
  if (type === 'number') return distinct > 1 && common.every((value) => Number.isInteger(Number(value)));
  return distinct > 1 && type !== 'boolean' && type !== 'timestamp';
}

function isEmail({ common }: Column): boolean {
  return common.filter((value) => /^\S+@\S+$/.test(value.trim())).length > common.length / 2;
}

/** `taken` are columns that have another role. */
export async function findCustomer(
  sample: InputSample,
  typed: string | undefined,
  taken: (Column | undefined)[],
): Promise<Customer | undefined> {
  if (typed !== undefined) return describeCustomer(sample, flagged(sample.columns, typed, '--id'));
  const usable = sample.columns.filter((column) => canBeId(column) && !taken.includes(column));
  const varied =
    (least: number) =>
    (column: Column): boolean =>
      column.distinct >= Math.min(least, column.count);
  const sure = [
    ...named(usable, 'customerId'),
    ...usable.filter(({ words }) => PERSONS_ID.test(words)),
    ...named(usable, 'customerEmail'),
  ];
  const doubtful = [
    ...named(usable, 'customerName').filter(varied(4)),
    ...usable.filter((column) => isEmail(column) && varied(4)(column)),
    ...named(usable, 'maybeCustomer').filter(varied(11)),
  ];
  let best: { customer: Customer; coverage: number } | undefined;
  for (const column of new Set(sure.length > 0 ? sure : doubtful.slice(0, 1))) {
    const customer = await describeCustomer(sample, column);
    const coverage = await figureOver(sample, `avg((${isKnownSql(customer)})::INTEGER)`);
    if (!best || coverage > best.coverage + BETTER_COVERAGE) best = { customer, coverage };
  }
  return best?.customer;
}

async function describeCustomer(sample: InputSample, column: Column): Promise<Customer> {
  const text = `${column.sql}::VARCHAR`;
  const folded = `lower(trim(${text}))`;
  const id = isEmail(column) ? folded : text;
  const commonest = await sample.db.rows<{ value: string; count: number }>(`
    SELECT ${id} AS value, count(*) AS count FROM ${sample.table} WHERE ${column.sql} IS NOT NULL
    GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10`);
  return { column, id, ignoresCase: id === folded, placeholders: placeholdersAmong(commonest) };
}

/** SQL for whether a row has a real customer. */
export function isKnownSql({ id, placeholders }: Customer): string {
  return `${id} IS NOT NULL AND NOT list_contains(${literal(placeholders)}::VARCHAR[], ${id})`;
}

/** In a table of customers with no column named after them: one that tells all rows apart, and is first or named as an id. */
export async function findRowKey(sample: InputSample, taken: (Column | undefined)[]): Promise<Customer | undefined> {
  const isKey = (column: Column): boolean =>
    isNamedAsCode(column) || (column === sample.columns[0] && hasIdValues(column));
  for (const column of sample.columns.filter((one) => canBeId(one) && isKey(one) && !taken.includes(one))) {
    if ((await figureOver(sample, `count(DISTINCT ${column.sql})`)) === sample.rows)
      return describeCustomer(sample, column);
  }
  return undefined;
}
