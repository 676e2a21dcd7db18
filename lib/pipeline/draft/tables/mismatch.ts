import { InputError } from '../../../core/errors.js';
import type { DraftHints } from '../../../core/run/request.js';
import { counted } from '../../../core/wording.js';
import { takesRows } from './choose-events.js';
import { poorMatch } from './keys.js';
import type { KnownTable } from './traits.js';

/** A table that has a key of the tables in use by name, but few of its values. */
export interface Mismatch {
  table: KnownTable;
  /** The table in use that has the key. */
  other: KnownTable;
  /** What was found, as a clause. */
  finding: string;
}

export async function findMismatches(unused: readonly KnownTable[], used: readonly KnownTable[]): Promise<Mismatch[]> {
  const mismatches: Mismatch[] = [];
  for (const table of unused) {
    for (const other of used) {
      const match = await poorMatch(table, other);
      if (!match) continue;
      const { from, to, ids, others, shared } = match;
      const finding =
        shared > 0
          ? `only ${shared.toLocaleString('en-US')} of the ${counted(ids, 'value')} of ${from.name} in ${table.label} ${shared === 1 ? 'is' : 'are'} among the ${others.toLocaleString('en-US')} in ${other.label}`
          : `no value of ${from.name} in ${table.label}, such as "${from.common[0]}", is in ${other.label}, which has "${to.common[0]}"`;
      mismatches.push({ table, other, finding });
      break;
    }
  }
  return mismatches;
}

/** Stops the draft if the money, or who paid it, is in a table that was meant to be joined and cannot be. */
export function refuseMismatch(mismatches: readonly Mismatch[], used: readonly KnownTable[], hints: DraftHints): void {
  if (takesRows(hints) || hints.amount === 'none') return;
  const lacksMoney = !used.some(({ hasMoney, isOfCustomers }) => hasMoney && !isOfCustomers);
  const lacksCustomer = !used.some(({ customer }) => customer);
  for (const { table, other, finding } of mismatches) {
    const hasSales = table.hasMoney && (table.isOfSales || table.kind === 'payments') && table.kind !== 'refunds';
    if (!(lacksMoney && hasSales) && !(lacksCustomer && table.customer && table.kind === 'orders')) continue;
    const withMoney = lacksMoney ? table : other;
    throw new InputError(
      `${table.label} and ${other.label} cannot be joined: ${finding}. They may be parts of different exports. ` +
        `Export both for the same period, or run on ${withMoney.label} alone for its revenue.`,
    );
  }
}
