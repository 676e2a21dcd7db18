import { areCurrencies, isCurrencyCode, signsOf } from '../analyses/pitfalls/index.js';
import { InputError, messageOf } from '../core/errors.js';
import { ROW_NUMBER } from '../core/recipe/schema.js';
import type { DraftHints } from '../core/run/request.js';
import { findColumn } from '../core/sql/columns.js';
import { parseSelect } from '../core/sql/select.js';
import { listed } from '../core/wording.js';
import { looseName } from '../input/ingest/column-names.js';
import { says } from '../ledger/status-words.js';
import { type Amount, amountIn, findAmount, shellWord } from './amount.js';
import { type Column, figureOver, flagged, flaggedOr, type InputSample, isNumber, reshaped } from './columns.js';
import { isNamed, named } from './names.js';
import { type Statuses, statusColumns, valuesOf } from './status.js';

export interface Money {
  /** The recipe's `sales`, but for the order. */
  sales: { amount?: string; total?: string; refund?: string; orderRefund?: string; currency?: string };
  /** The columns that it is worked out from. */
  columns: Column[];
  /** Whether most rows are no purchase, as in a log of everything that users did. */
  isSparse: boolean;
  notes: string[];
}

interface Known {
  order?: Column;
  statuses: Statuses;
  taken: (Column | undefined)[];
  /** The recipe's keys that the user has set. */
  set: Record<string, unknown>;
}

/** Stripe's API gives amounts in the smallest unit, which for these is the currency itself. */
const WITHOUT_CENTS = /^(bif|clp|djf|gnf|jpy|kmf|krw|mga|pyg|rwf|ugx|vnd|vuv|xaf|xof|xpf)$/i;

/** `sample` lacks the rows that the recipe will drop as no sale. */
export async function findMoney(sample: InputSample, hints: DraftHints, known: Known): Promise<Money | undefined> {
  const { order, statuses } = known;
  const { refunded, purchase } = statuses;
  const where = (condition: string): InputSample => reshaped(sample, `FROM ${sample.table} WHERE ${condition}`);
  const sold = where(purchase ?? (refunded && statuses.refundsAreRows ? `NOT coalesce(${refunded}, false)` : 'true'));
  const typed = hints.total ?? hints.amount;
  if (typed === 'none') return undefined;
  const found =
    typed === undefined
      ? await findAmount(sold, order, known.taken)
      : {
          ...(await typedAmount(sample, typed, hints.total ? '--total' : '--amount')),
          isTotal: hints.total !== undefined,
        };
  if (!found) return undefined;

  const { amount, currency, rate } = await inOneCurrency(sample, found, hints, known.set);
  const scale = typed === undefined && (await isInCents(sample, amount, currency)) ? ' / 100' : '';
  const rows = await refundRows(sample, amount, known);
  let sql = `${amount.sql}${scale}`;
  if (rows === 'positive')
    sql = `CASE WHEN ${refunded} THEN -abs(${sql}) ${purchase ? `WHEN ${purchase} THEN` : 'ELSE'} ${sql} END`;
  else if (purchase) sql = `CASE WHEN ${purchase}${refunded ? ` OR ${refunded}` : ''} THEN ${sql} END`;

  // Where a refund has a row of its own, a column or a status that tells of it too would count it twice.
  const numbers = sample.columns.filter((one) => (isNumber(one) || one.count === 0) && !amount.columns.includes(one));
  const [converted] = rate ? named(numbers, 'convertedRefund') : [];
  const column = rows ? undefined : (converted ?? named(numbers, 'refund').find(({ count }) => count > 0));
  let refund = column && `${column.sql}${rate && column !== converted ? ` * ${rate}` : ''}${scale}`;
  if (!refund && !rows && refunded) refund = `CASE WHEN ${refunded} THEN ${sql} END`;
  if (hints.refund)
    refund = hints.refund === 'none' ? undefined : (await typedAmount(sample, hints.refund, '--refund')).sql;

  const notes = [...amount.notes];
  const isPartly = ({ common }: Column): boolean => common.some((value) => says(value, 'partlyRefunded'));
  if (!column && !rows && !hints.refund && statusColumns(sample).some(isPartly)) {
    notes.push(
      'Some orders were partly refunded, and no column says by how much, so they count in full. Give --refund if one does.',
    );
  }
  return {
    sales: { [amount.isTotal ? 'total' : 'amount']: sql, refund, currency: currency?.name },
    columns: [...amount.columns, ...found.columns, ...(column ? [column] : [])],
    isSparse: purchase !== undefined || (!order && (await figureOver(sample, `count(${sql}) / count(*)`)) < 0.5),
    notes,
  };
}

/** A column's name however it was typed, or SQL over a row. */
async function typedAmount({ db, table, columns }: InputSample, typed: string, flag: string): Promise<Amount> {
  const isColumn = columns.some(({ name }) => looseName(name) === looseName(typed));
  if (isColumn || (/^[\p{L}_][\p{L}\p{N}_ ]*$/u.test(typed) && !/^case\s/i.test(typed))) {
    const column = flagged(columns, typed, flag);
    if (isNumber(column)) return amountIn(column);
    throw new InputError(
      `${flag} names "${column.name}", whose values are not numbers, such as "${column.common[0]}".`,
    );
  }
  const select = `SELECT (${typed}\n)::DOUBLE AS amount FROM`;
  const used = await parseSelect(db, `${select} events`, flag);
  await db.describe(`${select} ${table}`).catch((error: unknown) => {
    throw new InputError(`${flag} does not fit the input: ${messageOf(error).split('\n')[0]}`);
  });
  const sql = typed.includes('--') ? `(${typed}\n)` : `(${typed})`;
  return {
    sql,
    typed,
    columns: [...used.columns].flatMap((name) => findColumn(columns, name) ?? []),
    isTotal: false,
    notes: [],
  };
}

