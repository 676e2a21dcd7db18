import type { Result } from '../../../core/result/result.js';
import { counted } from '../../../core/wording.js';
import { periodBars } from '../../../page/charts/period-bars.js';
import { ACCENT, seriesColour } from '../../../page/colours.js';
import { nounOf } from '../../../page/findings.js';
import { amount, figure } from '../../../page/format.js';
import type { Html } from '../../../page/html.js';
import { abreast, card, exhibit } from '../../../page/parts.js';
import { incompleteRemark, periodLabel, periodTitle } from '../../../page/periods.js';
import { table } from '../../../page/table.js';
import { capitalise, clip } from '../../../page/text.js';
import type { PeriodSales, RevenueByPeriod, SalesResult } from '../result.js';
import { money } from './money.js';

const MOST_PERIODS = 60;

/** One of the parts that a period's revenue is the sum of. `title` heads its column. */
interface Part {
  name: string;
  title: string;
  colour: string;
  value: (row: PeriodSales) => number;
}

export function periodsCard(result: Result, sales: SalesResult, byPeriod: RevenueByPeriod): Html {
  const { period, periods, undatedOrders, undatedRevenue } = byPeriod;
  const noun = nounOf(result);
  const hasCustomers = result.run.recipe.entity !== undefined;
  const ordersOf = (row: PeriodSales): number => row.orders + (row.ordersWithoutCustomer ?? 0);
  // Only a mistyped year makes so many periods, and most of them are then empty.
  const isCut = periods.length > MOST_PERIODS;
  const rows = isCut ? periods.filter((row) => ordersOf(row) > 0 || row.revenue !== 0).slice(-MOST_PERIODS) : periods;
  const parts = hasCustomers ? partsOf(sales, noun) : [];
  const chart = periodBars({
    description: `Revenue by ${period}${hasCustomers ? `, from new and returning ${noun}` : ''}`,
    period,
    rows,
    series: hasCustomers ? parts : [{ name: 'Revenue', colour: ACCENT, value: (row) => row.revenue }],
    valueTitle: sales.currency ? `Revenue, ${clip(sales.currency, 12)}` : 'Revenue',
  });
  const remarks = [
    hasCustomers &&
      `${capitalise(noun)} are new in the ${period} of their first order in the data, so at its start all are.`,
    sales.refunds > sales.refundsWithoutOrder && `A refund counts in the ${period} of its order.`,
    (sales.refundsWithoutOrder > 0 || Boolean(sales.withoutCustomer?.refunds)) &&
      `A refund that cannot be traced to an order counts in the ${period} in which it was made.`,
    (undatedOrders > 0 || undatedRevenue !== 0) &&
      `Left out for lack of a time: ${counted(undatedOrders, 'order')}, and revenue of ${money(undatedRevenue, sales.currency)}.`,
    isCut && `Only the last ${counted(rows.length, period)} with sales are shown.`,
    incompleteRemark(period, rows, result.input.period),
  ];
  const figures = table(
    `Revenue by ${period}`,
    rows.toReversed(),
    [
      { title: periodTitle(period), cell: (row) => periodLabel(period, row) },
      { title: 'Orders', kind: 'figure', cell: (row) => figure(ordersOf(row)) },
      ...parts.map(({ title, value }) => ({
        title,
        kind: 'figure' as const,
        cell: (row: PeriodSales) => amount(value(row)),
      })),
      { title: 'Revenue', kind: 'figure', cell: (row) => amount(row.revenue) },
    ],
    { open: 10 },
  );
  return card(`Revenue by ${period}`, abreast(exhibit(undefined, chart, remarks.filter(Boolean).join(' ')), figures));
}

function partsOf({ withoutCustomer, refundsWithoutOrder }: SalesResult, noun: string): Part[] {
  const parts: (Part | false)[] = [
    { name: `Returning ${noun}`, title: 'Returning', colour: ACCENT, value: (row) => row.returning },
    { name: `New ${noun}`, title: 'New', colour: seriesColour(1), value: (row) => row.new },
    withoutCustomer !== undefined && {
      name: 'Without a customer',
      title: 'No customer',
      colour: seriesColour(2),
      value: (row) => row.withoutCustomer ?? 0,
    },
    refundsWithoutOrder > 0 && {
      name: 'Refunds without an order',
      title: 'Other refunds',
      colour: seriesColour(3),
      value: (row) => -(row.refundsWithoutOrder ?? 0),
    },
  ];
  return parts.filter((part) => part !== false);
}
