import { literal } from '../core/sql/quote.js';
import { quoted } from '../core/wording.js';
import { says } from '../ledger/status-words.js';
import { type Column, figureOver, flaggedOr, type InputSample, reshaped } from './columns.js';
import type { Customer } from './customer.js';
import { isNamed } from './names.js';

/** SQL conditions on a row, from its columns of statuses and types. */
export interface Statuses {
  columns: Column[];
  /** No money came of it. */
  unpaid?: string;
  /** It moves the shop's own money. */
  noSale?: string;
  /** It is a refund, or an order that was refunded. */
  refunded?: string;
  /** Whether that comes from a column of types, so that such rows are surely refunds and not the orders. */
  refundsAreRows: boolean;
  /** In a log of many kinds of event: it is a purchase. */
  purchase?: string;
  notes: string[];
}

const MOST_STATUSES = 40;
/** The status of something else than the payment. */
const OTHER_SUBJECT = /fulfil|ship|deliver|subscription|account|customer|member|marital|employ|risk|lead/;
/** With this many returning customers, a status that is the same on all the rows of each is the customer's own. */
const ENOUGH_TO_TELL = 30;

export async function findStatuses(
  sample: InputSample,
  typed: string | undefined,
  customer: Customer,
): Promise<Statuses> {
  const columns =
    typed === undefined
      ? await guessStatuses(sample, customer)
      : [await flaggedOr(sample, typed, '--status', () => undefined)];
  const found: Record<'unpaid' | 'noSale' | 'refunded' | 'purchase', string[]> = {
    unpaid: [],
    noSale: [],
    refunded: [],
    purchase: [],
  };
  const statuses: Statuses = { columns: [], refundsAreRows: false, notes: [] };
  for (const column of columns.filter((one) => one !== undefined)) {
    const before = Object.values(found).flat().length;
    if (isNamed(column, 'cancelledAt')) found.unpaid.push(`${column.sql} IS NOT NULL`);
    else if (column.type === 'boolean') {
      found[isNamed(column, 'isCancelled') ? 'unpaid' : 'refunded'].push(column.sql);
      statuses.refundsAreRows ||= isNamed(column, 'isRefund');
    } else {
      const values = await valuesOf(sample, column);
      const saying = (meaning: Parameters<typeof says>[1]): string[] => values.filter((value) => says(value, meaning));
      const isType = isNamed(column, 'type');
      const isOfPayment =
        isNamed(column, 'paymentStatus') || values.some((value) => /paid|fail|succe|hold|^wc-/i.test(value));
      const lists = {
        unpaid: isType ? [] : [...saying('unpaid'), ...(isOfPayment ? saying('waiting') : [])],
        noSale: isType ? saying('noSale') : [],
        refunded: saying('refunded'),
        purchase: isType && /event/.test(column.words) && values.length > 1 ? saying('purchase') : [],
      };
      for (const [meaning, list] of Object.entries(lists) as [keyof typeof lists, string[]][]) {
        if (list.length > 0) found[meaning].push(`${column.sql} IN (${list.map(literal).join(', ')})`);
      }
      statuses.refundsAreRows ||= isType && lists.refunded.length > 0;
      const known = [...Object.values(lists).flat(), ...saying('paid'), ...saying('partlyRefunded')];
      const unknown = values.filter((value) => !known.includes(value));
      if (!isType && unknown.length > 0) {
        statuses.notes.push(
          `Rows whose ${column.name} is ${quoted(unknown, 5)} count as sales. If they are none, add a drop rule.`,
        );
      }
    }
    if (Object.values(found).flat().length > before) statuses.columns.push(column);
  }
  const any = (conditions: string[]): string | undefined => conditions.join(' OR ') || undefined;
  return {
    ...statuses,
    unpaid: any(found.unpaid),
    noSale: any(found.noSale),
    refunded: any(found.refunded),
    purchase: any(found.purchase),
  };
}

/** The columns that may say what became of an order. */
export function statusColumns({ columns }: InputSample): Column[] {
  const texts = columns.filter(({ type, distinct }) => type === 'text' && distinct > 0 && distinct <= MOST_STATUSES);
  const isKnown = (value: string): boolean =>
    (['paid', 'unpaid', 'waiting', 'refunded'] as const).some((one) => says(value, one));
  const readsLikeStatus = ({ common }: Column): boolean =>
    common.filter(isKnown).length >= Math.max(2, 0.7 * common.length);
  return [
    // A "state" is as often a part of the address.
    ...texts.filter(
      (one) => isNamed(one, 'paymentStatus', 'status', 'type') && (one.words !== 'state' || one.common.some(isKnown)),
    ),
    ...texts.filter(
      (one) =>
        !isNamed(one, 'paymentStatus', 'status', 'type') && readsLikeStatus(one) && !OTHER_SUBJECT.test(one.words),
    ),
    ...columns.filter((one) => one.type === 'boolean' && isNamed(one, 'isCancelled', 'isRefunded', 'isRefund')),
    ...columns.filter((one) => one.type === 'timestamp' && isNamed(one, 'cancelledAt')),
  ];
}

async function guessStatuses(sample: InputSample, { id }: Customer): Promise<Column[]> {
  const kept: Column[] = [];
  for (const column of statusColumns(sample)) {
    const customers = reshaped(
      sample,
      `SELECT count(DISTINCT [${column.sql}]) AS kinds FROM ${sample.table} GROUP BY ${id} HAVING count(*) > 2`,
    );
    const isCustomers =
      column.distinct > 1 && (await figureOver(customers, `count(*) >= ${ENOUGH_TO_TELL} AND max(kinds) = 1`));
    if (!isCustomers) kept.push(column);
  }
  return kept;
}

export async function valuesOf({ db, table }: InputSample, { sql }: Column): Promise<string[]> {
  const rows = await db.rows<{ value: string }>(
    `SELECT ${sql}::VARCHAR AS value FROM ${table} WHERE ${sql} IS NOT NULL GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1000`,
  );
  return rows.map(({ value }) => value);
}
