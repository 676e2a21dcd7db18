import { sum } from '../../core/sum.js';
import type { AmountRoles, Roles } from '../checks.js';
import { type Column, isNamedAsCode, withExamples } from '../columns.js';
import type { Context, Doubt } from '../context.js';
import { areEqual, growthWith } from '../evidence/arithmetic.js';
import { determination, distinctCount, repeatedShare } from '../evidence/dependence.js';
import { usualSize } from '../evidence/evidence.js';
import { density, holdsIdNumbers, holdsMoney, mayCountPieces, spreadsLikeSales } from '../evidence/shapes.js';
import { isFlag } from '../flags.js';
import { named, suggests } from '../names.js';
import {
  type Candidate,
  candidateIn,
  currencyInName,
  isNamedAsCents,
  isNamedAsOther,
  numbersAmong,
  WEIGHTS,
  weightOf,
} from './candidates.js';
import { endsOfChains, isPartOf } from './chain.js';
import { discounted } from './discount.js';
import { countsOnce, isOfOrder, totalsLines } from './per-order.js';
import { productOf, withProducts } from './products.js';

/** Where the money of a row is. */
export interface Amount extends Candidate {
  /** Whether it is an order's total that stands on each of its lines. */
  isTotal: boolean;
  quantity?: Column;
  /** A flag has given it, so it is taken as it is. */
  isFlagged?: boolean;
}

/** The search for sums grows with the cube of this. Columns that are named as money come first. */
export const MOST_NUMBERS = 14;

/** What an amount is compared with. `taken` are columns that have another role. */
export function amountRoles({ sample, evidence }: Context, roles: Roles, taken: (Column | undefined)[]): AmountRoles {
  const free = sample.columns.filter((column) => !taken.includes(column) && column.type !== 'timestamp');
  const mayBeProduct = (one: Column): boolean =>
    one.type !== 'number' &&
    one.distinct > 2 &&
    repeatedShare(evidence.of(one)) > 0.2 &&
    !suggests(one, 'money', 'price') &&
    (one.type !== 'integer' ||
      isNamedAsCode(one) ||
      holdsIdNumbers(evidence.of(one)) ||
      density(evidence.of(one)) > 0.7);
  const products = [...named(free, 'product'), ...free.filter(mayBeProduct).slice(0, 2 * MOST_NUMBERS)];
  return {
    ...roles,
    products: [...new Set(products)].map(evidence.of),
  };
}

/**
 * The likeliest amount among rows that are sales, with a doubt if others are about as likely. `isSales` says whether
 * anything else shows that the rows are sales.
 */
export function findAmount(
  context: Context,
  known: Roles,
  taken: (Column | undefined)[],
  isSales: boolean,
): Amount | undefined {
  const { sample, evidence } = context;
  const all = numbersAmong(sample.columns).filter(
    (one) => !taken.includes(one) && !isFlag(one) && usualSize(evidence.of(one)) > 0,
  );
  const weights = new Map(
    all.map((column) => [column, isNamedAsOther(column) ? undefined : weightOf(column, all, context)]),
  );
  const priority = (column: Column): number =>
    weights.get(column) ||
    (suggests(column, 'quantity', 'discount') ? 0.9 : holdsMoney(column, evidence.of(column)) ? 0.5 : 0);
  const isId = (column: Column): boolean => priority(column) === 0 && holdsIdNumbers(evidence.of(column));
  // As a year, a month or a rate of exchange does.
  const followsDay = (column: Column): boolean =>
    known.day !== undefined &&
    determination(known.day, evidence.of(column), known.order) > 0.95 &&
    column.type === 'integer';
  const numbers = all
    .filter((column) => priority(column) > 0.5 || !followsDay(column))
    .sort((a, b) => Number(isId(a)) - Number(isId(b)) || priority(b) - priority(a))
    .slice(0, MOST_NUMBERS);
  const roles = amountRoles(context, known, taken);
  const columns = numbers.flatMap((column) => {
    const weight = weights.get(column);
    return weight === undefined ? [] : candidateIn(column, evidence.of(column), weight);
  });
  const { candidates: priced, quantity } = withProducts(context, numbers, withoutRare(columns, known), roles);
  const sound = priced.filter((one) => (one.isFromProduct || !one.columns.some(isId)) && !isTrait(one, roles));
  const ends = withOrderTotals(
    context,
    endsOfChains(
      context,
      sound,
      numbers.filter((one) => !isId(one)),
      roles.order,
    ),
    roles,
  );

  const { choices, mayBeNone } = choose(context, ends, roles, isSales);
  // What the shop calls a cost may be what its customer paid, if there is nothing else.
  const costs =
    choices.length === 0 && isSales ? numbers.filter((one) => /(^|_)(cost|charges?|value)$/.test(one.words)) : [];
  const amounts = [
    ...choices,
    ...timesPrice(context, choices, priced, quantity),
    ...costs.map((one) => candidateIn(one, evidence.of(one))),
  ]
    .flatMap((one, at) => discounted(context, one, numbers, at === 0))
    .flatMap((one): Amount[] => {
      const once = countsOnce(one, roles, sound);
      return (once === undefined ? [false, true] : [once]).map((isTotal) => ({
        ...one,
        isTotal,
        quantity: quantity ?? (one.isProduct ? one.columns[0] : undefined),
      }));
    });
  if (amounts.length > 1 || (amounts.length > 0 && (mayBeNone || costs.length > 0)))
    context.doubts.push(doubtOf(amounts, mayBeNone || costs.length > 0));
  return amounts.at(0);
}

