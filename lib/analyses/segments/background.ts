import { wordsOf } from '../../customers/id-like.js';
import type { Surveyed } from './survey.js';

// These are matched against a name's words, in lower case and with single spaces.
const SPENDING_OR_USE =
  /spen[dt]|amount|\bamt\b|\bmnt\b|revenue|sales|charge|\bpay|paid|bill|balance|price|monetary|order|purchase|transaction|frequency|recency|visit|session|login|usage|\bused?\b|minute|hour|click|view|stream|\bcalls?\b/;
const HOUSEHOLD_OR_DEVICES =
  /\b(devices?|screens|profiles|address(es)?|kids?|kidhome|teens?|teenhome|children|dependents|(family|household) (size|members))\b/;
const YEARS = { first: 1880, last: 2100 };
/** A rating from 1 to 5 or a tier from 0 to 5, which k-means would take for five or six ready-made clusters. */
const MOST_STEPS_OF_A_SCALE = 6;

export function isSpendingOrUse(name: string): boolean {
  return SPENDING_OR_USE.test(wordsOf(name));
}

/** Whether a number says who customers are and not what they do: a year, a count of devices or children, a short scale. */
export function isBackground({ name, values }: Surveyed): boolean {
  const distinct = [...new Set(values)].filter((value) => !Number.isNaN(value));
  if (distinct.length < 2 || !distinct.every(Number.isInteger)) return false;
  const words = wordsOf(name);
  // `first_order_year` and `devices_used` are background, though their names speak of orders and use.
  if (distinct.every((value) => value >= YEARS.first && value <= YEARS.last)) {
    return /\b(year|yr|born|since|cohort)\b/.test(words) || !isSpendingOrUse(name);
  }
  if (HOUSEHOLD_OR_DEVICES.test(words)) return !isSpendingOrUse(words.replace(/\bused?\b/, ''));
  return distinct.length <= MOST_STEPS_OF_A_SCALE && !isSpendingOrUse(name);
}
