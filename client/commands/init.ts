import { resolve } from 'node:path';
import { Command } from 'commander';
import type { DraftHints } from '../../lib/core/run/request.js';
import { isS3Address } from '../../lib/core/storage/address.js';
import { withQuestions } from './ask.js';
import { type Assignment, setOption, splitHints, valuesOf, withDraftFlags } from './options.js';
import { printable } from './printable.js';

export function initCommand(): Command {
  const command = new Command('init')
    .summary('print the recipe that run would draft, to edit and run')
    .argument('<file>', 'a file, folder, glob or s3:// address');
  return withDraftFlags(command)
    .addOption(setOption())
    .addHelpText('after', '\nExample:\n  cohortline init orders.csv > shop.yaml')
    .action(
      withQuestions(async (file: string, flags: DraftHints & { set?: Assignment[] }) => {
        const [draft, { set }] = splitHints(flags);
        const { draftLocally } = await import('../local/draft.js');
        const input = isS3Address(file) ? file : resolve(file);
        const { text, notes, warnings } = await draftLocally({ input, draft, set: await valuesOf(set) });
        for (const line of [...warnings.map(({ message }) => message), ...notes])
          process.stderr.write(`${printable(line)}\n`);
        process.stdout.write(text);
      }),
    );
}
