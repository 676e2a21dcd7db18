import { z } from 'zod';
import { columnName } from '../core/recipe/names.js';
import type { Recipe } from '../core/recipe/schema.js';
import type { Statement } from '../core/recipe/statements.js';
import { identifier } from '../core/sql/quote.js';

const rowSql = z.string().trim().min(1);

export const salesSchema = z
  .strictObject({
    order: columnName.optional().describe("The column of the order's id. Without it, each row is an order."),
    amount: rowSql.optional().describe('SQL over a row, summed per order. A negative one is a refund.'),
    total: rowSql.optional().describe('In place of amount: SQL over a row, counted once per order.'),
    refund: rowSql.optional().describe('SQL over a row: the money given back, whatever its sign.'),
    currency: columnName.optional().describe("The column of the row's currency."),
    rates: z
      .record(z.string(), z.number().positive())
      .refine(
        (rates) => new Set(Object.keys(rates).map(currencyCode)).size === Object.keys(rates).length,
        'must name each currency once, whatever its case',
      )
      .optional()
      .describe('What one unit of each currency is worth. Needed when there is more than one.'),
  })
  .refine(
    ({ amount, total }) => (amount === undefined) !== (total === undefined),
    'must have one of "amount" (summed per order, such as quantity * price) and "total" (counted once per order)',
  )
  .refine(({ rates, currency }) => !rates || currency, 'must have "currency", the column that its "rates" are for');

export type SalesSettings = z.infer<typeof salesSchema>;

export function currencyCode(written: string): string {
  return written.trim().toUpperCase();
}

/** Words with spaces or dots between them, and perhaps a currency after: `Refunded Amount`, `Total (USD)`. */
const BARE_NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_ .]*( \(([A-Z]{3}|\p{Sc})\))?$/u;

/** The SQL of a key that holds money, safe in a larger statement once `salesStatements` have been checked. */
export function moneySql(written: string): string {
  const isName = BARE_NAME.test(written) && !/^case\s.*\send$/i.test(written);
  // The line break ends a trailing comment.
  return isName ? identifier(written) : `(${written}\n)`;
}

export const MONEY_KEYS = ['amount', 'total', 'refund'] as const;

/** Each key's SQL alone, so that an error names the key. In a WHERE, an aggregate or a window is an error too. */
export function salesStatements(recipe: Recipe, sales: SalesSettings): Statement[] {
  // An input may lack a column that `input.columns` declares. That is no error in `sales`, which is then skipped.
  const declared = Object.keys(recipe.input.columns).map((name) => `NULL AS ${identifier(name)}`);
  const rows =
    declared.length > 0 ? `(FROM events UNION ALL BY NAME SELECT ${declared.join(', ')}) AS events` : 'events';
  return (['order', ...MONEY_KEYS, 'currency'] as const).flatMap((key) => {
    const written = sales[key];
    if (written === undefined) return [];
    const value = key === 'order' || key === 'currency' ? identifier(written) : moneySql(written);
    return { key: `sales.${key}`, sql: `SELECT ${value} FROM ${rows} WHERE ${value} IS NULL`, tables: ['events'] };
  });
}
