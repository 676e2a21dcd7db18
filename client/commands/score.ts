import { Command } from 'commander';
import { withQuestions } from './ask.js';
import { runAndPrint } from './follow.js';
import { type RunFlags, withRunFlags } from './options.js';

export function scoreCommand(): Command {
  const command = new Command('score')
    .summary("apply a run's saved segments and models to new data")
    .argument('<run-dir>', 'the folder of a whole run')
    .requiredOption('--input <path>', 'a file, folder, glob or s3:// address; it needs no target column');
  return withRunFlags(command)
    .addHelpText('after', '\nExample:\n  cohortline score march --input april.csv --out april')
    .action(withQuestions((scoreWith: string, flags: RunFlags) => runAndPrint({ scoreWith }, flags)));
}
