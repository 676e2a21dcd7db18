import { findColumn } from '../../../core/sql/columns.js';
import { identifier, literal } from '../../../core/sql/quote.js';
import { fold } from '../../../core/word-lists.js';
import { quoted } from '../../../core/wording.js';
import { says } from '../../../ledger/status-words.js';
import { type Column, type InputSample, isNamedAsCode, isNumber } from '../../../reading/columns.js';
import { isNamed, named } from '../../../reading/names.js';
import type { Reading } from '../../../reading/reading.js';
import { asId, type Match, matchColumns } from './keys.js';
import type { KnownTable } from './traits.js';

/** A table of refunds, which is summed onto the orders that it names. */
export interface RefundTable {
  table: KnownTable;
  /** `from` is its own column, and `to` that of the events. */
  key: Match;
  amount: Column;
  /** Its rows have ids, so that two equal rows are one refund. */
  hasIds: boolean;
  /** Rules for the refunds that were not paid out. */
  drop: Record<string, string>;
  /** The recipe's `sales` with these refunds in it. */
  sales: Sales;
  notes: string[];
}

type Sales = NonNullable<Reading['money']>['sales'];

/** Written into every rule on a status, since next month's refunds may have one that today's lack. */
const NOT_PAID_OUT = ['failed', 'canceled', 'cancelled', 'rejected', 'declined', 'denied', 'pending', 'requested'];
/** Beside the words that say so of a sale. */
const PAID_OUT = ['processed', 'issued'];
/** Tax and shipping may be given back too, so a refund can exceed its order, but not by this factor. */
const MOST_TIMES_THE_ORDER = 2;
const MOST_OVERSIZED_SHARE = 0.1;
/** How a reading divides cents that stand beside yen, which has none. Refunds are in their order's currency. */
const SCALE_BY_CURRENCY = / \/ if\(lower\(.*?, 1, 100\)/;

/** How to take a table's refunds off the sales in `events`, if its rows name their orders and say how much. */
export async function asRefundTable(
  table: KnownTable,
  events: KnownTable,
  { money, order, customer, kept }: Reading,
): Promise<RefundTable | undefined> {
  const amount = amountOf(table);
  if (table.kind !== 'refunds' || !money || !amount) return undefined;
  const keys = table.sample.columns.filter((one) => one !== table.customer && !isNamed(one, 'product'));
  // A refund names an order or one row, such as a charge or a line. A total is read from only one row of its order.
  const isOrder = ({ to }: Match): boolean => to.name === order?.name;
  const isRow = ({ to, uniqueness }: Match): boolean =>
    uniqueness === 1 &&
    to.name !== customer?.column.name &&
    (!money.sales.total || !order || order.distinct === order.count);
  const matches = await matchColumns(table.sample, keys, events);
  const key = matches.find(isOrder) ?? matches.find(isRow);
  if (!key) return undefined;

  const { drop, notes } = unpaidRefunds(table);
  const sizes = await compareSizes(table.sample, amount, key, kept, money.sales);
  const isInCents =
    /(^|_)cents$/.test(amount.words) || (amount.type === 'integer' && sizes.oversized > MOST_OVERSIZED_SHARE);
  const oversized = isInCents ? sizes.oversizedAsCents : sizes.oversized;
  if (oversized > MOST_OVERSIZED_SHARE || sizes.repeated > 0.5) return undefined;

  const name = sumName(table, amount, events.sample);
  const [scale = ' / 100'] = SCALE_BY_CURRENCY.exec(money.sales.amount ?? money.sales.total ?? '') ?? [];
  const sum = `${identifier(name)}${isInCents ? scale : ''}`;
  const [first] = table.sample.columns;
  return {
    table,
    key,
    amount,
    hasIds: first !== key.from && first !== table.customer && isNamedAsCode(first) && first.distinct > first.count / 2,
    drop,
    sales: withRefunds(money.sales, sum, isOrder(key)),
    notes: [
      `The refunds in ${table.label} (${amount.name}${isInCents ? ', in cents' : ''}) are taken off their orders by ${key.from.name}, and count on the order's day.`,
      ...notes,
    ],
  };
}

function amountOf({ sample, amount }: KnownTable): Column | undefined {
  const numbers = sample.columns.filter((one) => isNumber(one) && !isNamedAsCode(one));
  const isCalledSo = ({ words }: Column): boolean =>
    /(refund|return|credit)\w*_(amount|value|total|cents|[a-z]{3})$/.test(words) && !/qty$/.test(words);
  const [asRefund] = [...named(numbers, 'refund'), ...numbers.filter(isCalledSo)];
  // A unit price that is not multiplied by its quantity is no refund's amount.
  return asRefund ?? (amount?.columns.length === 1 ? amount.columns[0] : undefined);
}

/** The name that a run gives to the sum. */
function sumName({ name: table }: KnownTable, amount: Column, { columns }: InputSample): string {
  let name = `${table}_${amount.name}`;
  while (findColumn(columns, name)) name = `${table}_${name}`;
  return name;
}

/** Where the table has an order, it says how much was given back. Otherwise the order's own status or column does. */
function withRefunds(sales: Sales, sum: string, isOfOrder: boolean): Sales {
  const { refund: own } = sales;
  if (sales.total || !isOfOrder) return { ...sales, refund: own ? `coalesce(${sum}, ${own})` : sum };
  return { ...sales, refund: own && `if(${sum} IS NULL, ${own}, 0)`, orderRefund: sum };
}

function unpaidRefunds({ sample, label }: KnownTable): Pick<RefundTable, 'drop' | 'notes'> {
  const status = sample.columns.find(
    (one) => one.type === 'text' && (isNamed(one, 'status', 'paymentStatus') || /(^|_)(status|state)$/.test(one.words)),
  );
  if (!status) return { drop: {}, notes: [] };
  const unpaid = status.common.filter(
    (value) => says(value, 'unpaid') || says(value, 'waiting') || NOT_PAID_OUT.includes(fold(value)),
  );
  const paid = status.common.filter((value) => !unpaid.includes(value));
  const values = new Set([...unpaid.map((value) => value.toLowerCase()), ...NOT_PAID_OUT]);
  const note = `In ${label}, refunds whose ${status.name} is ${quoted(unpaid, 5)} were not paid out, and do not count.`;
  const unknown = paid.filter(
    (value) => !says(value, 'paid') && !says(value, 'refunded') && !PAID_OUT.includes(fold(value)),
  );
  return {
    drop: { not_paid_out: `lower(${status.sql}) IN (${[...values].map(literal).join(', ')})` },
    notes: [
      ...(unpaid.length > 0 ? [note] : []),
      ...(unknown.length > 0 ? [`Refunds whose ${status.name} is ${quoted(unknown, 5)} count as paid out.`] : []),
    ],
  };
}

/**
 * Shares of the refunds: those far larger than their order, as they stand and as cents, and those that the events also
 * have as a negative row of the same size.
 */
function compareSizes(
  refunds: InputSample,
  amount: Column,
  { from, to }: Match,
  events: InputSample,
  sales: Sales,
): Promise<Record<'oversized' | 'oversizedAsCents' | 'repeated', number>> {
  const paid = `(${sales.amount ?? sales.total})`;
  const share = (condition: string): string => `coalesce(avg((${condition})::INTEGER), 0)`;
  return events.db.row(`
    WITH orders AS (
      SELECT ${asId(to.sql)} AS id, ${sales.total ? 'max' : 'sum'}(${paid}) FILTER (${paid} > 0) AS gross FROM ${events.table} GROUP BY 1
    ), refunds AS (
      SELECT ${asId(from.sql)} AS id, abs(${amount.sql}) AS given FROM ${refunds.table} WHERE ${amount.sql} <> 0
    )
    SELECT ${share(`given > ${MOST_TIMES_THE_ORDER} * gross`)} AS oversized,
           ${share(`given / 100 > ${MOST_TIMES_THE_ORDER} * gross`)} AS "oversizedAsCents",
           ${share(`round(given, 2) IN (SELECT round(-${paid}, 2) FROM ${events.table} WHERE ${paid} < 0)`)} AS repeated
    FROM refunds LEFT JOIN orders USING (id)`);
}