/** Whether refunds have rows of their own, and how their amounts are written. */
async function refundRows(
  sample: InputSample,
  { sql }: Amount,
  { order, statuses }: Known,
): Promise<'negative' | 'positive' | undefined> {
  const { refunded, refundsAreRows } = statuses;
  if (!refunded) return undefined;
  const negative = await figureOver(sample, `count(*) FILTER ((${refunded}) AND ${sql} < 0)`);
  if (negative > 0) return 'negative';
  if (refundsAreRows) return 'positive';
  // A status of "refunded" beside a paid row of the same order and amount is the refund, not another line.
  const orders = `
    SELECT bool_or(NOT coalesce(${refunded}, false)) AS has_sale FROM ${sample.table}
    GROUP BY ${order?.sql ?? ROW_NUMBER} HAVING bool_or(${refunded})`;
  const hasLines = named(sample.columns, 'product').length > 0;
  return !hasLines && (await figureOver(reshaped(sample, orders), 'avg(has_sale::INTEGER)')) > 0.9
    ? 'positive'
    : undefined;
}

/** The amount in a form that may be added up, or an error. `rate` is SQL that converts the row's other amounts too. */
async function inOneCurrency(
  sample: InputSample,
  amount: Amount,
  hints: DraftHints,
  set: Known['set'],
): Promise<{ amount: Amount; currency?: Column; rate?: string }> {
  const { columns } = sample;
  const [home] = named(columns, 'convertedCurrency').filter(({ count }) => count > 0);
  const isConverted = (column: Column): boolean => isNamed(column, 'converted') || isCurrencyCode(unitOf(column));
  if (hints.currency === undefined && amount.columns.some(isConverted))
    return { amount, currency: amount.columns.some((one) => isNamed(one, 'converted')) ? home : undefined };
  const currency = await flaggedOr(sample, hints.currency, '--currency', () =>
    [...named(columns, 'currency'), ...columns.filter((one) => one !== home && areCurrencies(one.common))].find(
      ({ count }) => count > 0,
    ),
  );
  const isSet = (key: string): boolean =>
    Object.keys(set).some((one) => one.startsWith(key) || key.startsWith(`${one}.`));
  if (!currency) {
    const mixed = amount.columns.find(
      (column) => signsOf(column).length > 1 && !isSet(`input.columns.${column.name}.rates`),
    );
    if (!mixed || hints.currency === 'none') return { amount };
    throw needsRates(mixed.name, signsOf(mixed), `input.columns.${mixed.name}.rates`);
  }
  const paid = reshaped(sample, `FROM ${sample.table} WHERE ${amount.sql} <> 0`);
  const codes = [...new Set((await valuesOf(paid, currency)).map((code) => code.trim().toUpperCase()))];
  if (codes.length < 2 || isSet('sales.rates')) return { amount, currency };
  const isTwin = (one: Column): boolean =>
    isNamed(one, 'converted') || (isConverted(one) && isNamed(one, 'amount', 'total', 'orderTotal'));
  for (const twin of (hints.amount ?? hints.total) ? [] : columns.filter((one) => isNumber(one) && isTwin(one))) {
    if ((await figureOver(paid, `count(*) - count(${twin.sql})`)) > 0) continue;
    const converted = { ...amountIn(twin), isTotal: amount.isTotal };
    return {
      amount: converted,
      currency: isNamed(twin, 'converted') ? home : undefined,
      rate: `${twin.sql} / nullif(${amount.sql}, 0)`,
    };
  }
  throw needsRates(currency.name, codes, 'sales.rates');
}

/** The last word of a name, where `amount_usd` and `Total (EUR)` have their currency. */
function unitOf({ words }: Column): string {
  return words.includes('_') ? words.slice(words.lastIndexOf('_') + 1) : '';
}

function needsRates(column: string, currencies: string[], key: string): InputError {
  const rates = currencies.slice(0, 5).map((currency, at) => `"${currency}": ${at === 0 ? 1 : 'RATE'}`);
  return new InputError(
    `"${column}" has several currencies (${listed(currencies, 5)}), which cannot be added without rates. ` +
      `Give what one unit of each is worth: --set ${shellWord(`${key}={${rates.join(', ')}}`)}`,
  );
}

async function isInCents(sample: InputSample, { columns }: Amount, currency?: Column): Promise<boolean> {
  if (columns.some(({ words }) => /(^|_)cents$/.test(words))) return true;
  const has = (name: string): Column | undefined => findColumn(sample.columns, name);
  const isStripeApi =
    has('created')?.type === 'integer' && has('id')?.common.every((id) => /^(ch|py|pi|txn|in)_/.test(id));
  const codes = currency ? await valuesOf(sample, currency) : [];
  return (
    Boolean(isStripeApi) &&
    columns.every(({ type }) => type === 'integer') &&
    !codes.some((code) => WITHOUT_CENTS.test(code))
  );
}
