import { placeholdersAmong } from '../../analyses/pitfalls/index.js';
import { literal } from '../../core/sql/quote.js';
import { looseName } from '../../input/ingest/column-names.js';
import type { Roles } from '../checks.js';
import {
  type Column,
  figureOver,
  flagged,
  flaggedOr,
  hasIdValues,
  type InputSample,
  isNamedAsCode,
} from '../columns.js';
import type { Context } from '../context.js';
import { agreement, determination } from '../evidence/dependence.js';
import { canBeId, holdsEmails } from '../evidence/shapes.js';
import { headed } from '../formats.js';
import { named, suggests } from '../names.js';
import { customerByValues } from './customer-by-values.js';
import { derive } from './derived.js';

export interface Customer {
  column: Column;
  /** The columns that it is derived from. */
  parts: Column[];
  /** Its values are addresses that differ only in case. */
  ignoresCase: boolean;
  /** SQL for the id as the run will see it. */
  id: string;
  /** Ids that stand for every guest. */
  placeholders: string[];
}

/** A column that names the buyer of this many more of the rows is preferred to a surer one, such as an id that guests lack. */
const BETTER_COVERAGE = 0.05;

/** The columns that are named after customers: their ids and addresses, and then what is less sure to tell them apart. */
function namedCustomers(
  { sample, format }: Context,
  taken: (Column | undefined)[],
): Record<'sure' | 'names' | 'doubtful', Column[]> {
  const usable = sample.columns.filter((column) => canBeId(column) && !taken.includes(column));
  const varied = (least: number): Column[] =>
    usable.filter(({ distinct, count }) => distinct >= Math.min(least, count));
  return {
    sure: [
      ...headed(usable, format?.customer).slice(0, 1),
      ...named(usable, 'customerId'),
      ...usable.filter((column) => suggests(column, 'customerId')),
      ...named(usable, 'customerEmail'),
    ],
    names: named(varied(4), 'customerName'),
    doubtful: [
      ...varied(4).filter((column) => holdsEmails(column) && !suggests(column, 'notCustomer')),
      ...named(varied(11), 'maybeCustomer'),
      ...varied(4).filter(
        (one) => one.type === 'text' && suggests(one, 'person') && !suggests(one, 'trait', 'notCustomer', 'measure'),
      ),
    ],
  };
}

/** The customer as far as a flag or a name tells, which is enough to judge times and orders by. */
export function evidentCustomer(context: Context, taken: (Column | undefined)[] = []): Column | undefined {
  const { sample, hints } = context;
  if (hints.id !== undefined) return sample.columns.find(({ name }) => looseName(name) === looseName(hints.id ?? ''));
  const { sure, names, doubtful } = namedCustomers(context, taken);
  return [...sure, ...names, ...doubtful].at(0);
}

/** Who bought. `taken` are columns that have another role. The context may gain a derived column. */
export async function findCustomer(
  context: Context,
  roles: Roles,
  taken: (Column | undefined)[],
): Promise<{ context: Context; customer?: Customer }> {
  const { sample, hints } = context;
  if (hints.id !== undefined) return customerIn(context, await flaggedColumns(sample, hints.id));
  const { sure, names, doubtful } = namedCustomers(context, taken);
  if (sure.length > 0) return widestOf(context, sure, names, roles);
  const [[first], [last]] = [named(sample.columns, 'firstName'), named(sample.columns, 'lastName')];
  const [email] = doubtful.filter(holdsEmails);
  const byName =
    names[0] ?? (email && (widerTwin(context, email, roles) ?? email)) ?? (first && last ? [first, last] : doubtful[0]);
  return customerIn(context, byName ? [byName].flat() : customerByValues(context, roles, taken));
}

/** An id that tells the same people apart as their addresses do, and that those without an address have too. */
function widerTwin({ sample, evidence }: Context, email: Column, { day }: Roles): Column | undefined {
  const goTogether = (a: Column, b: Column): boolean => determination(evidence.of(a), evidence.of(b), day) > 0.95;
  return sample.columns.find(
    (one) =>
      canBeId(one) &&
      one.coverage > email.coverage + BETTER_COVERAGE &&
      goTogether(one, email) &&
      goTogether(email, one),
  );
}

