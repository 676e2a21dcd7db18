import { isCurrencyCode } from '../analyses/pitfalls/index.js';
import { InputError } from '../core/errors.js';
import { ROW_NUMBER } from '../core/recipe/schema.js';
import { figure } from '../page/format.js';
import { type Column, figureOver, type InputSample, isNamedAsCode, isNumber, reshaped } from './columns.js';
import { isNamed, named } from './names.js';

/** Where the money of a row is. */
export interface Amount {
  sql: string;
  /** The same for a message, as a flag would take it. */
  typed: string;
  columns: Column[];
  /** Whether it is an order's total that stands on each of its lines. */
  isTotal: boolean;
  notes: string[];
}

const MONEY_WORD =
  /(^|_)(amount|amt|revenue|sales|spend|spent|total|betrag|umsatz|montant|importe|valor)(_|$)|金额|金額|금액|_price$/;
const NOT_TAKINGS =
  /discount|disc$|tax|vat|refund|ship|freight|postage|fee|tip|cost|profit|margin|balance|outstanding|due|coupon|point|weight|qty|quantity|count|items|units|orders|avg|average|lifetime|customer|list|unit|min|max|time|seconds|rabatt|steuer|mwst|versand|tva|iva|frete|envio|退款|优惠|运费|邮费|税|送料|할인|배송/;
const NEARLY_ALL = 0.98;
/** With this many orders of several lines, that every one repeats its amount is no chance. */
const ENOUGH_ORDERS = 5;

/** `sample` has only rows that are sales. */
export async function findAmount(
  sample: InputSample,
  order: Column | undefined,
  taken: (Column | undefined)[],
): Promise<Amount | undefined> {
  const numbers = sample.columns.filter(
    (one) => isNumber(one) && one.count > 0 && !taken.includes(one) && !isNamedAsCode(one),
  );
  const filled: Column[] = [];
  for (const column of numbers.filter((one) => mayBeMoney(one) || isNamed(one, 'price', 'quantity'))) {
    if (await figureOver(sample, `count(*) FILTER (${column.sql} <> 0)`)) filled.push(column);
  }
  const product = await priceTimesQuantity(sample, filled);
  const column = await bestColumn(sample, filled, product);
  if (!column) return product ?? priceAlone(filled) ?? (await unnamedLineTotal(sample, numbers));
  return { ...amountIn(column), isTotal: order !== undefined && (await isOrderTotal(sample, order, column, product)) };
}

export function amountIn(column: Column): Amount {
  return { sql: column.sql, typed: column.name, columns: [column], isTotal: false, notes: [] };
}

function mayBeMoney(column: Column): boolean {
  if (isNamed(column, 'orderTotal', 'total', 'takings', 'lineTotal', 'amount', 'maybeAmount')) return true;
  const isOther =
    NOT_TAKINGS.test(column.words) || isNamed(column, 'price', 'discount', 'refund', 'converted', 'convertedRefund');
  return !isOther && (MONEY_WORD.test(column.words) || column.detected.currency !== undefined);
}

async function bestColumn(sample: InputSample, filled: Column[], product?: Amount): Promise<Column | undefined> {
  const money = filled.filter(mayBeMoney);
  const [sure] = (['orderTotal', 'total', 'takings', 'lineTotal'] as const).flatMap((meaning) => named(money, meaning));
  if (sure) return sure;
  const plain = named(money, 'amount');
  const vague = money.filter((column) => !isNamed(column, 'maybeAmount'));
  const candidates = plain.length > 0 ? plain : vague.length > 0 ? vague : named(money, 'maybeAmount').slice(0, 1);
  if (product) {
    for (const column of candidates) if (await agree(sample, column.sql, product.sql)) return column;
    if (plain.length === 0) return undefined;
  }
  const [first, ...rest] = candidates;
  const [price] = product ? [] : named(filled, 'price');
  // In several languages the word for an amount also means a quantity.
  if (
    first?.words === 'amount' &&
    first.type === 'integer' &&
    price &&
    (first.max ?? 0) <= 100 &&
    !(await agree(sample, first.sql, price.sql))
  ) {
    throw await undecided(sample, [amountIn(first), { ...amountIn(first), ...timesOf(first, price) }]);
  }
  // Of one amount in several currencies, any is right.
  const rivals = rest.filter(
    (other) =>
      other.words.slice(0, -4) !== first.words.replace(/_[a-z]{3}$/, '') || !isCurrencyCode(other.words.slice(-3)),
  );
  for (const rival of rivals) {
    if (!(await agree(sample, first.sql, rival.sql))) throw await undecided(sample, [first, rival].map(amountIn));
  }
  return first;
}

/** Whether two amounts are the same, but for rounding, on nearly every row. */
async function agree(sample: InputSample, a: string, b: string): Promise<boolean> {
  return (await figureOver(sample, `avg((abs((${a}) - (${b})) <= 0.011 + 0.001 * abs(${a}))::INTEGER)`)) >= NEARLY_ALL;
}

function timesOf(quantity: Column, price: Column): Pick<Amount, 'sql' | 'typed' | 'columns'> {
  const sql = `${quantity.sql} * ${price.sql}`;
  return { sql, typed: sql, columns: [quantity, price] };
}

