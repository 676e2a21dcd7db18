import { type AmountRoles, hasLines, priceIsNoTotal } from '../checks.js';
import type { Column } from '../columns.js';
import type { Context } from '../context.js';
import { equalShare, growthWith, pricedPer, termsBetween, times, usualRatio } from '../evidence/arithmetic.js';
import { agreement, countsUpWithin, determination } from '../evidence/dependence.js';
import { shareOfRows, usualSize, type Values } from '../evidence/evidence.js';
import { holdsIdNumbers, holdsMoney, mayCountPieces, thinsOut } from '../evidence/shapes.js';
import { isNamed, named, suggests } from '../names.js';
import { type Candidate, isNamedAsOther, isNamedAsPrice, WEIGHTS } from './candidates.js';
import { isPartOf } from './chain.js';
import { isOfOrder } from './per-order.js';

// Tells prices per piece from what a line came to, and proposes the quantity times each price.

/** Prices are capped and discounts are given, but so many rows do not multiply out by chance. */
const ENOUGH_EQUAL = 0.4;
const MOST_QUANTITIES = 4;

export interface Priced {
  /** The candidates that are left, and the products that were added. */
  candidates: Candidate[];
  quantity?: Column;
}

export function withProducts(context: Context, numbers: Column[], given: Candidate[], roles: AmountRoles): Priced {
  const { evidence } = context;
  const quantities = quantitiesAmong(context, numbers, roles);
  const proof = provedProducts(context, quantities, numbers, given);
  const growsWith = (quantity: Column): Candidate[] =>
    given.filter((one) => isOfLine(one, evidence.of(quantity), roles));
  const quantity = proof.at(0)?.quantity ?? quantities.find((one) => isNamedQuantity(one) || growsWith(one).length > 0);
  if (!quantity)
    return {
      candidates: [...given, ...unprovedProducts(context, quantities, given, roles)].filter(
        (one, _, all) => !isReplaced(one, all),
      ),
    };

  const pieces = evidence.of(quantity);
  const lines = growsWith(quantity);
  const factors = proof.filter((one) => one.quantity === quantity).map(({ price }) => price);
  const isMoney = (one: Candidate): boolean => one.weight > WEIGHTS.none || holdsMoney(one.columns[0], one.values);
  // Whole numbers that are not round are a price only where nothing else could be.
  const mayBeMoney = (one: Candidate): boolean =>
    isMoney(one) ||
    (lines.length === 0 && !given.some(isMoney) && usualSize(one.values) >= 10 && !holdsIdNumbers(one.values));
  const isPrice = (one: Candidate): boolean =>
    factors.includes(one.columns[0]) ||
    (one.weight !== WEIGHTS.format &&
      !lines.includes(one) &&
      (isNamedAsPrice(one.columns[0]) ||
        (mayBeMoney(one) && priceIsNoTotal(one.values, { ...roles, quantity: pieces }) !== undefined)));
  const others = given.filter((one) => one.columns[0] !== quantity);
  // With nothing else to go by, money that stays the same as the quantity grows is a price.
  const flat =
    lines.length + factors.length === 0
      ? others.filter(
          (one) =>
            one.weight === WEIGHTS.none && !isOfOrder(one, roles.order) && holdsMoney(one.columns[0], one.values),
        )
      : [];
  const prices = others.filter((one) => isPrice(one) || (flat.includes(one) && !others.some(isPrice)));
  const products = prices.map((price) => {
    const isNamedPair = isNamedQuantity(quantity) && price.weight > WEIGHTS.listPrice;
    const weight = isNamedPair ? WEIGHTS.priceTimesQuantity + (price.weight % 1) : WEIGHTS.none;
    return { ...productOf(context, quantity, price), weight, isProved: true };
  });
  // A name that says "amount" against values that say "price" is a matter for the owner.
  const disputed = prices.filter((one) => one.weight >= WEIGHTS.amount && !factors.includes(one.columns[0]));
  for (const price of disputed)
    products[prices.indexOf(price)] = { ...products[prices.indexOf(price)], weight: price.weight, isProved: false };
  const left = others.filter((one) => !prices.includes(one) || disputed.includes(one));
  const proved = (one: Candidate): Candidate =>
    lines.includes(one) || proof.some(({ total }) => total === one)
      ? {
          ...one,
          isProved: true,
          isFromProduct: proof.some(({ total }) => total === one),
          explains: [quantity, ...factors],
        }
      : one;
  return { candidates: [...left.map(proved), ...products], quantity };
}

function isNamedQuantity(column: Column): boolean {
  return isNamed(column, 'quantity') || suggests(column, 'quantity');
}

/** The named quantity, or else the small numbers that are no line's number and follow no product, customer or day. */
function quantitiesAmong(
  { evidence }: Context,
  numbers: Column[],
  { day, order, customer, products }: AmountRoles,
): Column[] {
  const [byName] = [...named(numbers, 'quantity'), ...numbers.filter(isNamedQuantity)];
  if (byName) return [byName];
  const isOfRow = (values: Values): boolean =>
    ![customer, ...products].some((key) => key && key !== values && determination(key, values, day) > 0.9) &&
    !(day && determination(day, values, order) > 0.9) &&
    ![day, hasLines(order) ? order : undefined].some((group) => group && countsUpWithin(group, values)) &&
    !(hasLines(order) && agreement(order, values).share < 0.01 && thinsOut(values));
  const counts = numbers.filter(
    (one) => !isNamedAsOther(one) && mayCountPieces(evidence.of(one)) && isOfRow(evidence.of(one)),
  );
  // A rating or a way to pay is the same on all lines of an order, and quantities are not.
  const ofLines = counts.filter((one) => variesWithin(order, evidence.of(one)));
  return (ofLines.length > 0 ? ofLines : counts)
    .sort((a, b) => Number(thinsOut(evidence.of(b))) - Number(thinsOut(evidence.of(a))))
    .slice(0, MOST_QUANTITIES);
}

