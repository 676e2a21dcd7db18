import { InputError } from '../core/errors.js';
import type { Roles } from './checks.js';
import { type Column, flagged } from './columns.js';
import { type Context, withSample } from './context.js';
import { combined, daysOf } from './evidence/dependence.js';
import { rateScale } from './evidence/shapes.js';
import { isNamed, type Meaning, named, suggests } from './names.js';
import { type Found, readEvents } from './read-events.js';
import type { Reading } from './reading.js';
import { type Customer, evidentCustomer, findCustomer, findRowKey } from './roles/customer.js';
import { filledDown, toFill } from './roles/fill.js';
import { findOrder, holdsBaskets, namedOrders } from './roles/order.js';
import { statusColumns } from './roles/status.js';
import { findTime, holdsTimes, secondsOf } from './roles/time.js';

/**
 * The likeliest reading under the context's hints. Each role goes by those before it: the time, the order, the
 * customer, and then the money. What the evidence leaves open is added to the context's doubts.
 */
export async function read(given: Context): Promise<Reading> {
  const { sample, hints } = given;
  const target = targetOf(given);
  const aboutOrders = [hints.order, hints.amount, hints.total].some((hint) => hint !== undefined && hint !== 'none');
  const takesRows = hints.rows || (target !== undefined && hints.id === undefined && !aboutOrders);
  if (takesRows && hints.id === undefined) return tableOfRows(given, target);

  const evident = evidentCustomer(given, [target]);
  if (target && hints.id !== undefined && target === evident) {
    throw new InputError(`"${target.name}" cannot be both the id and the target.`);
  }
  const time = await findTime(given, evident, target);
  const rolesIn = async (context: Context, order?: Column, customer?: Column): Promise<Roles> => ({
    day: time && daysOf(await secondsOf(context, time.column)),
    // Where the time stands for the order, it does so together with the customer.
    order:
      order && customer && order === time?.column
        ? combined(context.evidence.of(order), context.evidence.of(customer))
        : order && context.evidence.of(order),
    customer: customer && context.evidence.of(customer),
  });
  const ordered = await findOrder(given, time, await rolesIn(given, undefined, evident), [
    target,
    evident,
    time?.column,
  ]);
  const { context: unfilled, customer } = await findCustomer(
    ordered.context,
    await rolesIn(ordered.context, ordered.column),
    [target, ordered.column, time?.column],
  );
  const ofOrder = [
    ...(customer?.parts.length ? customer.parts : [customer?.column]),
    time?.column,
    time?.clock,
    ...statusColumns(unfilled),
    ...named(sample.columns, 'currency'),
    // A rate holds for all of an order's lines, and an amount off does not.
    ...named(sample.columns, 'discount').filter(
      (one) => rateScale(one, given.evidence.of(one)) === 1 || /percent|pct|rate/.test(one.words),
    ),
  ];
  const fill = toFill(unfilled.evidence, ordered.column, ofOrder);
  const context = await withSample(unfilled, filledDown(unfilled.sample, ordered.column, fill));
  const moments = time && !ordered.column && hints.order === undefined && (await secondsOf(context, time.column));
  const baskets =
    moments && (customer ? combined(context.evidence.of(customer.column), moments) : !time.isDay && moments);
  const inBaskets = time && baskets && holdsBaskets(context, baskets);
  const order = inBaskets ? time.column : ordered.column;
  const found: Found = { target, time, order, customer, fill, rolesIn: (one) => rolesIn(one, order, customer?.column) };

  if (
    customer &&
    (hints.rows || ((await hasRowEach(context, customer)) && !aboutOrders && !isNamedAsOrders(context, target)))
  ) {
    const mayBeOrders = !context.knowsNames && !hints.rows && !target;
    const trial = { ...context, doubts: [] };
    const asOrders = mayBeOrders ? await readEvents(trial, found) : undefined;
    // Only the money can show that each customer's one row is an order. Where no header names the customers, any money may.
    const isOrders = asOrders?.money && (asOrders.money.isMultiplied || (time && !isNamedCustomer(customer.column)));
    if (!isOrders) return tableOfCustomers(given, customer, target, context);
    context.doubts.push(...trial.doubts);
    return asOrders;
  }
  const events = await readEvents(context, found);
  // Without sales, a column that may or may not be a customer is not worth a question.
  if (events.money || (customer && context.doubts.length === 0)) return events;
  context.doubts.length = 0;
  return tableOfRows(given, target, true);
}

