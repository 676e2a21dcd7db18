import { type Question, questionError } from '../../core/errors.js';
import type { Recipe } from '../../core/recipe/schema.js';
import type { Run } from '../../core/run/run.js';
import type { Database } from '../../core/sql/database.js';
import { identifier, literal } from '../../core/sql/quote.js';
import { sum } from '../../core/sum.js';
import { fold } from '../../core/word-lists.js';
import { counted, listed } from '../../core/wording.js';
import { moneySql } from '../../ledger/expressions.js';
import type { SalesSettings } from '../../ledger/settings.js';
import { says } from '../../ledger/status-words.js';
import { type NewStatus, type Outcome, readNewStatuses } from '../../ledger/statuses.js';
import { fixed } from '../../page/format.js';
import { clip } from '../../page/text.js';

const MOST_NAMED = 8;

const WHAT_WAS_DONE: Record<Outcome, string> = {
  sold: 'counted as sales',
  dropped: "left out by the recipe's rules",
  refunded: 'counted as refunded',
  negative: 'counted as refunds',
  unpriced: 'left out for lack of an amount',
};

/** Warns of the statuses that the recipe was not written for, and stops the run at one whose meaning is open. */
export async function settleNewStatuses(run: Run, db: Database, sales: SalesSettings): Promise<void> {
  const found = await readNewStatuses(run, db, sales);
  const open = found.filter((status) => !isSettled(status));
  if (open.length > 0) throw questionError(questionAbout(run.recipe, sales, open));

  for (const column of new Set(found.map((status) => status.column))) {
    const sentences = found
      .filter((status) => status.column === column)
      .map(({ value, outcomes }) => {
        const done = outcomes.map((one) => `${size([one])} ${WHAT_WAS_DONE[one.outcome]}`);
        return `"${clip(value)}" (${done.join('; ')})`;
      });
    run.warn(
      'new-status',
      `"${column}" has ${sentences.length === 1 ? 'a value' : 'values'} that the recipe was not written for: ${listed(sentences, MOST_NAMED)}. If that is right, add ${sentences.length === 1 ? 'it' : 'them'} to sales.statuses.`,
    );
  }
}

/** A negative amount alone does not make a refund: it may as well be a payout or a fee. */
function isSettled({ value, outcomes }: NewStatus): boolean {
  const isOpen = (outcome: Outcome): boolean =>
    outcome === 'sold' || (outcome === 'negative' && !says(value, 'refunded'));
  return says(value, 'paid') || !outcomes.some(({ outcome }) => isOpen(outcome));
}

/** `12 rows worth 340.50` */
function size(outcomes: NewStatus['outcomes']): string {
  const rows = sum(outcomes.map((one) => one.rows));
  return `${counted(rows, 'row')} worth ${fixed(sum(outcomes.map((one) => one.money)), 2)}`;
}

/** Names them all, and asks about the first. Running again with its answer leads to the next. */
function questionAbout(recipe: Recipe, sales: SalesSettings, open: NewStatus[]): Question {
  const named = open.map(({ column, value, outcomes }) => `"${clip(value)}" in "${column}" (${size(outcomes)})`);
  const [status] = open;
  const { column, value, spellings, outcomes } = status;
  const condition = `lower(trim(${identifier(column)}::VARCHAR)) IN (${spellings.map(literal).join(', ')})`;
  const hasSales = outcomes.some(({ outcome }) => outcome === 'sold');

  const kept = { label: hasSales ? 'Sales: count them' : 'Refunds: take them off', flags: listing(sales, status) };
  const dropped = {
    label: 'No sales: leave them out',
    flags: ['--set', `drop.${ruleName(recipe, value)}=${condition}`],
  };
  const paid = moneySql(sales.amount ?? sales.total ?? '');
  const otherwise = sales.refund ? ` ELSE ${moneySql(sales.refund)}` : '';
  const refund = `CASE WHEN ${condition} THEN greatest(${paid}, 0)${otherwise} END`.replaceAll('\n)', ')');
  // Beside a refund of the order, this one could count twice.
  const refunded =
    hasSales && !sales.orderRefund
      ? [{ label: 'Orders that were refunded in full', flags: ['--set', `sales.refund=${refund}`] }]
      : [];
  return {
    text:
      `The recipe was not written for ${listed(named, MOST_NAMED)}, so the revenue could be wrong. ` +
      `What are the rows with "${clip(value)}"? For later runs, put the same key in the recipe.`,
    options: says(value, 'refunded') ? [...refunded, dropped, kept] : [dropped, kept, ...refunded],
  };
}

/** The flags that add a status to those that the recipe knows. */
function listing({ statuses = {} }: SalesSettings, { column, value }: NewStatus): string[] {
  const values = [...statuses[column], value];
  // The key of --set cannot have these in a name.
  if (/[.=]/.test(column)) return ['--set', `sales.statuses=${JSON.stringify({ ...statuses, [column]: values })}`];
  return ['--set', `sales.statuses.${column}=${JSON.stringify(values)}`];
}

function ruleName({ drop }: Recipe, value: string): string {
  const name = `status_${[...fold(value)].slice(0, 25).join('')}`;
  return Object.hasOwn(drop, name) ? `${name}_${Object.keys(drop).length}` : name;
}
