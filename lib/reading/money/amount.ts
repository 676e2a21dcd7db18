import { sum } from '../../core/sum.js';
import { type AmountRoles, objectionToAmount, type Roles } from '../checks.js';
import { type Column, withExamples } from '../columns.js';
import type { Context, Doubt } from '../context.js';
import { areEqual, growthWith } from '../evidence/arithmetic.js';
import { determination, repeatedShare } from '../evidence/dependence.js';
import { usualSize } from '../evidence/evidence.js';
import { holdsIdNumbers, holdsMoney, mayCountPieces } from '../evidence/shapes.js';
import { isFlag } from '../flags.js';
import { named, suggests } from '../names.js';
import {
  type Candidate,
  candidateIn,
  currencyInName,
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
const MOST_NUMBERS = 14;

/** What an amount is compared with. `taken` are columns that have another role. */
export function amountRoles({ sample, evidence }: Context, roles: Roles, taken: (Column | undefined)[]): AmountRoles {
  const free = sample.columns.filter((column) => !taken.includes(column) && column.type !== 'timestamp');
  const mayBeProduct = (one: Column): boolean =>
    one.type !== 'number' &&
    one.distinct > 2 &&
    repeatedShare(evidence.of(one)) > 0.2 &&
    !suggests(one, 'money', 'price') &&
    (one.type !== 'integer' || one.words.includes('id') || !holdsMoney(one, evidence.of(one)));
  const products = [...named(free, 'product'), ...free.filter(mayBeProduct).slice(0, 2 * MOST_NUMBERS)];
  return {
    ...roles,
    products: [...new Set(products)].map(evidence.of),
    numbers: numbersAmong(free).slice(0, MOST_NUMBERS).map(evidence.of),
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
  const { sample, evidence, format } = context;
  const all = numbersAmong(sample.columns).filter(
    (one) => !taken.includes(one) && !isFlag(one) && usualSize(evidence.of(one)) > 0,
  );
  const weights = new Map(
    all.map((column) => [column, isNamedAsOther(column) ? undefined : weightOf(column, all, format)]),
  );
  const priority = (column: Column): number =>
    weights.get(column) ||
    (suggests(column, 'quantity', 'discount') ? 0.9 : holdsMoney(column, evidence.of(column)) ? 0.5 : 0);
  const numbers = all
    .filter((column) => priority(column) > 0 || !holdsIdNumbers(evidence.of(column)))
    .sort((a, b) => priority(b) - priority(a))
    .slice(0, MOST_NUMBERS);
  const roles = amountRoles(context, known, taken);
  const columns = numbers.flatMap((column) => {
    const weight = weights.get(column);
    return weight === undefined ? [] : candidateIn(column, evidence.of(column), weight);
  });
  const { candidates: priced, quantity } = withProducts(context, numbers, columns, roles);
  const sound = priced.filter((one) => !objectionToAmount(one.values, roles) && !isTrait(one, roles));
  const ends = withOrderTotals(endsOfChains(context, sound, numbers), roles);

  const { choices, mayBeNone } = choose(context, ends, isSales);
  const amounts = [...choices, ...timesPrice(context, choices, priced, quantity)]
    .flatMap((one, at) => discounted(context, one, numbers, at === 0))
    .flatMap((one): Amount[] => {
      const once = countsOnce(one, roles, sound);
      return (once === undefined ? [false, true] : [once]).map((isTotal) => ({ ...one, isTotal, quantity }));
    });
  if (amounts.length > 1 || (amounts.length > 0 && mayBeNone)) context.doubts.push(doubtOf(amounts, mayBeNone));
  return amounts.at(0);
}

/** An income or a credit limit is the same on all of a customer's rows. A named amount may be too, as a monthly gift is. */
function isTrait({ values, weight, isProved }: Candidate, { customer, day }: Roles): boolean {
  return weight === WEIGHTS.none && !isProved && customer !== undefined && determination(customer, values, day) > 0.98;
}

/** An order's amount is proved by its lines, which it then stands for. One that is far from their sum is its postage or its tax. */
function withOrderTotals(candidates: Candidate[], { order }: Roles): Candidate[] {
  const ofOrders = candidates.filter((one) => isOfOrder(one, order));
  const lines = candidates.filter((one) => !ofOrders.includes(one) && one.isProved);
  if (!order || lines.length === 0) return candidates;
  const totals = ofOrders.filter((total) => lines.some((one) => totalsLines(total.values, one.values, order)));
  return candidates.flatMap((one) => {
    if (totals.includes(one))
      return { ...one, isProved: true, explains: [...one.explains, ...lines.flatMap(({ columns }) => columns)] };
    return one.weight === WEIGHTS.none && (ofOrders.includes(one) || totals.length > 0) ? [] : one;
  });
}

/** The candidates that the evidence leaves in the running, the likeliest first. */
function choose(
  { knowsNames }: Context,
  candidates: Candidate[],
  isSales: boolean,
): { choices: Candidate[]; mayBeNone: boolean } {
  const size = ({ values }: Candidate): number => sum([...values].filter(Boolean));
  const bySize = candidates.toSorted((a, b) => size(b) - size(a));
  const heaviest = Math.max(...candidates.map(({ weight }) => weight));
  // A price alone is no match for a column that the values prove.
  if (
    heaviest >= WEIGHTS.subtotal ||
    (heaviest > WEIGHTS.none && !candidates.some((one) => one.isProved && one.weight < heaviest))
  ) {
    const byName = candidates.filter(({ weight }) => weight === heaviest);
    const proved = byName.filter(({ isProduct, isProved }) => isProduct && isProved);
    const [first, ...rivals] = proved.length === 1 ? proved : byName;
    // Of one amount in several currencies, any is right.
    const isTwin = ({ columns: [column] }: Candidate): boolean =>
      currencyInName(column) !== undefined &&
      column.words.slice(0, -4) === first.columns[0].words.replace(/_[a-z]{3}$/, '');
    return { choices: [first, ...rivals.filter((one) => !isTwin(one))], mayBeNone: false };
  }
  const proved = bySize.filter(({ isProved }) => isProved);
  const [top] = proved;
  if (top && (isSales || top.isProduct)) {
    const isRival = (one: Candidate): boolean =>
      one !== top &&
      (!isPartOf(one, top) || (top.columns.length > 1 && one.columns.length === 1 && one.isProduct === true));
    const tracksTop = (one: Candidate): boolean => growthWith(one.values, top.values).correlation > 0.8;
    return {
      choices: [top, ...bySize.filter((one) => (one.isProved || tracksTop(one)) && isRival(one))],
      mayBeNone: false,
    };
  }
  const money = bySize.filter(({ columns, values }) => holdsMoney(columns[columns.length - 1], values));
  if (money.length === 0) {
    const whole = bySize.filter(({ values }) => usualSize(values) >= 10 && !holdsIdNumbers(values));
    return { choices: isSales && !knowsNames ? whole : [], mayBeNone: true };
  }
  if (knowsNames && !isSales) return { choices: [], mayBeNone: false };
  const [largest] = money;
  const isPart = (one: Candidate): boolean =>
    !largest.isProduct && isPartOf(one, largest) && growthWith(one.values, largest.values).correlation > 0.5;
  return { choices: money.filter((one) => one === largest || !isPart(one)), mayBeNone: knowsNames || !isSales };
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
    return { label: `The money is ${what}${how}`, hints: isTotal ? { total: typed } : { amount: typed } };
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
