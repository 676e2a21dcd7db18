import type { Analysis } from '../analysis.js';
import {
  checkSigns,
  countDays,
  placeholderCustomers,
  warnOfCurrencyColumn,
  warnOfPlaceholders,
  warnOfStrayTimes,
} from './checks.js';
import { warnOfCopies } from './copies.js';

export { areCurrencies, isCurrencyCode, signsOf } from './currencies.js';
export { placeholdersAmong } from './placeholders.js';
export { strayTimesIn } from './stray-times.js';

const warnings = {
  'copies-counted': 'grave',
  'mixed-currency': 'grave',
  'placeholder-id': 'grave',
  'stray-time': 'grave',
} as const;

declare module '../../core/extensions.js' {
  interface Extensions {
    pitfalls: { warnings: typeof warnings };
  }
}

/**
 * Warns of what makes figures wrong without making a file unreadable. It changes no figure: a drafted recipe deals with
 * the same things by rules of its own.
 */
export const analysis: Analysis = {
  warnings,
  summariseRows: countDays,
  async afterFeatures(run, _db, partition) {
    if (partition === 0) await checkSigns(run);
  },
  summaryNeeds: async (run) => [await placeholderCustomers(run)].filter((need) => need !== undefined),
  async summarise(run, db, customers) {
    await warnOfCopies(run);
    await warnOfCurrencyColumn(run);
    await warnOfPlaceholders(run, db, customers);
    await warnOfStrayTimes(run, db);
    return {};
  },
};
