import type { Result } from '../../../core/result/result.js';
import { sum } from '../../../core/sum.js';
import { counted } from '../../../core/wording.js';
import { cautions, type Figures, facts, nounOf, type RankedFinding } from '../../../page/findings.js';
import { percent } from '../../../page/format.js';
import type { Stat } from '../../../page/parts.js';
import type { SalesResult } from '../result.js';
import { money } from './money.js';

/** A recipe that drops its cancellations has a revenue that is not net of them, which the reader must be told. */
function droppedRefundsOf({ dropped = {} }: SalesResult): number {
  return sum(Object.values(dropped).map(({ net }) => Math.max(0, -net)));
}

export function findings(result: Figures): RankedFinding[] {
  const { sales } = result;
  if (!sales) return [];
  const { net, orders, refunds, currency, withoutCustomer } = sales;
  if (orders === 0) return cautions(30, ['No row is an order: every amount is missing or a refund.']);
  const noun = nounOf(result);
  const top = sales.top?.find(({ share }) => share === 0.1) ?? sales.top?.at(-1);
  const droppedRefunds = droppedRefundsOf(sales);
  const texts = [
    `${counted(orders, 'order')} brought ${money(net, currency)}${refunds > 0 ? ' after refunds' : ''}.` +
      (droppedRefunds > 0
        ? ` Refunds in rows that the recipe dropped are not taken off: ${money(droppedRefunds, currency)}.`
        : ''),
    withoutCustomer !== undefined &&
      withoutCustomer.net > 0 &&
      `${withoutCustomer.unconverted ? 'At least' : 'Another'} ${money(withoutCustomer.net, currency)} came from sales without a customer, which the other figures leave out.`,
    top && `The best ${top.share * 100}% of ${noun} bring ${percent(top.revenueShare)} of the revenue.`,
  ];
  return facts(
    5,
    texts.filter((text) => typeof text === 'string'),
  );
}

export function tiles(result: Result): (Stat | undefined)[] {
  const { sales } = result;
  if (!sales) return [];
  return [
    {
      label: 'Net revenue',
      value: money(sales.net, sales.currency),
      detail: droppedRefundsOf(sales) > 0 ? 'before the dropped refunds' : `from ${counted(sales.orders, 'order')}`,
    },
    sales.buyers
      ? { label: 'Repeat rate', value: percent(sales.repeatRate), detail: 'ordered more than once' }
      : undefined,
  ];
}