function variesWithin(order: Values | undefined, values: Values): boolean {
  return hasLines(order) && agreement(order, values).share < 0.9;
}

/** The candidates that are a quantity times a price, as it is or after terms such as a discount. */
function provedProducts(
  { evidence }: Context,
  quantities: Column[],
  numbers: Column[],
  candidates: Candidate[],
): { quantity: Column; price: Column; total: Candidate }[] {
  // Hundreds of units, or litres, are quantities too, but only an exact product shows that.
  const factors = [
    ...new Set([
      ...quantities,
      ...numbers.toSorted(
        (a, b) => Number(b.type === 'integer') - Number(a.type === 'integer') || (a.max ?? 0) - (b.max ?? 0),
      ),
    ]),
  ];
  return factors.flatMap((quantity, at) => {
    // Rows with one piece prove nothing, and a factor below 1 is a rate.
    const pieces = evidence.of(quantity).map((count) => (count > 1 ? count : Number.NaN));
    if (!(shareOfRows(evidence.of(quantity), (count) => count >= 1) > 0.5) || pieces.filter(Boolean).length < 3)
      return [];
    return factors.slice(at + 1).flatMap((price) => {
      if (!(shareOfRows(evidence.of(price), (value) => value !== 1 && Math.abs(value) > 0.3) > 0.5)) return [];
      const product = times(pieces, evidence.of(price));
      const isTotal = ({ columns: [column], values }: Candidate): boolean => {
        if (column === quantity || column === price) return false;
        if (equalShare(product, values) >= ENOUGH_EQUAL) return true;
        const ratio = quantities.includes(quantity) ? usualRatio(values, product) : 0;
        const terms = numbers.filter((one) => ![column, quantity, price].includes(one));
        return ratio > 0.6 && ratio < 1.6 && termsBetween(product, values, terms, evidence) !== undefined;
      };
      return candidates.filter(isTotal).map((total) => ({ quantity, price, total }));
    });
  });
}

/** Whether an amount is that of a whole line: it grows with the quantity. */
function isOfLine(
  { values, columns: [column] }: Candidate,
  quantity: Values,
  { products, order, day }: AmountRoles,
): boolean {
  if (values === quantity || holdsIdNumbers(values)) return false;
  const verdicts = products
    .filter((product) => product !== values)
    .map((product) => pricedPer(values, quantity, product, order ?? day));
  if (verdicts.includes('piece') !== verdicts.includes('line')) return verdicts.includes('line');
  return !/unit|each/.test(column.words) && growthWith(values, quantity).slope > (isNamedAsPrice(column) ? 0.7 : 0.35);
}

/**
 * Small numbers beside a price may be a quantity, or a rating, or the code of a branch. They are taken for a quantity
 * only if the price follows a product and they are spread as quantities are. Otherwise both readings stay.
 */
function unprovedProducts(
  context: Context,
  quantities: Column[],
  candidates: Candidate[],
  roles: AmountRoles,
): Candidate[] {
  const { evidence, knowsNames } = context;
  const hasMoney = candidates.some(
    ({ weight, columns, values }) => weight > WEIGHTS.none || holdsMoney(columns[0], values),
  );
  const ofLines = candidates.filter((one) => !isOfOrder(one, roles.order));
  const prices = (ofLines.some(({ columns, values }) => holdsMoney(columns[0], values)) ? ofLines : candidates).filter(
    ({ weight, columns: [column], values }) =>
      weight === WEIGHTS.none
        ? holdsMoney(column, values) || (!hasMoney && usualSize(values) >= 10)
        : isNamedAsPrice(column),
  );
  // What is plainly a part of another price, such as its commission, is not multiplied as well.
  return prices
    .filter(
      (price) =>
        !prices.some(
          (other) =>
            other.weight >= price.weight &&
            isPartOf(price, other) &&
            growthWith(price.values, other.values).correlation > 0.5,
        ),
    )
    .flatMap((price) => {
      const counts = quantities.filter((quantity) => quantity !== price.columns[0]);
      const following = counts.filter((one) => priceIsNoTotal(price.values, { ...roles, quantity: evidence.of(one) }));
      const [likeliest, next] = following.map((one) => thinsOut(evidence.of(one)));
      const isNoScale =
        following.length === 1 &&
        (![3, 4, 5, 10].includes(following[0].max ?? 0) || variesWithin(roles.order, evidence.of(following[0])));
      const isMoney = price.weight > WEIGHTS.none || holdsMoney(price.columns[0], price.values);
      if (isMoney && ((likeliest && !next) || isNoScale))
        return [{ ...productOf(context, following[0], price), isProved: true }];
      const isFollowing = roles.products.some((product) => determination(product, price.values, roles.day) > 0.5);
      return (knowsNames && !isFollowing ? following : counts).map((quantity) => productOf(context, quantity, price));
    });
}

function isReplaced(price: Candidate, all: Candidate[]): boolean {
  return (
    !price.isProduct &&
    all.some(({ isProved, isProduct, columns }) => isProved && isProduct && columns[1] === price.columns[0])
  );
}

export function productOf({ evidence }: Context, quantity: Column, price: Candidate): Candidate {
  const sql = `${quantity.sql} * ${price.sql}`;
  const values = times(evidence.of(quantity), price.values);
  return {
    sql,
    typed: sql,
    columns: [quantity, ...price.columns],
    values,
    weight: price.weight,
    isProduct: true,
    explains: [],
  };
}
