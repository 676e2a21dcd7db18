import { amount, fixed } from '../../../page/format.js';
import { clip } from '../../../page/text.js';
import type { SalesResult } from '../result.js';

/** `$`, `€` and `R$` stand before a figure. Codes and words, such as `GBP` and `kr`, stand after it. */
const SIGN = /^[A-Z]{0,2}\p{Sc}$/u;

/** The unit of the money, as a code or else as the sign that the input writes. */
export function currencyOf(sales: SalesResult | undefined): string | undefined {
  const currency = sales?.currency ?? sales?.currencySign;
  return currency && clip(currency, 12);
}

/** Gives figures such as `1,200` or `about 300 to 400` their currency, if that is known. */
export function withCurrency(figures: string, currency?: string): string {
  if (!currency) return figures;
  return SIGN.test(currency)
    ? figures.replace(/\d[\d,.]*/g, (digits) => currency + digits)
    : `${figures} ${clip(currency, 12)}`;
}

/** `8,300,066 GBP`, `£8,300,066`, or the number alone where the currency is not known. */
export function money(value: number, currency?: string): string {
  const hasCents = Math.abs(value) >= 1 && Math.abs(value) < 100 && !Number.isInteger(value);
  return withCurrency(hasCents ? fixed(value, 2) : amount(value), currency);
}
