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
import { money } from './money.js';

/** One customer makes much of a change from this share of it on, if that is also this share of a period's revenue. */
const [MUCH_OF_THE_CHANGE, MUCH_OF_THE_REVENUE] = [0.3, 0.03];
/** A factor that is less than this share of the largest is not named. */
const NEGLIGIBLE = 0.05;
/** Less than half a cent is nothing. */
const NOTHING = 0.005;

type Money = (value: number) => string;
type Pair = Record<'before' | 'after', Dated & PeriodSales>;

/** A part of the change, with what to call it when it is a gain and when it is a loss. */
interface Factor {
  amount: number;
  words: [up: string, down: string];
  /** The factor's own figure, before and after. */
  figures: string[];
}

function pairOf({ byPeriod }: SalesResult): Pair | undefined {
  const { before, after } = byPeriod ? lastComplete(byPeriod.period, byPeriod.periods) : {};
  return before && after && { before, after };
}

/** Why the revenue of the last complete period differs from that of the one before, the most telling first. */
export function reasons(result: Figures, sales: SalesResult): (string | undefined)[] {
  const pair = pairOf(sales);
  if (!pair) return [];
  const inMoney: Money = (value) => money(Math.abs(value), sales.currency);
  const { change } = sales;
  if (!change) return [factorsInWords(orderFactors(pair, inMoney), inMoney)];
  const [dominant, outside] = [oneCustomer(result, change, pair, inMoney), beyondKnown(result, change, pair, inMoney)];
  const factors = factorsInWords(customerFactors(result, change, inMoney), inMoney);
  const among = outside && factors ? `Among the known, ${factors[0].toLowerCase()}${factors.slice(1)}` : factors;
  // The waterfall shows the movements too, so their sentence is the one to give way.
  return [dominant, outside, among, movements(result, change, inMoney)];
}

/** The headline is the whole revenue, and `change` explains only what known customers spent. */
function beyondKnown(
  result: Figures,
  change: SalesChange,
  { before, after }: Pair,
  inMoney: Money,
): string | undefined {
  const known = change.after - change.before;
  const rest = after.revenue - before.revenue - known;
  if (Math.abs(rest) < NOTHING) return undefined;
  const moved = (amount: number): string => `${inMoney(amount)} ${amount < 0 ? 'less' : 'more'}`;
  return `${restName({ before, after })} brought ${moved(rest)}, and known ${nounOf(result)} spent ${moved(known)}.`;
}

function restName({ before, after }: Pair): string {
  return before.withoutCustomer || after.withoutCustomer ? 'Sales without a customer' : 'Refunds without an order';
}

function oneCustomer(
  result: Figures,
  { largest }: SalesChange,
  { before, after }: Pair,
  inMoney: Money,
): string | undefined {
  const whole = after.revenue - before.revenue;
  const share = largest.change / whole;
  const isMuch =
    share >= MUCH_OF_THE_CHANGE && Math.abs(largest.change) >= MUCH_OF_THE_REVENUE * Math.abs(before.revenue);
  if (!isMuch || Math.abs(whole) < NOTHING) return undefined;
  // The briefing is sent in notifications, which should hold nobody's name or address.
  const who = /[@\s]/.test(largest.id) ? '' : `, "${clip(largest.id, 40)}",`;
  const part = share > 1.005 ? 'more than the whole' : `${percent(Math.min(1, share))} of the`;
  const [more, direction] = whole > 0 ? ['more', 'rise'] : ['less', 'fall'];
  return `${population(result, 1).replace('1', 'One')}${who} spent ${inMoney(largest.change)} ${more}, which is ${part} ${direction}.`;
}

function customerFactors(result: Figures, change: SalesChange, inMoney: Money): Factor[] {
  const noun = nounOf(result);
  const sides = (['before', 'after'] as const).map((side) => ({ ...change.counts[side], revenue: change[side] }));
  return [
    {
      amount: change.factors.customers,
      words: [`more ${noun}`, `fewer ${noun}`],
      figures: sides.map(({ customers }) => figure(customers)),
    },
    {
      amount: change.factors.frequency,
      words: ['more orders each', 'fewer orders each'],
      figures: sides.map(({ customers, orders }) => figure(orders / customers)),
    },
    orderValue(change.factors.orderValue, sides, inMoney),
  ];
}