/** `--id 'First Name + Last Name'` names two columns, unless one is called that. */
async function flaggedColumns(sample: InputSample, typed: string): Promise<Column[]> {
  const isOne = !typed.includes(' + ') || sample.columns.some(({ name }) => looseName(name) === looseName(typed));
  if (!isOne) return typed.split(' + ').map((part) => flagged(sample.columns, part, '--id'));
  const column = await flaggedOr(sample, typed, '--id', () => undefined);
  return column ? [column] : [];
}

async function customerIn(context: Context, parts: Column[], sql?: string): ReturnType<typeof findCustomer> {
  if (parts.length === 0) return { context };
  if (parts.length === 1) return { context, customer: await describeCustomer(context, parts[0]) };
  const derived = await derive(context, 'customer', sql ?? `concat_ws(' ', ${parts.map((one) => one.sql).join(', ')})`);
  return {
    context: derived.context,
    customer: { ...(await describeCustomer(derived.context, derived.column)), parts },
  };
}

/** The surest of the columns, unless another knows many of the buyers that it lacks. */
async function widestOf(
  context: Context,
  sure: Column[],
  names: Column[],
  { order }: Roles,
): ReturnType<typeof findCustomer> {
  const { sample, evidence, format } = context;
  // By orders, since some exports name the customer on an order's first line only.
  const coverageOf = async (customer: Customer): Promise<number> => {
    const known = await evidence.compute(`(${isKnownSql(customer)})::INTEGER`);
    const unitOf = (row: number): number => (order && !Number.isNaN(order[row]) ? order[row] : -row - 1);
    const units = [...known.keys()];
    return new Set(units.filter((row) => known[row]).map(unitOf)).size / new Set(units.map(unitOf)).size;
  };
  let best = await describeCustomer(context, sure[0]);
  for (const column of new Set([...sure.slice(1), ...names.slice(0, 1)])) {
    const other = await describeCustomer(context, column);
    if ((await coverageOf(other)) <= (await coverageOf(best)) + BETTER_COVERAGE) continue;
    const hasNamesakes =
      !sure.includes(column) && agreement(evidence.of(column), evidence.of(best.column)).share < 0.98;
    const either = `CASE WHEN ${isKnownSql(best)} THEN ${best.id} ELSE ${other.id} END`;
    if (hasNamesakes) return customerIn(context, [best.column, column], either);
    best = other;
  }
  const [[recipient], [amount]] = [headed(sample.columns, format?.refundedTo), headed(sample.columns, format?.amount)];
  if (recipient && amount && (amount.min ?? 0) < 0 && best.ignoresCase) {
    return customerIn(
      context,
      [best.column, recipient],
      `lower(if(${amount.sql} < 0, ${recipient.sql}, ${best.column.sql}))`,
    );
  }
  return { context, customer: best };
}

async function describeCustomer({ sample }: Context, column: Column): Promise<Customer> {
  const text = `${column.sql}::VARCHAR`;
  const ignoresCase = holdsEmails(column) && !column.derivedBy;
  const id = ignoresCase ? `lower(trim(${text}))` : text;
  const commonest = await sample.db.rows<{ value: string; count: number }>(`
    SELECT ${id} AS value, count(*) AS count FROM ${sample.table} WHERE ${column.sql} IS NOT NULL
    GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT 10`);
  return { column, parts: [], id, ignoresCase, placeholders: placeholdersAmong(commonest) };
}

/** SQL for whether a row has a real customer. */
export function isKnownSql({ id, placeholders }: Customer): string {
  return placeholders.length > 0 ? `${id} NOT IN (${placeholders.map(literal).join(', ')})` : `${id} IS NOT NULL`;
}

/** In a table with no column named after customers: one that tells all rows apart, and is first or named as an id. */
export async function findRowKey(context: Context, taken: (Column | undefined)[]): Promise<Customer | undefined> {
  const { sample } = context;
  const isKey = (column: Column): boolean =>
    isNamedAsCode(column) || (column === sample.columns[0] && hasIdValues(column));
  for (const column of sample.columns.filter((one) => canBeId(one) && isKey(one) && !taken.includes(one))) {
    if ((await figureOver(sample, `count(DISTINCT ${column.sql})`)) === sample.rows)
      return describeCustomer(context, column);
  }
  return undefined;
}
