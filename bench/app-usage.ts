import { readFileSync } from 'node:fs';
import { packagePath } from '../lib/core/package.js';
import type { Result } from '../lib/core/result/result.js';
import { expectAgreement, type PeerAnswers } from './agreement.js';
import { type Contender, type Measurement, median, race } from './measure.js';
import { COHORTLINE, OUT, python, sessionsFile } from './setup.js';
import { printTable, printTimes } from './table.js';

export function cohortline(
  name: string,
  input: string,
  set: Record<string, unknown> = {},
  recipe = 'mobile-app-usage',
): Contender {
  const changes = Object.entries(set).flatMap(([key, value]) => [
    '--set',
    `${key}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
  ]);
  return { name, command: [...COHORTLINE, 'run', recipe, '--input', input, '--out', OUT, '--json', ...changes] };
}

/** The median time of some of a run's steps, which must not overlap. */
export function secondsIn({ runs }: Measurement<Result>, names: readonly string[]): number {
  const spent = ({ run }: Result): number =>
    run.steps.reduce((sum, step) => sum + (names.includes(step.name) ? step.seconds : 0), 0);
  return median(runs.map(({ answer }) => spent(answer)));
}

async function raceAgainst(
  ours: Contender,
  peers: Contender[],
  rounds: number,
): Promise<[Measurement<Result>, ...Measurement<PeerAnswers>[]]> {
  const measured = (await race([ours, ...peers], rounds)) as [Measurement<Result>, ...Measurement<PeerAnswers>[]];
  const [first, ...others] = measured;
  for (const { name, runs } of others) expectAgreement(first.runs[0].answer, runs[0].answer, name);
  return measured;
}

const PEERS = {
  'Polars with LightGBM': 'with_polars.py',
  'pandas with scikit-learn': 'with_pandas.py',
  PySpark: 'with_spark.py',
};

/** From the file to the report, with the same sizes of tree on all sides. No peer has cohorts, so they are left out. */
export async function againstPeers(rows: number, rounds: number, peerCount?: number): Promise<void> {
  const input = sessionsFile(rows);
  const { forest, boosting } = JSON.parse(readFileSync(packagePath('bench/peers/settings.json'), 'utf8'));
  const set = {
    cohorts: null,
    'models.premium.settings': { forest, boosting },
    'models.churn.settings': { forest, boosting },
  };
  const peer = ([name, script]: [string, string]): Contender => ({
    name,
    command: [python(), packagePath('bench/peers', script), input, OUT],
    env: { SPARK_LOCAL_IP: '127.0.0.1', PYSPARK_PYTHON: python(), TZ: 'UTC' },
  });
  const peers = Object.entries(PEERS).slice(0, peerCount).map(peer);
  printTimes(await raceAgainst(cohortline('Cohortline', input, set), peers, rounds));
}

export async function againstBareDuckDb(rows: number, rounds: number): Promise<void> {
  const input = sessionsFile(rows);
  const peers = ['parquet', 'memory'].map((storage) => ({
    name: `bare DuckDB, rows in ${storage}`,
    command: [process.execPath, packagePath('dist/bench/peers/bare-duckdb.js'), storage, input, OUT],
  }));
  const ours = cohortline('Cohortline', input, { cohorts: null, segments: null, models: null });
  printTimes(await raceAgainst(ours, peers, rounds));
}

export async function growth(rounds: number): Promise<void> {
  const sizes = [100_000, 1_000_000, 10_000_000].map((rows) =>
    cohortline(`${rows.toLocaleString('en-US')} rows`, sessionsFile(rows)),
  );
  const measured = await race<Result>(sizes, rounds);
  printTimes(measured);
  const steps = measured[0].runs[0].answer.run.steps.map(({ name }) => name);
  const taskSeconds = ({ runs }: Measurement<Result>, step: string): string =>
    median(runs.map(({ answer }) => answer.run.steps.find(({ name }) => name === step)?.taskSeconds ?? 0)).toFixed(2);
  printTable(
    ['Task seconds', ...sizes.map(({ name }) => name)],
    steps.map((step) => [step, ...measured.map((size) => taskSeconds(size, step))]),
  );
}