async function priceTimesQuantity(sample: InputSample, numbers: Column[]): Promise<Amount | undefined> {
  const [[price], [quantity]] = [named(numbers, 'price'), named(numbers, 'quantity')];
  if (!price || !quantity) return undefined;
  if (await isPriceOfLine(sample, price, quantity)) return amountIn(price);
  const product = { ...amountIn(price), ...timesOf(quantity, price) };
  const [discount] = named(sample.columns.filter(isNumber), 'discount').filter(({ min, max }) => min || max);
  if (!discount) return product;
  const isPercent = discount.detected.unit === '%' || /percent|pct/.test(discount.words) || discount.name.includes('%');
  if (!isPercent && (discount.max ?? 0) >= 1) {
    const less = `${product.sql} - coalesce(${discount.sql}, 0)`;
    return {
      ...product,
      notes: [`${discount.name} is not taken off. If it is money off each line, give --amount ${shellWord(less)}.`],
    };
  }
  const sql = `${product.sql} * (1 - coalesce(${discount.sql}, 0)${isPercent && (discount.max ?? 0) >= 1 ? ' / 100' : ''})`;
  return { ...product, sql, typed: sql, columns: [quantity, price, discount] };
}

/** Amazon's `item-price` is for the whole line. A product's price per piece is steadier than what its lines come to. */
async function isPriceOfLine(sample: InputSample, price: Column, quantity: Column): Promise<boolean> {
  const isAmazon =
    price.name === 'item-price' || sample.columns.some(({ words }) => /^(amazon_order_id|asin)$/.test(words));
  const [product] = named(sample.columns, 'product');
  if (!product || /unit|each/.test(price.words)) return isAmazon;
  const products = reshaped(
    sample,
    `SELECT count(DISTINCT ${price.sql}) AS as_given, count(DISTINCT round(${price.sql} / ${quantity.sql}, 2)) AS per_piece
     FROM ${sample.table} WHERE ${quantity.sql} > 0 GROUP BY ${product.sql}`,
  );
  const ratio = await figureOver(products, 'sum(per_piece) / sum(as_given)');
  return ratio > 0 && ratio < 0.8 ? true : ratio <= 1.25 && isAmazon;
}

function priceAlone(numbers: Column[]): Amount | undefined {
  const [price] = named(numbers, 'price');
  return price && amountIn(price);
}

/** With no name to go by: a column that is the product of a column of small whole numbers and another. */
async function unnamedLineTotal(sample: InputSample, numbers: Column[]): Promise<Amount | undefined> {
  const varied = numbers.filter(({ distinct }) => distinct > 2).slice(0, 8);
  const head = reshaped(sample, `FROM ${sample.table} LIMIT 2000`);
  for (const quantity of varied.filter(({ type, max = 0 }) => type === 'integer' && max <= 1000)) {
    for (const price of varied.filter((one) => one !== quantity && one.type === 'number')) {
      for (const total of varied.filter((one) => one !== quantity && one !== price)) {
        if (await agree(head, total.sql, `${quantity.sql} * ${price.sql}`)) return amountIn(total);
      }
    }
  }
  return undefined;
}

async function isOrderTotal(sample: InputSample, order: Column, column: Column, product?: Amount): Promise<boolean> {
  const cells = sample.columns.map(({ sql }) => sql).join(', ');
  const { all, several, steady, copies, ofLines } = await sample.db.row<Record<string, number>>(`
    WITH orders AS (
      SELECT count(*) AS lines, min(${column.sql}) = max(${column.sql}) AS is_steady, min(hash(${cells})) = max(hash(${cells})) AS is_copy,
             abs(max(${column.sql}) - sum(${product?.sql ?? 'NULL'})) < abs(sum(${column.sql}) - sum(${product?.sql ?? 'NULL'})) AS is_of_lines
      FROM ${sample.table} WHERE ${order.sql} IS NOT NULL AND ${column.sql} > 0 GROUP BY ${order.sql}
    )
    SELECT count(*) AS "all", count(*) FILTER (lines > 1) AS several, count(*) FILTER (lines > 1 AND is_steady) AS steady,
           count(*) FILTER (lines > 1 AND is_copy) AS copies, count(*) FILTER (lines > 1 AND is_of_lines) AS "ofLines"
    FROM orders`);
  const isNamedTotal = isNamed(column, 'orderTotal');
  // With one amount to an order both readings agree, and the name says which will suit the next export.
  if (several === 0) return isNamedTotal || isNamed(column, 'total');
  if (steady / several < (isNamedTotal ? 0.8 : NEARLY_ALL) || isNamed(column, 'lineTotal')) return false;
  if (product && product.sql !== column.sql) return ofLines > several / 2;
  const areStrayCopies = copies === several && several < all / 10;
  if (isNamedTotal || isNamed(column, 'total') || areStrayCopies || several - copies >= ENOUGH_ORDERS) return true;
  throw await undecided(sample, [amountIn(column), { ...amountIn(column), isTotal: true }], order);
}

/** The error for two readings that differ in money, when nothing in the file decides between them. */
async function undecided(sample: InputSample, readings: Amount[], order?: Column): Promise<InputError> {
  const choices: string[] = [];
  for (const { sql, typed, isTotal } of readings) {
    const orders = `SELECT max(${sql}) AS amount FROM ${sample.table} GROUP BY ${isTotal ? order?.sql : ROW_NUMBER}`;
    const revenue = figure(await figureOver(reshaped(sample, orders), 'sum(amount)'), 6);
    const how = isTotal ? `once per ${order?.name}` : 'summed over the rows';
    choices.push(`${revenue} if it is ${typed}, ${how} (${isTotal ? '--total' : '--amount'} ${shellWord(typed)})`);
  }
  const of = sample.isWhole ? 'The revenue' : 'The revenue of a sample of the rows';
  return new InputError(`${of} is ${choices.join(', or ')}. Nothing in the file decides it: give one of the two.`);
}

/** A text as one argument of a command. */
export function shellWord(text: string): string {
  return /^[\p{L}\p{N}_.=-]+$/u.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
