import { join } from 'node:path';
import { DRAFTED_RECIPE } from '../../lib/core/run/output-keys.js';
import { type RunOptions, run } from '../index.js';
import type { Outcome } from '../outcome.js';
import { ProgressDisplay } from '../progress.js';
import { canAsk } from './ask.js';
import { type RunFlags, valuesOf } from './options.js';
import { briefingText } from './print-briefing.js';

const STOPPING_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Runs with progress on standard error, and ends the process on Ctrl-C. */
async function runWithProgress(options: RunOptions, whenStopped: string): Promise<Outcome> {
  const display = new ProgressDisplay(process.stderr);
  const stopping = new AbortController();
  const stop = (signal: NodeJS.Signals): void => {
    display.stop();
    if (options.on === undefined || options.on === 'local') {
      process.stderr.write(`\n${whenStopped}\n`);
      // Every write is whole or absent, so there is nothing to wait for; process.exit would wait for DuckDB.
      process.kill(process.pid, signal);
    }
    // A deployed execution has to be told. A second Ctrl-C does not wait for that.
    stopping.abort();
  };
  for (const signal of STOPPING_SIGNALS) process.once(signal, stop);
  try {
    return await run({ ...options, signal: stopping.signal, onProgress: (progress) => display.update(progress) });
  } finally {
    display.stop();
    for (const signal of STOPPING_SIGNALS) process.off(signal, stop);
  }
}

/** What `run` and `score` do once they know what to run. */
export async function runAndPrint(what: RunOptions, { json, compare, set, ...flags }: RunFlags): Promise<void> {
  const { result, report, folder } = await runWithProgress(
    {
      ...flags,
      ...what,
      compareWith: compare,
      willAnswer: canAsk(json),
      set: { ...what.set, ...(await valuesOf(set)) },
    },
    'Stopped. Finished tasks are kept: to go on, run the same command with --resume.',
  );
  if (json) process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
  else process.stdout.write(`\n${briefingText(result, process.stdout)}`);
  const recipe = what.draft ? `Recipe: ${join(folder, DRAFTED_RECIPE)}\n` : '';
  (json ? process.stderr : process.stdout).write(`${recipe}Report: ${report}\n`);
}
