import { packagePath } from '../lib/core/package.js';
import { cohortline } from './app-usage.js';
import { race } from './measure.js';
import { madeByAwk } from './setup.js';
import { printTimes } from './table.js';

// Customers arrive over 2023 and 2024, each with a rate, a chance to drop out and a size of order of their own.
const ORDERS = `BEGIN {
  print "customer,day,amount"
  split("31 28 31 30 31 30 31 31 30 31 30 31", lengths)
  for (month = 0; month < 24; month++)
    for (day = 1; day <= lengths[month % 12 + 1] + (month == 13); day++)
      dates[days++] = sprintf("%d-%02d-%02d", 2023 + month / 12, month % 12 + 1, day)
  for (id = 0; id < 1e6; id++) {
    rate = -log(1 - rand()) / 60 + 1e-9; leaving = rand() * 0.6; size = 20 + 80 * rand()
    for (day = days * rand(); day < days; day -= log(1 - rand()) / rate) {
      printf "c%d,%s,%.2f\\n", id, dates[int(day)], size * (0.5 + rand())
      if (rand() < leaving) break
    }
  }
}`;

/** What lifetime value, with its test and the contacts that follow from it, adds to a run on a million customers. */
export async function lifetimeValue(rounds: number): Promise<void> {
  const input = madeByAwk('orders.csv', ORDERS);
  const recipe = packagePath('bench', 'lifetime-value.yaml');
  const [without, added] = await race(
    [cohortline('Without', input, {}, recipe), cohortline('With lifetime value', input, { lifetimeValue: {} }, recipe)],
    rounds,
  );
  printTimes([without, added]);
  console.log(`It adds ${(added.seconds - without.seconds).toFixed(1)} s.\n`);
}