/** Money that few rows have, beside money that most have, is a refund or a discount. */
function withoutRare(candidates: Candidate[], { order }: Roles): Candidate[] {
  const filled = ({ values }: Candidate): number => values.filter(Boolean).length;
  const money = candidates.filter(
    ({ columns, values, weight }) => weight > WEIGHTS.none || holdsMoney(columns[0], values),
  );
  const fullest = Math.min(Math.max(0, ...money.map(filled)), order ? distinctCount(order) : Number.POSITIVE_INFINITY);
  return candidates.filter((one) => one.weight >= WEIGHTS.amount || filled(one) >= 0.35 * fullest);
}

/** An income or a credit limit is the same on all of a customer's rows. A named amount may be too, as a monthly gift is. */
function isTrait({ values, weight, isProved }: Candidate, { customer, day }: Roles): boolean {
  return weight === WEIGHTS.none && !isProved && customer !== undefined && determination(customer, values, day) > 0.98;
}

/** An order's amount is proved by its lines, which it then stands for. One that is far from their sum is its postage or its tax. */
function withOrderTotals({ knowsNames }: Context, candidates: Candidate[], { order }: Roles): Candidate[] {
  const ofOrders = candidates.filter((one) => isOfOrder(one, order));
  const lines = candidates.filter((one) => !ofOrders.includes(one) && (one.isProved || one.isProduct));
  if (!order || lines.length === 0) return candidates;
  const totals = ofOrders.filter((total) => lines.some((one) => totalsLines(total.values, one.values, order)));
  return candidates.flatMap((one) => {
    if (totals.includes(one))
      return {
        ...one,
        weight: knowsNames ? one.weight : Math.max(one.weight, ...lines.map(({ weight }) => weight + 0.01)),
        isProved: true,
        explains: [...one.explains, ...lines.flatMap(({ columns }) => columns)],
      };
    const isBeside = totals.length > 0 || (ofOrders.includes(one) && lines.some(({ isProved }) => isProved));
    return one.weight <= WEIGHTS.price && isBeside ? [] : one;
  });
}