function orderValue(amount: number, sides: { orders: number; revenue: number }[], inMoney: Money): Factor {
  const figures = sides.map(({ orders, revenue }) => (revenue < 0 ? '−' : '') + inMoney(revenue / orders));
  return { amount, words: ['larger orders', 'smaller orders'], figures };
}

/** Where no customer is known, each order counts as one, which leaves two factors. */
function orderFactors({ before, after }: Pair, inMoney: Money): Factor[] {
  const sides = [before, after].map(({ orders: known, ordersWithoutCustomer = 0, revenue }) => {
    const orders = known + ordersWithoutCustomer;
    return { customers: orders, orders, revenue };
  });
  const factors = factorsOf(sides[0], sides[1]);
  return [
    {
      amount: factors.customers,
      words: ['more orders', 'fewer orders'],
      figures: sides.map(({ orders }) => figure(orders)),
    },
    orderValue(factors.orderValue, sides, inMoney),
  ];
}

/** `More customers (1,364 to 1,664) added 219,952. Smaller orders (539 to 437) took away 231,858.` */
function factorsInWords(factors: readonly Factor[], inMoney: Money): string | undefined {
  const least = Math.max(NOTHING, ...factors.map(({ amount }) => NEGLIGIBLE * Math.abs(amount)));
  const named = factors
    .filter(({ amount }) => Math.abs(amount) >= least)
    .sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount));
  const signs = [...new Set(named.map(({ amount }) => Math.sign(amount)))];
  const sentences = signs.map((sign) => {
    const clauses = named
      .filter(({ amount }) => Math.sign(amount) === sign)
      .map(({ amount, words, figures }, index) => {
        const verb = index > 0 ? 'another' : sign > 0 ? 'added' : 'took away';
        return `${words[sign > 0 ? 0 : 1]} (from ${figures.join(' to ')}) ${verb} ${inMoney(amount)}`;
      });
    return `${capitalise(clauses.join(', and '))}.`;
  });
  return sentences.join(' ') || undefined;
}

function movements(result: Figures, { customers, period }: SalesChange, inMoney: Money): string | undefined {
  const noun = nounOf(result);
  const gains = [
    customers.new > 0 && `new ${noun} brought ${inMoney(customers.new)}`,
    customers.returned > 0 &&
      `${customers.new > 0 ? 'those' : noun} back after a gap brought ${inMoney(customers.returned)}`,
  ].filter((gain) => gain !== false);
  const sentences = [
    gains.length > 0 && `${capitalise(listed(gains))}.`,
    customers.lapsed < 0 &&
      `${capitalise(noun)} who stayed away had spent ${inMoney(customers.lapsed)} the ${period} before.`,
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
  const title = `Revenue, from one ${period} to the next${sales.currency ? `, ${clip(sales.currency, 12)}` : ''}`;
  return exhibit(title, waterfall({ description: title, before: total(pair.before), steps, after: total(pair.after) }));
}

function stepsOf({ change }: SalesResult, pair: Pair): { name: string; value: number }[] {
  if (!change) {
    return orderFactors(pair, String).map(({ amount, words }) => ({
      name: capitalise(words[amount > 0 ? 0 : 1]),
      value: amount,
    }));
  }
  const { customers } = change;
  const rest = pair.after.revenue - pair.before.revenue - (change.after - change.before);
  return [
    { name: 'New', value: customers.new },
    { name: 'Back after a gap', value: customers.returned },
    { name: 'Spent more', value: customers.grew },
    { name: 'Spent less', value: customers.shrank },
    { name: 'Stayed away', value: customers.lapsed },
    { name: restName(pair).replace('Sales without', 'Without'), value: rest },
  ];
}
