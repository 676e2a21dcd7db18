import { packagePath } from '../lib/core/package.js';
import { cohortline } from './app-usage.js';
import { race } from './measure.js';
import { COHORTLINE, generatedFile, OUT } from './setup.js';
import { printTimes } from './table.js';

/** What sales, cohorts and lifetime value each add to a run on invoice lines, and what one with no recipe takes. */
export async function orderLines(rows: number, rounds: number): Promise<void> {
  const input = generatedFile('retail', rows);
  const recipe = packagePath('bench', 'order-lines.yaml');
  const sales = { order: 'InvoiceNo', amount: 'Quantity * UnitPrice' };
  const contenders = [
    cohortline('Profile and two features', input, {}, recipe),
    cohortline('With sales', input, { sales }, recipe),
    cohortline('With cohorts too', input, { sales, cohorts: {} }, recipe),
    cohortline('With lifetime value too', input, { sales, cohorts: {}, lifetimeValue: {} }, recipe),
    { name: 'With no recipe', command: [...COHORTLINE, 'run', input, '--out', OUT, '--json'] },
  ];
  printTimes(await race(contenders, rounds));
}
