import { listed } from '../../../core/wording.js';
import { waterfall } from '../../../page/charts/waterfall.js';
import { type Figures, nounOf, population } from '../../../page/findings.js';
import { figure, percent } from '../../../page/format.js';
import type { Content } from '../../../page/html.js';
import { exhibit } from '../../../page/parts.js';
import { type Dated, lastComplete, periodName } from '../../../page/periods.js';
import { capitalise, clip } from '../../../page/text.js';
import { factorsOf } from '../change-factors.js';
import type { SalesChange } from '../change-result.js';
import type { PeriodSales, SalesResult } from '../result.js';
import { currencyOf, money } from './money.js';

/** One customer makes much of a change from this share of it on, if that is also this share of a period's revenue. */
const [MUCH_OF_THE_CHANGE, MUCH_OF_THE_REVENUE] = [0.3, 0.03];
/** In a small shop anybody's ordinary week would pass. So it must also be what this many customers spend, or this share of the revenue. */
const [SEVERAL_CUSTOMERS, A_LARGE_SHARE] = [5, 0.2];
/** A factor that is less than this share of the largest is not named. */
const NEGLIGIBLE = 0.05;
/** With fewer periods before, a customer who is new to the data may well be an old one. */
const FEWEST_EARLIER_PERIODS = 3;
/** Less than half a cent is nothing. */
const NOTHING = 0.005;

type Money = (value: number) => string;
type Pair = Record<'before' | 'after', Dated & PeriodSales>;

/** A part of the change, and what happened to bring it about. */
interface Factor {
  amount: number;
  happened: string;
}

function pairOf({ byPeriod }: SalesResult): Pair | undefined {
  const { before, after } = byPeriod ? lastComplete(byPeriod.period, byPeriod.periods) : {};
  return before && after && { before, after };
}

/** Why the revenue of the last complete period differs from that of the one before, the most telling first. */
export function reasons(result: Figures, sales: SalesResult): (string | undefined)[] {
  const pair = pairOf(sales);
  if (!pair) return [];
  const inMoney: Money = (value) => money(value, currencyOf(sales));
  const { change, byPeriod } = sales;
  if (!change) return [factorsInWords(orderFactors(pair, inMoney), inMoney)];
  const outside = beyondKnown(result, change, pair, inMoney);
  const who = `${outside ? 'known ' : ''}${nounOf(result)}`;
  const isEarly = (byPeriod?.periods.indexOf(pair.after) ?? 0) < FEWEST_EARLIER_PERIODS;
  // The waterfall shows the movements too, so their sentence is the one to give way.
  return [
    oneCustomer(result, change, pair, inMoney),
    outside,
    factorsInWords(customerFactors(nounOf(result), who, change, inMoney), inMoney),
    // Where nobody orders twice, all are new and all stay away, by arithmetic.
    sales.repeatRate === 0 ? undefined : movements(result, change, isEarly, inMoney),
  ];
}

/** The headline is the whole revenue, and `change` explains only what known customers spent. */
function beyondKnown(result: Figures, change: SalesChange, pair: Pair, inMoney: Money): string | undefined {
  const { withoutCustomer, refundsWithoutOrder } = otherChanges(pair);
  const moved = (amount: number): string => `${inMoney(Math.abs(amount))} ${amount < 0 ? 'less' : 'more'}`;
  const known = change.after - change.before;
  const least = Math.max(NOTHING, NEGLIGIBLE * Math.abs(known));
  const others = [
    Math.abs(withoutCustomer) >= NOTHING && `sales without a customer brought ${moved(withoutCustomer)}`,
    Math.abs(refundsWithoutOrder) >= least && `refunds without an order took ${moved(refundsWithoutOrder)}`,
  ].filter((other) => other !== false);
  if (others.length === 0) return undefined;
  return `${capitalise(others.join(', '))}, and known ${nounOf(result)} spent ${moved(known)}.`;
}

/** By how much the two parts of the revenue that are in no known customer's orders have grown. */
function otherChanges({ before, after }: Pair): Record<'withoutCustomer' | 'refundsWithoutOrder', number> {
  return {
    withoutCustomer: (after.withoutCustomer ?? 0) - (before.withoutCustomer ?? 0),
    refundsWithoutOrder: (after.refundsWithoutOrder ?? 0) - (before.refundsWithoutOrder ?? 0),
  };
}

function oneCustomer(
  result: Figures,
  { largest, counts }: SalesChange,
  { before, after }: Pair,
  inMoney: Money,
): string | undefined {
  const whole = after.revenue - before.revenue;
  const share = largest.change / whole;
  const leastShare = Math.max(
    MUCH_OF_THE_REVENUE,
    Math.min(A_LARGE_SHARE, SEVERAL_CUSTOMERS / counts.before.customers),
  );
  const isMuch = share >= MUCH_OF_THE_CHANGE && Math.abs(largest.change) >= leastShare * Math.abs(before.revenue);
  if (!isMuch || Math.abs(whole) < NOTHING) return undefined;
  // The briefing is sent in notifications, which should hold nobody's name or address.
  const who = /[@\s]/.test(largest.id) ? '' : `, "${clip(largest.id, 40)}",`;
  const part = share > 1.005 ? 'more than the whole' : `${percent(Math.min(1, share))} of the`;
  const [more, direction] = whole > 0 ? ['more', 'rise'] : ['less', 'fall'];
  return `${population(result, 1).replace('1', 'One')}${who} spent ${inMoney(Math.abs(largest.change))} ${more}, which is ${part} ${direction}.`;
}

