import { packagePath } from '../lib/core/package.js';
import { cohortline } from './app-usage.js';
import { race } from './measure.js';
import { madeByAwk, sessionsFile } from './setup.js';
import { printTimes } from './table.js';

const EVERY_THIRD_TO_ONE_USER = 'BEGIN { FS = OFS = "," } NR % 3 == 0 { $2 = "U_0" } { print }';
const SHORT_ROWS = `BEGIN {
  print "id,age,income,spend,left_us"
  for (id = 0; id < 2e7; id++) {
    spend = int(99 * rand())
    printf "%d,%d,%d,%d,%d\\n", id, 18 + 50 * rand(), 99 * rand(), spend, 99 * rand() < spend
  }
}`;

/** The shapes of input that ask most of one task's memory. */
export async function extremes(): Promise<void> {
  const skewed = madeByAwk('skewed.csv', EVERY_THIRD_TO_ONE_USER, sessionsFile(10_000_000));
  const short = cohortline(
    '20,000,000 customers in one partition',
    madeByAwk('short-rows.csv', SHORT_ROWS),
    {},
    packagePath('bench', 'short-rows.yaml'),
  );
  short.command.push('--partitions', '1');
  printTimes(await race([cohortline('One user with a third of 10,000,000 rows', skewed), short], 1));
}
