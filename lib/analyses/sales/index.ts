import { EVEN_SAMPLE } from '../../customers/describe-features.js';
import { checkCurrencies } from '../../ledger/currencies.js';
import { purchasesView } from '../../ledger/purchases.js';
import { salesSchema } from '../../ledger/settings.js';
import type { Analysis } from '../analysis.js';
import { checkSales } from './check.js';
import type { SalesResult } from './result.js';
import { storePartitionSales, summariseSales } from './summarise.js';

export { money } from './report/money.js';

const keys = { sales: salesSchema.optional().describe('Where the orders and their money are. Gives `purchases`.') };
const warnings = {
  'order-totals-differ': 'grave',
  'orders-without-amount': 'doubt',
  'sales-skipped': 'grave',
} as const;

declare module '../../core/extensions.js' {
  interface Extensions {
    sales: { keys: typeof keys; warnings: typeof warnings; result: { sales?: SalesResult } };
  }
}

/** Orders, refunds and revenue, and the view `purchases`. */
export const analysis: Analysis = {
  keys,
  warnings,
  views: purchasesView,
  check: checkSales,
  afterFeatures: storePartitionSales,
  // Nothing is learnt. Prepare is the first step to see all partitions, so mixed currencies stop the run there.
  fitNeeds: ({ recipe }) => (recipe.entity && recipe.sales?.currency ? [EVEN_SAMPLE] : []),
  async fit(run, db) {
    if (run.recipe.sales) await checkCurrencies(run, db, run.recipe.sales);
    return undefined;
  },
  summarise: summariseSales,
  report: () => import('./report/section.js'),
};
