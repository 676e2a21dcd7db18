import { InputError } from '../../core/errors.js';
import { DATASET, IS_KEPT } from '../../core/run/dataset.js';
import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import { findColumn } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { identifier, literal } from '../../core/sql/quote.js';
import { listed, quoted } from '../../core/wording.js';
import type { Customers } from '../../customers/customers.js';
import type { PartialAggregate } from '../../customers/partial-aggregate.js';
import { PROFILE } from '../profile/index.js';
import { areCurrencies, isCurrencyCode, signsOf } from './currencies.js';
import { placeholdersAmong } from './placeholders.js';
import { dayCounts, strayTimesIn } from './stray-times.js';
import { turnedDatesIn } from './turned-dates.js';

const DAYS = 'pitfalls/days';

/** Whether any of these keys of a recipe has the column's name in it. */
function mentions(keys: unknown[], column: string): boolean {
  return JSON.stringify(keys).toLowerCase().includes(JSON.stringify(column).slice(1, -1).toLowerCase());
}

/** Reading drops a currency's sign, so amounts with different signs look alike afterwards. */
export async function checkSigns(run: Run): Promise<void> {
  const { input, sales, tables } = run.recipe;
  for (const column of (await run.load(DATASET)).input.columns) {
    const signs = signsOf(column);
    if (signs.length < 2) continue;
    const ofTable = Object.entries((column.table && tables?.[column.table].columns) || {});
    const names = [column, { name: column.name.replace(`${column.table}_`, '') }];
    const [, settings] =
      ofTable.find(([name]) => findColumn(names, name)) ??
      Object.entries(input.columns).find(([name]) => findColumn([column], name)) ??
      [];
    if (sales?.currency || (typeof settings === 'object' && settings.rates)) continue;
    const found = `"${column.name}" has amounts in several currencies (${listed(signs, 5)})`;
    const remedy = `Give what one unit of each is worth in input.columns.${column.name}.rates.`;
    if (sales && mentions(Object.values(sales), column.name))
      throw new InputError(`${found}, which cannot be added without rates. ${remedy}`);
    run.warn('mixed-currency', `${found}, and they were read as if they were one. ${remedy}`);
  }
}

export async function warnOfCurrencyColumn(run: Run): Promise<void> {
  const { drop, features, sales } = run.recipe;
  if (sales?.currency) return;
  const columns = Object.entries((await run.load(PROFILE)).profile);
  if (!columns.some(([, { mean }]) => mean !== undefined)) return;
  // An amount that is named after a currency has been converted.
  if (
    Object.values(sales ?? {}).some(
      (sql) =>
        /convert/i.test(String(sql)) ||
        String(sql)
          .split(/[^a-z]+/i)
          .some(isCurrencyCode),
    )
  )
    return;
  for (const [name, { topValues }] of columns) {
    const codes = [...new Set(topValues.map(({ value }) => String(value).trim().toUpperCase()))];
    if (
      codes.length < 2 ||
      !areCurrencies(codes) ||
      mentions([Object.values(drop), features, Object.values(sales ?? {})], name)
    )
      continue;
    run.warn(
      'mixed-currency',
      `"${name}" has several currencies (${listed(codes, 5)}), and the recipe does not tell them apart. Any sum or comparison of their amounts is wrong: convert them with sales.currency and sales.rates, or keep one with a drop rule.`,
    );
  }
}

/** The profile counts the dropped rows too, so this finds which of its placeholders have become a customer. */
export async function placeholderCustomers(run: Run): Promise<PartialAggregate | undefined> {
  const { profile } = await run.load(PROFILE);
  const [, column] = Object.entries(profile).find(([name]) => findColumn([{ name }], run.entity)) ?? [];
  const ids = placeholdersAmong((column?.topValues ?? []).filter(({ count }) => count > 1));
  if (ids.length === 0) return undefined;
  const id = identifier(run.entity);
  return {
    name: 'placeholders',
    select: (table) => `SELECT ${id} AS id FROM ${table} WHERE list_contains(${literal(ids)}, ${id})`,
  };
}

export async function warnOfPlaceholders(run: Run, db: Database, customers: Customers): Promise<void> {
  const partial = await placeholderCustomers(run);
  const found = partial ? await db.rows<{ id: string }>(`FROM ${await customers.aggregate(partial)} ORDER BY id`) : [];
  if (found.length === 0) return;
  const ids = found.map(({ id }) => id);
  run.warn(
    'placeholder-id',
    `${quoted(ids)} in ${run.entity} looks like a placeholder for guests, and all its rows were counted as one customer's. To leave them out, add a drop rule (guest: ${identifier(run.entity)} IN (${ids.map(literal).join(', ')})).`,
  );
}

export async function countDays(run: Run, db: Database, partition: number): Promise<void> {
  const { time } = run.recipe;
  if (!time) return;
  const days = `SELECT ${identifier(time)}::DATE AS day, count(*) AS count FROM input_rows WHERE ${IS_KEPT} GROUP BY 1`;
  await saveTable(run, db, partKey(DAYS, partition), days);
}

export async function warnOfStrayTimes(run: Run, db: Database): Promise<void> {
  const { time } = run.recipe;
  if (!time) return;
  await attachParts(run, db, 'rows_by_day', DAYS);
  const turned = turnedDatesIn(await dayCounts(db, 'rows_by_day'));
  if (turned) {
    const harm = 'Totals include these rows, but the trend and all else that goes by date is wrong.';
    const remedy = 'Export the file again, and do not save it from a spreadsheet.';
    run.warn('stray-time', `${turned.describe(time)} ${harm} ${remedy}`);
  }
  const stray = await strayTimesIn(db, 'rows_by_day');
  if (!stray) return;
  const harm = stray.areLate
    ? 'It is taken for the end of the data, so everybody looks long gone. Correct it, or set asOf.'
    : 'It is taken for the start of the data. Correct it, or add a drop rule.';
  run.warn('stray-time', `${stray.describe(time)} ${harm}`);
}
