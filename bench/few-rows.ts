import { type Contender, race } from './measure.js';
import { COHORTLINE, madeByAwk, OUT } from './setup.js';
import { printTimes } from './table.js';

const WITH_A_TARGET = `BEGIN {
  print "id,age,spend,visits,plan,churned"
  for (id = 0; id < 500; id++) {
    visits = int(20 * rand())
    printf "u%d,%d,%.2f,%d,%c,%d\\n", id, 18 + 50 * rand(), 900 * rand(), visits, 97 + int(3 * rand()), (20 * rand() > visits)
  }
}`;

const WIDE = `BEGIN {
  for (row = 0; row <= 500; row++) {
    printf "%s", row ? "u" row : "id"
    for (column = 1; column < 1500; column++) printf row ? ",%.2f" : ",c%d", row ? 100 * rand() : column
    print ""
  }
}`;

/** Runs in which starting up, or the number of columns, costs more than the rows. Each drafts its recipe. */
export async function fewRows(rounds: number): Promise<void> {
  const run = (name: string, ...args: string[]): Contender => ({
    name,
    command: [...COHORTLINE, 'run', ...args, '--id', 'id', '--out', OUT, '--json'],
  });
  const contenders = [
    run('500 customers with a target', madeByAwk('target.csv', WITH_A_TARGET), '--target', 'churned'),
    run('500 rows of 1,500 columns', madeByAwk('wide.csv', WIDE)),
  ];
  printTimes(await race(contenders, rounds));
}
