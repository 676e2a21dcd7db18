import { earlierOutputs } from '../analyses/index.js';
import { strayTimesIn } from '../analyses/pitfalls/index.js';
import { InputError } from '../core/errors.js';
import { ROW_NUMBER } from '../core/recipe/schema.js';
import type { Warning } from '../core/result/result.js';
import type { DraftHints } from '../core/run/request.js';
import { literal } from '../core/sql/quote.js';
import { quoted } from '../core/wording.js';
import { type Column, figureOver, flagged, flaggedOr, type InputSample, reshaped } from './columns.js';
import { type Customer, findCustomer, findRowKey, isKnownSql } from './customer.js';
import { findMoney, type Money } from './money.js';
import { isNamed, named } from './names.js';
import { findOrder, findOrderByValues } from './order.js';
import { findStatuses, statusColumns } from './status.js';
import { type EventTime, findTime, holdsTimes } from './time.js';

/** What a draft takes the rows and columns of an input to be. */
export interface Understanding {
  /** A row is one customer, or one of the things that a customer did. */
  unit: 'customer' | 'event';
  customer?: Customer;
  /** Customers have one row each, but some rows stand twice. */
  hasCopies: boolean;
  target?: Column;
  order?: Column;
  time?: EventTime;
  money?: Money;
  /** Columns that stand on an order's first line only. */
  fill: Column[];
  /** Rules for the recipe's `drop`, in their order. */
  drop: Record<string, string>;
  /** The rows that those rules keep. */
  kept: InputSample;
  /** Columns that have a role beyond those above. */
  used: Column[];
  /** What was not found or not settled, each with the way to put it right. */
  notes: string[];
  warnings: Warning[];
}

export async function understand(
  sample: InputSample,
  hints: DraftHints,
  set: Record<string, unknown>,
): Promise<Understanding> {
  const target = hints.target === undefined ? undefined : flagged(sample.columns, hints.target, '--target');
  if (target?.type === 'timestamp') {
    throw new InputError(`--target names "${target.name}", which holds times. Name a column of numbers or classes.`);
  }
  const blank = { target, hasCopies: false, fill: [], drop: {}, kept: sample, used: [], notes: [], warnings: [] };
  const aboutOrders = [hints.order, hints.amount, hints.total].some((hint) => hint !== undefined && hint !== 'none');
  const takesRows = hints.rows || (target !== undefined && hints.id === undefined && !aboutOrders);
  if (takesRows && hints.id === undefined) return withLastPurchase({ ...blank, unit: 'customer' }, hints);

  const given = hints.id === undefined ? undefined : flagged(sample.columns, hints.id, '--id');
  if (target && target === given) throw new InputError(`"${target.name}" cannot be both the id and the target.`);
  const order = await flaggedOr(sample, hints.order, '--order', () => findOrder(sample, [target, given]));
  const first = await findCustomer(
    order ? filledDown(sample, order, sample.columns.filter(mayBeCustomer)) : sample,
    hints.id,
    [target, order],
  );
  if (!first) return withLastPurchase(await withoutCustomer({ ...blank, unit: 'customer' }, order), hints);

  const { rows, ids, different } = await sample.db.row<{ rows: number; ids: number; different: number }>(`
    SELECT count(*) AS "rows", count(DISTINCT ${first.id}) AS ids, count(DISTINCT hash(${sample.columns.map(({ sql }) => sql).join(', ')})) AS different
    FROM ${sample.table} WHERE ${first.id} IS NOT NULL`);
  const isOfCustomers =
    target !== undefined || sample.columns.some((one) => isNamed(one, 'orderCount', 'lastPurchase'));
  const hasDateOfSale = named(sample.columns, 'time').some(({ words }) =>
    /order|purchase|invoice|transaction/.test(words),
  );
  const looksLikeOrders = aboutOrders || ((order !== undefined || hasDateOfSale) && !isOfCustomers);
  if (hints.rows || (different === ids && !looksLikeOrders)) {
    const drop: Record<string, string> = rows < sample.rows ? { anonymous: `${first.column.sql} IS NULL` } : {};
    const hasCopies = rows > ids && !hints.rows;
    return withLastPurchase({ ...blank, unit: 'customer', customer: first, hasCopies, drop }, hints);
  }
  return understandEvents({ ...blank, unit: 'event', order }, first, hints, set);
}

/** In a table of customers, the time that matters is that of their last purchase. */
async function withLastPurchase(known: Understanding, hints: DraftHints): Promise<Understanding> {
  const [last] = named(known.kept.columns, 'lastPurchase');
  // With a target, a feature that the user did not ask for would change what the model is told.
  const guess = last && !known.target && (await holdsTimes(known.kept, last)) ? last.name : 'none';
  return { ...known, time: await findTime(known.kept, hints.time ?? guess) };
}

function mayBeCustomer(column: Column): boolean {
  return column.coverage < 1 && isNamed(column, 'customerId', 'customerEmail', 'customerName');
}

async function withoutCustomer(known: Understanding, order?: Column): Promise<Understanding> {
  const { kept, target } = known;
  const hasMoney = named(kept.columns, 'amount').length + named(kept.columns, 'total').length > 0;
  if (!order && !(hasMoney && named(kept.columns, 'time').length > 0)) {
    const note =
      'No column is named after customers, so each row is taken for one. If a customer has several rows, name their column with --id COLUMN.';
    return { ...known, customer: await findRowKey(kept, [target]), notes: [note] };
  }
  const note =
    'These rows look like sales, but no column says who bought, so each row counts by itself and there is no revenue, cohort or forecast. Name the customer with --id COLUMN.';
  return { ...known, order: order ?? kept.columns[0], notes: [note] };
}

