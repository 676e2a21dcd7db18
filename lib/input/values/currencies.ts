import { literal } from '../../core/sql/quote.js';

/** Currencies whose amounts have no cents, so that three digits after a mark are thousands. */
const CENTLESS = '[¥₩₫円원đ]|₲|Gs|Rp|VN[DĐ]|JPY|KRW|IDR|CLP';
const CODES =
  'USD|EUR|GBP|CHF|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|THB|SGD|HKD|TRY|TWD|MYR|RUB|AED|ILS';

/** Abbreviations that may end in a dot, which is then no decimal point: S/.45.50, Rs. 1,200 and 45 kr. */
export const ABBREVIATED = '[SB]/|Rp|Rs|Bs|Gs|[kK]r|S?Fr|Tk|K[sS]h|руб|р|грн|лв|дин';

/** The pattern of a currency's sign or code that may touch the digits after it. */
export const TOUCHING = `(?:(?:US|CA|AU|NZ|HK|MX|NT|RD|[RACS])?[$]|(?:CN|JP)¥|[€£₹₽₺฿₪₱₴₦元₨৳₡₸₵₾₼]|${CENTLESS}|${CODES}|${ABBREVIATED}|zł|Kč)`;

/** These stand after an amount, or a space before it. RM101 and PEN20 are rather a room and a product. */
export const APART =
  '(?:RM|TL|Ft|lei|PHP|PKR|BDT|LKR|NPR|NGN|KES|GHS|EGP|MAD|SAR|QAR|RON|BGN|UAH|KZT|RSD|ISK|ARS|COP|PEN|UYU|RMB)';

/** The pattern of any currency's sign or code. */
export const CURRENCY = `(?:${TOUCHING}|${APART})`;

export const PERCENT = '%';

/** What a number may consist of, other than its currency or percent sign. */
const FIGURES = String.raw`[-+−\d.,'’()eE \x{A0}\x{202F}\x{2009}]*`;

/** The currency or percent sign of a number, or ''. Of two, the last says more: $5 CAD. */
export function signOf(text: string): string {
  return `regexp_extract(${text}, ${literal(`(${CURRENCY}|${PERCENT})${FIGURES}$`)}, 1)`;
}

/** Whether `signOf` is '' or among `signs`. It is several times faster than extracting the sign. */
export function hasNoOtherSign(text: string, signs: readonly string[]): string {
  const sign = `(?:${signs.join('|').replaceAll('$', '[$]')})`;
  const patterns = [FIGURES, ...(signs.length > 0 ? [String.raw`(?:.*\d)?${FIGURES}${sign}${FIGURES}`] : [])];
  return `regexp_full_match(${text}, ${literal(patterns.join('|'))})`;
}

export function isCentless(sign: string): boolean {
  return new RegExp(CENTLESS).test(sign);
}

export function hasCentlessSign(text: string): string {
  return `regexp_matches(${text}, ${literal(CENTLESS)})`;
}

/** What a number is multiplied by. One without a sign is taken to be in the wanted currency already. */
export function rateOf(text: string, rates: Record<string, number>): string {
  const cases = Object.entries(rates).map(([sign, rate]) => `WHEN ${literal(sign)} THEN ${literal(rate)}::DOUBLE`);
  return cases.length > 0 ? `CASE ${signOf(text)} ${cases.join(' ')} ELSE 1 END` : '1';
}