function isNamedCustomer(column: Column): boolean {
  return isNamed(column, 'customerId', 'customerEmail', 'customerName') || suggests(column, 'customerId');
}

function targetOf({ sample, hints }: Context): Column | undefined {
  const target = hints.target === undefined ? undefined : flagged(sample.columns, hints.target, '--target');
  if (target?.type === 'timestamp') {
    throw new InputError(`--target names "${target.name}", which holds times. Name a column of numbers or classes.`);
  }
  return target;
}

/** Rows that are the same throughout count once. */
async function hasRowEach({ sample }: Context, { id }: Customer): Promise<boolean> {
  const cells = sample.columns.map(({ sql }) => sql).join(', ');
  const { isSo } = await sample.db.row<{ isSo: boolean }>(
    `SELECT count(DISTINCT ${id}) = count(DISTINCT hash(${cells})) AS "isSo" FROM ${sample.table} WHERE ${id} IS NOT NULL`,
  );
  return isSo;
}

function isNamedAsOrders(context: Context, target?: Column): boolean {
  const { columns } = context.sample;
  if (target || columns.some((one) => isNamed(one, 'orderCount', 'lastPurchase'))) return false;
  const hasDateOfSale = named(columns, 'time').some(({ words }) => /order|purchase|invoice|transaction/.test(words));
  const has = (meaning: Meaning): boolean => named(columns, meaning).length > 0;
  const hasLines = has('quantity') && (has('price') || (has('time') && has('product')));
  return namedOrders(context).length > 0 || hasDateOfSale || hasLines;
}

async function tableOfCustomers(
  given: Context,
  customer: Customer,
  target: Column | undefined,
  context: Context,
): Promise<Reading> {
  const { db, table, rows: all } = context.sample;
  const { rows, ids } = await db.row<{ rows: number; ids: number }>(
    `SELECT count(${customer.id}) AS "rows", count(DISTINCT ${customer.id}) AS ids FROM ${table}`,
  );
  const drop: Record<string, string> = rows < all ? { anonymous: `${customer.column.sql} IS NULL` } : {};
  const hasCopies = rows > ids && !given.hints.rows;
  return { ...(await plainTable(context, target)), unit: 'customer', customer, hasCopies, drop };
}

/** `isGuess` is false if a flag has said that each row stands by itself. */
async function tableOfRows(context: Context, target: Column | undefined, isGuess = false): Promise<Reading> {
  const table = await plainTable(context, target);
  if (isGuess) {
    table.notes.push(
      'No column was found that says who a row is about, or what was paid, so each row counts by itself. Name them with --id COLUMN and --amount COLUMN, or give --rows if each row is a customer.',
    );
    return { ...table, unit: 'row', customer: await findRowKey(context, [target]) };
  }
  const person = context.hints.rows ? undefined : evidentCustomer(context, [target]);
  if (!person || person.distinct > 0.9 * person.count) return table;
  table.notes.push(
    `${person.name} repeats, so a row is not one customer. To predict for each of them, give --id ${person.name}.`,
  );
  return { ...table, unit: 'row' };
}

/** In a table of customers, the time that matters is that of their last purchase. */
async function plainTable(context: Context, target?: Column): Promise<Reading> {
  const { sample, hints } = context;
  const [last] = named(sample.columns, 'lastPurchase');
  // With a target, a feature that the user did not ask for would change what the model is told.
  const guess = last && !target && (await holdsTimes(sample, last)) ? last.name : 'none';
  const time = await findTime({ ...context, hints: { time: hints.time ?? guess } });
  const nothing = { hasCopies: false, fill: [], drop: {}, used: [], notes: [], warnings: [] };
  return { ...nothing, unit: 'customer', target, time, kept: sample, sold: sample };
}