/** `rose from 4 to 5` */
function went(before: number, after: number, format: (value: number) => string): string {
  const verb = after > before ? 'rose' : 'fell';
  return format(before) === format(after) ? `${verb} slightly` : `${verb} from ${format(before)} to ${format(after)}`;
}

function customerFactors(
  noun: string,
  who: string,
  { factors, counts, ...change }: SalesChange,
  inMoney: Money,
): Factor[] {
  const { before, after } = counts;
  const often = after.orders / after.customers > before.orders / before.customers ? 'more' : 'less';
  return [
    {
      amount: factors.customers,
      happened: `The number of ${who} who ordered ${went(before.customers, after.customers, figure)}`,
    },
    { amount: factors.frequency, happened: `${capitalise(who)} ordered ${often} often` },
    {
      amount: factors.orderValue,
      happened: `The average order${who === noun ? '' : ` of ${who}`} ${went(change.before / before.orders, change.after / after.orders, inMoney)}`,
    },
  ];
}

/** Where no customer is known, each order counts as one, which leaves two factors: the orders, and their value. */
function orderFactors(pair: Pair, inMoney: Money): [Factor, Factor] {
  const [before, after] = [pair.before, pair.after].map(({ orders: known, ordersWithoutCustomer = 0, revenue }) => {
    const orders = known + ordersWithoutCustomer;
    return { customers: orders, orders, revenue };
  });
  const { customers, orderValue } = factorsOf(before, after);
  const means = [before, after].map(({ revenue, orders }) => revenue / orders);
  return [
    { amount: customers, happened: `The number of orders ${went(before.orders, after.orders, figure)}` },
    { amount: orderValue, happened: `The average order ${went(means[0], means[1], inMoney)}` },
  ];
}

/** `The average order fell from 539 to 437, costing 231,858.`, for each factor that matters, the largest first. */
function factorsInWords(factors: readonly Factor[], inMoney: Money): string | undefined {
  const least = Math.max(NOTHING, ...factors.map(({ amount }) => NEGLIGIBLE * Math.abs(amount)));
  // Cents beside hundreds would only look like another unit.
  const hasHundreds = factors.some(({ amount }) => Math.abs(amount) >= 100);
  const size = (amount: number): string => inMoney(hasHundreds ? Math.round(Math.abs(amount)) : Math.abs(amount));
  const sentences = factors
    .filter(({ amount }) => Math.abs(amount) >= least)
    .sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount))
    .map(({ amount, happened }) => `${happened}, ${amount > 0 ? 'adding' : 'costing'} ${size(amount)}.`);
  return sentences.join(' ') || undefined;
}

function movements(result: Figures, change: SalesChange, isEarly: boolean, inMoney: Money): string | undefined {
  const { new: fresh, returned, lapsed } = change.customers;
  const noun = nounOf(result);
  const gains = [
    fresh > 0 && `${isEarly ? `${noun} not seen before` : `new ${noun}`} spent ${inMoney(fresh)}`,
    returned > 0 && `${fresh > 0 ? 'those' : noun} back after a gap spent ${inMoney(returned)}`,
  ].filter((gain) => gain !== false);
  const sentences = [
    gains.length > 0 && `${capitalise(listed(gains))}.`,
    lapsed < 0 && `${capitalise(noun)} who stayed away had spent ${inMoney(-lapsed)} the ${change.period} before.`,
  ];
  return sentences.filter(Boolean).join(' ') || undefined;
}

export function changeChart(sales: SalesResult): Content {
  const pair = pairOf(sales);
  if (!pair || !sales.byPeriod) return undefined;
  const { period } = sales.byPeriod;
  const total = ({ start, revenue }: Pair['after']) => ({ name: periodName(period, start), value: revenue });
  const steps = stepsOf(sales, pair).filter(({ value }) => Math.abs(value) >= NOTHING);
  if (steps.length === 0) return undefined;
  const title = [`Revenue from one ${period} to the next`, currencyOf(sales)].filter(Boolean).join(', ');
  return exhibit(title, waterfall({ description: title, before: total(pair.before), steps, after: total(pair.after) }));
}

function stepsOf({ change }: SalesResult, pair: Pair): { name: string; value: number }[] {
  if (!change) {
    const [orders, value] = orderFactors(pair, String);
    return [
      { name: 'Number of orders', value: orders.amount },
      { name: 'Average order', value: value.amount },
    ];
  }
  const { customers } = change;
  const { withoutCustomer, refundsWithoutOrder } = otherChanges(pair);
  return [
    { name: 'New', value: customers.new },
    { name: 'Back after a gap', value: customers.returned },
    { name: 'Spent more', value: customers.grew },
    { name: 'Spent less', value: customers.shrank },
    { name: 'Stayed away', value: customers.lapsed },
    { name: 'Without a customer', value: withoutCustomer },
    { name: 'Other refunds', value: -refundsWithoutOrder },
  ];
}
