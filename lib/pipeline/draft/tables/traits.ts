import { findColumn } from '../../../core/sql/columns.js';
import { looseName } from '../../../input/ingest/column-names.js';
import { type Column, figureOver } from '../../../reading/columns.js';
import { openContext } from '../../../reading/context.js';
import { type Amount, findAmount } from '../../../reading/money/amount.js';
import { named } from '../../../reading/names.js';
import { evidentCustomer } from '../../../reading/roles/customer.js';
import { type Match, matchColumns, type SampledTable } from './keys.js';
import { type Kind, kindOf } from './table-names.js';

/** A table, with what it shows by itself and the tables that its rows refer to. */
export interface KnownTable extends SampledTable {
  kind?: Kind;
  customer?: Column;
  /** It has one row for each customer, and they are no orders. */
  isOfCustomers: boolean;
  /** It has an order's id, a product or a quantity, as the lines of orders do. */
  isOfSales: boolean;
  hasMoney: boolean;
  /** Absent where there is money, but more than one way to read it. */
  amount?: Amount;
  links: Link[];
}

/** Many rows of a table refer to one of another, or nearly always to one. */
export interface Link extends Match {
  table: KnownTable;
}

/** With fewer ids than this share of its rows, a table is not meant to have one row for each. */
const NEARLY_UNIQUE = 0.9;

/** `id` is the column that the user has named as the customer. */
export async function knowTables(sampled: readonly SampledTable[], id?: string): Promise<KnownTable[]> {
  const tables: KnownTable[] = [];
  for (const table of sampled) tables.push(await traitsOf(table, id));
  for (const table of tables) {
    for (const other of tables.filter((one) => !hasColumnsOf(one, table))) {
      const matches = await matchColumns(table.sample, table.sample.columns, other);
      const match =
        matches.find(({ uniqueness }) => uniqueness === 1) ??
        matches.find(({ uniqueness }) => uniqueness >= NEARLY_UNIQUE);
      if (match) table.links.push({ ...match, table: other });
    }
  }
  // A table of customers may call their id just `id`.
  for (const { customer, links } of tables) {
    for (const { table, to } of links.filter(({ from, uniqueness }) => from === customer && uniqueness === 1)) {
      if (!table.isOfSales && (table.kind ?? 'customers') === 'customers')
        Object.assign(table, { isOfCustomers: true, customer: table.customer ?? to });
    }
  }
  return tables;
}

/** True of a table itself, and of a sheet that is a copy of it or an extract. */
export function hasColumnsOf({ sample }: SampledTable, other: SampledTable): boolean {
  const { columns } = other.sample;
  return sample.columns.length === columns.length && sample.columns.every(({ name }) => findColumn(columns, name));
}

async function traitsOf(table: SampledTable, id?: string): Promise<KnownTable> {
  const { sample } = table;
  const kind = kindOf(table.name);
  const typed = id === undefined ? undefined : sample.columns.find(({ name }) => looseName(name) === looseName(id));
  const context = await openContext(sample, {});
  const customer = typed ?? evidentCustomer(context);
  const hasSalesColumn = (['order', 'product', 'quantity'] as const).some(
    (one) => named(sample.columns, one).length > 0,
  );
  const isOfSales = kind === 'orders' || kind === 'items' || (hasSalesColumn && kind !== 'customers');
  const isUnique = customer && (await figureOver(sample, `count(DISTINCT ${customer.sql}) = count(${customer.sql})`));
  const amount = findAmount(context, {}, [customer], false);
  const money = { hasMoney: amount !== undefined, amount: context.doubts.length > 0 ? undefined : amount };
  const isOfCustomers = Boolean(isUnique) && !isOfSales && (kind ?? 'customers') === 'customers';
  return { ...table, kind, customer, isOfCustomers, isOfSales, ...money, links: [] };
}
