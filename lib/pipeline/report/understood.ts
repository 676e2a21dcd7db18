import type { Run } from '../../core/run/run.js';
import { counted } from '../../core/wording.js';
import type { SalesSettings } from '../../ledger/settings.js';
import { type Figures, population } from '../../page/findings.js';
import { day, figure, fixed } from '../../page/format.js';
import { clip } from '../../page/text.js';

/** `8 customers (Email), 16 orders (Name), 14 Jan to 27 Jul 2024. Revenue 846: Total, once per order, less Refunded Amount.` */
export function understoodOf({ recipe, plan }: Run, result: Figures): string[] | undefined {
  const { sales, entities, input, rows } = result;
  if (!plan.draft && !sales) return undefined;
  const column = (name: string | undefined, without: string): string =>
    ` (${name === undefined ? without : clip(name)})`;
  const found = [population(result, entities) + column(recipe.entity, 'a row each')];
  if (sales) found.push(counted(sales.orders, 'order') + column(recipe.sales?.order, 'a row each'));
  else if (rows.kept !== entities) found.push(counted(rows.kept, 'row'));
  if (input.period) found.push(periodInWords(input.period));
  const money =
    sales && recipe.sales ? ` Revenue ${revenueInWords(sales)}: ${formulaInWords(recipe.sales, sales)}.` : '';
  const time = plan.draft && recipe.time ? [`Times are from ${clip(recipe.time)}.`] : [];
  return [
    [`${found.join(', ')}.${money}`, ...time].join(' '),
    ...(plan.draft?.notes ?? []).map((note) => clip(note, 600)),
  ];
}

function periodInWords({ from, to }: { from: string; to: string }): string {
  const [first, last] = [day(from), day(to)];
  if (first === last) return `on ${last}`;
  return `${from.slice(0, 4) === to.slice(0, 4) ? first.slice(0, -5) : first} to ${last}`;
}

function revenueInWords({ net, currency }: NonNullable<Figures['sales']>): string {
  return `${fixed(net, Number.isInteger(net) ? 0 : 2)}${currency ? ` ${clip(currency)}` : ''}`;
}

function formulaInWords(
  { amount, total, refund, order, rates }: SalesSettings,
  { refunds }: NonNullable<Figures['sales']>,
): string {
  const plain = (sql = ''): string =>
    clip(
      sql
        .replace(/^\((.*)\)$/s, '$1')
        .replaceAll('"', '')
        .replaceAll(' * ', ' × '),
      200,
    );
  const [, status] = /^CASE WHEN (.*) THEN /.exec(refund ?? '') ?? [];
  const less = refund
    ? status
      ? `the orders with ${plain(status)}`
      : plain(refund)
    : refunds > 0 && `${figure(refunds)} of refunds`;
  const parts = [
    plain(amount ?? total),
    total && order && 'once per order',
    less && `less ${less}`,
    rates && "at the recipe's rates",
  ];
  return parts.filter(Boolean).join(', ');
}
