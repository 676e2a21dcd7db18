import { type InputSample, isNumber } from '../../reading/columns.js';

const PRICE_KEY = /"[^"]*(price|amount|total|preis|prix|precio|pre[cç]o)[^"]*":"?-?\d/i;
const OWN_MONEY = /(^|_)(total|subtotal|amount|revenue|price|value|paid|sum|betrag|montant|importe|valor)(_|$)/;
const SIDE_MONEY = /tax|ship|freight|discount|fee|weight|quantity|items/;

/** The list in each JSON record that holds the order's lines, if the money is only there. It is a value for `input.lines`. */
export function listOfLines({ columns }: InputSample): string | undefined {
  if (columns.some((column) => isNumber(column) && OWN_MONEY.test(column.words) && !SIDE_MONEY.test(column.words))) {
    return undefined;
  }
  const lists = columns.filter(
    ({ common, words }) =>
      !/tax|ship|discount|refund/.test(words) &&
      common.some((value) => value.startsWith('[{"') && PRICE_KEY.test(value)),
  );
  return lists.at(0)?.name;
}
