import type { Column, InputSample } from './columns.js';
import { figureOver, hasIdValues, isNamedAsCode } from './columns.js';
import type { Customer } from './customer.js';
import { canBeId, ID_WORD } from './customer.js';
import { isNamed, named } from './names.js';
import type { EventTime } from './time.js';

const SALE = '(invoice|order|transaction|receipt|basket|booking|bestell(ung)?|rechnungs?|auftrags?|commande|pedido)';
const ORDERS_ID = new RegExp(`(^|_)(${SALE}_?${ID_WORD}|${ID_WORD}_${SALE})$`);

/** Where nearly every row is of another customer or moment, there are no lines to put together. */
const MOSTLY_SINGLE = 0.9;

/** What tells one purchase from another, by its name. */
export function findOrder({ columns }: InputSample, taken: (Column | undefined)[]): Column | undefined {
  const usable = columns.filter((column) => canBeId(column) && column.coverage >= 0.2 && !taken.includes(column));
  // Shopify heads its order numbers, such as #1001, "Name". A shop may choose another prefix.
  const isShopify = columns.some(({ words }) => /^(lineitem_|financial_status)/.test(words));
  const isShopifyName = ({ words, common }: Column): boolean =>
    words === 'name' && (isShopify || common.every((value) => /^#\D*\d+$/.test(value)));
  // "Số đơn hàng" is both an order's number and a number of orders. A count has few values.
  const isCount = ({ type, distinct, count, min = 0 }: Column): boolean =>
    type === 'integer' && min <= 1 && distinct < count / 20 && distinct < 100;
  return [
    ...usable.filter(isShopifyName),
    ...named(usable, 'order').filter((column) => !(isNamed(column, 'orderCount') && isCount(column))),
    ...usable.filter(({ words }) => ORDERS_ID.test(words) && !/^(last|first|parent|original)_/.test(words)),
  ].at(0);
}

/**
 * With no name to go by: an id whose rows are always of one customer and one moment. Failing that, the time itself, where
 * a customer has several products or one total at the same moment.
 */
export async function findOrderByValues(
  sample: InputSample,
  { id, column: customer }: Customer,
  time: EventTime,
): Promise<Column | undefined> {
  const moment = `(${id}, ${time.sql})`;
  if ((await figureOver(sample, `count(DISTINCT ${moment}) / count(*)`)) > MOSTLY_SINGLE) return undefined;
  const isOther = (column: Column): boolean =>
    column === customer ||
    isNamed(column, 'orderTotal', 'total', 'amount', 'price') ||
    /session|visit|product|item|line/.test(column.words);
  for (const column of sample.columns.filter((one) => canBeId(one) && one.coverage > 0.9 && !isOther(one))) {
    if (column.type !== 'text' && !isNamedAsCode(column) && !hasIdValues({ ...column, count: column.distinct }))
      continue;
    const [values, pairs] = [`count(DISTINCT ${column.sql})`, `count(DISTINCT (${column.sql}, ${moment}))`];
    const isOrder = `${values} >= 0.99 * ${pairs} AND ${values} >= count(DISTINCT ${moment}) AND ${values} <= ${MOSTLY_SINGLE} * count(*)`;
    if (await figureOver(sample, isOrder)) return column;
  }
  const [total] = named(sample.columns, 'orderTotal');
  const hasProducts = named(sample.columns, 'product').length > 0;
  const repeatsTotal =
    total && (await figureOver(sample, `count(DISTINCT (${moment}, ${total.sql})) = count(DISTINCT ${moment})`));
  return hasProducts && (!time.isDay || repeatsTotal) ? time.column : undefined;
}