async function understandEvents(
  known: Understanding,
  customer: Customer,
  hints: DraftHints,
  set: Record<string, unknown>,
): Promise<Understanding> {
  const { target, kept: sample, notes, warnings } = known;
  const time = await findTime(sample, hints.time, customer, target);
  const order = known.order ?? (time && !hints.order ? await findOrderByValues(sample, customer, time) : undefined);
  const ofOrder = [
    customer.column,
    time?.column,
    time?.clock,
    ...statusColumns(sample),
    ...named(sample.columns, 'currency'),
  ];
  const fill = order
    ? await onFirstLineOnly(sample, order, [...new Set(ofOrder.filter((one) => one !== undefined))])
    : [];
  const filled = order ? filledDown(sample, order, fill) : sample;

  const found = await findStatuses(filled, hints.status, customer);
  // The column to be predicted must not decide which rows there are.
  const statuses = target && found.columns.includes(target) ? await findStatuses(filled, 'none', customer) : found;
  const noSales = {
    ...(statuses.noSale && { no_sale: statuses.noSale }),
    ...(statuses.unpaid && { unpaid: statuses.unpaid }),
  };
  const taken = [target, order, customer.column, time?.column, ...earlierOutputs(sample.columns)];
  const money = await findMoney(without(filled, noSales), hints, { order, statuses, taken, set });

  // Without money, a cancelled booking or a failed upload is still something that the customer did.
  const drop: Record<string, string> = money ? { ...noSales } : {};
  const { column, placeholders } = customer;
  if (await figureOver(filled, `count(*) - count(${column.sql})`)) drop.anonymous = `${column.sql} IS NULL`;
  if (placeholders.length > 0) {
    drop.guest = `${column.sql} IN (${placeholders.map(literal).join(', ')})`;
    const message = `${quoted(placeholders)} in ${column.name} is a placeholder for guests and not one customer, so its rows are left out${money ? ' and their revenue is shown apart' : ''}.`;
    warnings.push({ code: 'placeholder-id', message });
  }
  const ofCustomers = reshaped(
    filled,
    `FROM ${without(filled, money ? noSales : {}).table} WHERE ${isKnownSql(customer)}`,
  );
  const stray =
    time &&
    (await strayTimesIn(
      sample.db,
      `(SELECT ${time.sql}::DATE AS day, count(*) AS count FROM ${ofCustomers.table} GROUP BY 1)`,
    ));
  if (time && stray) {
    drop.stray_time = stray.outside(time.column.sql);
    warnings.push({
      code: 'stray-time',
      message: `${stray.describe(time.column.name)} Such rows are left out: correct the date to have them count.`,
    });
  }

  if (!time)
    notes.push(
      'No time was found, so there is no recency, cohort, forecast or risk of leaving. Name its column with --time COLUMN.',
    );
  if (!money)
    notes.push(
      "No money was found, so there is no revenue or customer value. Give it with --amount COLUMN, or as SQL: --amount 'quantity * price'.",
    );
  if (money) notes.push(...money.notes, ...statuses.notes);
  return {
    ...known,
    customer,
    time,
    money,
    order: money ? order : known.order,
    fill,
    drop,
    kept: time && stray ? without(ofCustomers, { stray: stray.outside(time.sql) }) : ofCustomers,
    used: money ? [...money.columns, ...statuses.columns] : [],
  };
}

function without(sample: InputSample, rules: Record<string, string>): InputSample {
  const kept = Object.values(rules).map((rule) => `NOT coalesce(${rule}, false)`);
  return reshaped(sample, `FROM ${sample.table} WHERE ${['true', ...kept].join(' AND ')}`);
}

/** Those of the columns that some order has on one line and not on another. */
async function onFirstLineOnly(sample: InputSample, order: Column, columns: Column[]): Promise<Column[]> {
  const found: Column[] = [];
  for (const column of columns.filter((one) => one !== order)) {
    const orders = `SELECT count(${column.sql}) AS given, count(*) AS lines FROM ${sample.table} WHERE ${order.sql} IS NOT NULL GROUP BY ${order.sql}`;
    const share = 'count(*) FILTER (given = 1 AND lines > 1) / count(*) FILTER (given > 0 AND lines > 1)';
    // An event's type or an item's status is missing on some lines too, but not on all but one of most orders.
    if (column.coverage < 1 && (await figureOver(reshaped(sample, orders), share)) > 0.5) found.push(column);
  }
  return found;
}

/** The sample as `input.fill` will make it. */
function filledDown(sample: InputSample, order: Column, columns: Column[]): InputSample {
  if (columns.length === 0) return sample;
  const first = (sql: string): string => `arg_min(${sql}, ${ROW_NUMBER}) OVER (PARTITION BY ${order.sql})`;
  const filled = columns.map(({ sql }) => `coalesce(${sql}, if(${order.sql} IS NULL, NULL, ${first(sql)})) AS ${sql}`);
  return reshaped(sample, `SELECT * REPLACE (${filled.join(', ')}) FROM ${sample.table}`);
}