/** The candidates that the evidence leaves in the running, the likeliest first. */
function choose(
  { knowsNames }: Context,
  candidates: Candidate[],
  roles: AmountRoles,
  isSales: boolean,
): { choices: Candidate[]; mayBeNone: boolean } {
  const size = ({ values }: Candidate): number => sum([...values].filter(Boolean));
  const bySize = candidates.toSorted((a, b) => size(b) - size(a));
  const heaviest = Math.max(...candidates.map(({ weight }) => weight));
  // A price alone, or a part of a foreign word, is no match for a column that the values prove.
  if (
    heaviest >= (knowsNames ? WEIGHTS.subtotal : WEIGHTS.priceTimesQuantity) ||
    (heaviest > WEIGHTS.none && !candidates.some((one) => one.isProved && one.weight < heaviest))
  ) {
    const byName = (heaviest <= WEIGHTS.vague ? bySize : candidates).filter(({ weight }) => weight === heaviest);
    const proved = byName.filter(({ isProduct, isProved }) => isProduct && isProved);
    const [first, ...rivals] = proved.length === 1 ? proved : byName;
    // Of one amount in several currencies, any is right.
    const isTwin = ({ columns: [column] }: Candidate): boolean =>
      currencyInName(column) !== undefined &&
      column.words.slice(0, -4) === first.columns[0].words.replace(/_[a-z]{3}$/, '');
    return {
      choices: [first, ...rivals.filter((one) => !isTwin(one) && !(heaviest <= WEIGHTS.vague && isPartOf(one, first)))],
      mayBeNone: false,
    };
  }
  const proved = bySize.filter(({ isProved }) => isProved);
  // A column that someone has worked out comes before a product of ours, whose price may be only a list price.
  const top = proved.find(({ isFromProduct }) => isFromProduct) ?? proved.at(0);
  if (top && (isSales || top.isProduct || top.isFromProduct)) {
    const tracksTop = (one: Candidate): boolean => growthWith(one.values, top.values).correlation > 0.8;
    const isRival = (one: Candidate): boolean =>
      isOurs(one) && top.isFromProduct
        ? isPartOf(top, one)
        : (one.isProved === true || tracksTop(one)) && !isPartOf(one, top);
    return { choices: [top, ...bySize.filter((one) => one !== top && isRival(one))], mayBeNone: false };
  }
  if (!isSales && (knowsNames || !roles.day)) return { choices: [], mayBeNone: false };
  const money = bySize.filter(({ columns, values }) => holdsMoney(columns[columns.length - 1], values));
  if (money.length === 0) {
    const whole = bySize.filter(({ values }) => usualSize(values) >= 10 && !holdsIdNumbers(values));
    return { choices: isSales && !knowsNames ? whole : [], mayBeNone: true };
  }

  const [largest] = money;
  // With neither buyers nor orders, a dated number may as well be a temperature.
  const isPriced =
    largest.columns.some(({ detected }) => detected.currency) ||
    spreadsLikeSales(largest.values) ||
    roles.products.some((product) => determination(product, largest.values, roles.day) > 0.3);
  const isBought = isSales && (isPriced || (roles.customer ?? roles.order) !== undefined);
  const isPart = (one: Candidate): boolean =>
    !largest.isProduct && isPartOf(one, largest) && growthWith(one.values, largest.values).correlation > 0.5;
  return { choices: money.filter((one) => one === largest || !isPart(one)), mayBeNone: knowsNames || !isBought };
}

function isOurs({ sql, columns }: Candidate): boolean {
  return sql === columns.map((column) => column.sql).join(' * ') && columns.length > 1;
}

/** In several languages the word for an amount also means a quantity. */
function timesPrice(context: Context, [amount]: Candidate[], others: Candidate[], quantity?: Column): Candidate[] {
  const price = others.find(({ columns }) => named(columns, 'price').length > 0 && columns.length === 1);
  const [column] = amount?.columns ?? [];
  const mayBeCount =
    column?.words === 'amount' && column.type === 'integer' && (column.distinct === 1 || mayCountPieces(amount.values));
  return mayBeCount && price && !quantity && !areEqual(amount.values, price.values)
    ? [productOf(context, column, price)]
    : [];
}

function doubtOf(amounts: Amount[], mayBeNone: boolean): Doubt {
  const isSplit = ({ typed }: Amount): boolean => amounts.filter((other) => other.typed === typed).length > 1;
  const options = amounts.map((amount) => {
    const { columns, typed, isTotal } = amount;
    const what = columns.length === 1 && typed === columns[0].name ? withExamples(columns[0]) : formulaInWords(amount);
    const how = isTotal ? ', once per order' : isSplit(amount) ? ', summed over the rows' : '';
    const unit = columns.some(isNamedAsCents) ? ('cents' as const) : undefined;
    return {
      label: `The money is ${what}${how}`,
      hints: { [isTotal ? 'total' : 'amount']: typed, ...(unit && { unit }) },
    };
  });
  const none = { label: 'No column holds what was paid', hints: { amount: 'none' } };
  return { text: 'What did the customers pay?', options: mayBeNone ? [...options.slice(0, 4), none] : options };
}

function formulaInWords({ typed, columns }: Amount): string {
  const formula = typed
    .replaceAll(/coalesce\(("[^"]*"), 0\)/g, '$1')
    .replaceAll('"', '')
    .replaceAll(' * ', ' × ');
  return `${formula}, such as ${columns
    .slice(0, 2)
    .map(({ common }) => common[0])
    .join(' × ')}`;
}
