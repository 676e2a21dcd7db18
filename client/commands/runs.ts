import { Command } from 'commander';
import { InputError } from '../../lib/core/errors.js';
import { didYouMean } from '../../lib/core/wording.js';
import type { ListedRun } from '../../lib/pipeline/publish/list-runs.js';
import { printable } from './printable.js';
import { inPlace, type PlaceFlags, withPlaceFlags } from './stored-runs.js';

const HEADINGS = ['Run', 'Recipe', 'Time (UTC)', 'Status', 'Rows kept', 'Customers', 'Warnings'];
const FIRST_NUMBER_COLUMN = HEADINGS.indexOf('Rows kept');

export function runsCommand(): Command {
  const command = new Command('runs')
    .summary('list the runs that have finished or failed, newest first')
    .argument('[recipe]', "a recipe's name (default: all recipes)");
  return withPlaceFlags(command)
    .option('--json', "print the list as JSON, with each run's folder and the cause of a failure")
    .addHelpText('after', '\nExamples:\n  cohortline runs\n  cohortline runs online-retail --on aws')
    .action((recipe: string | undefined, flags: PlaceFlags & { json?: boolean }) =>
      inPlace(flags, async (place) => {
        const { listRuns, recipesIn } = await import('../../lib/pipeline/publish/list-runs.js');
        const results = await place.results();
        const runs = await listRuns(results, (name) => recipe === undefined || name === recipe);
        if (recipe !== undefined && runs.length === 0) {
          const others = (await recipesIn(results)).filter((name) => name !== recipe);
          throw new InputError(
            `There are no runs of "${recipe}" in ${results.address()}.${didYouMean(recipe, others)}`,
          );
        }
        if (flags.json) console.log(JSON.stringify(runs, null, 2));
        else console.log(runs.length > 0 ? table(runs) : `There are no runs in ${results.address()}.`);
      }),
    );
}

function table(runs: readonly ListedRun[]): string {
  const cellsOf = ({ id, recipe, time = '', status, rows, entities, warnings }: ListedRun): string[] => [
    ...[id, recipe, time.slice(0, 16).replace('T', ' '), status].map(printable),
    ...[rows, entities, warnings].map((count) => count?.toLocaleString('en-US') ?? ''),
  ];
  const lines = [HEADINGS, ...runs.map(cellsOf)];
  const widths = HEADINGS.map((_, column) => lines.reduce((most, cells) => Math.max(most, cells[column].length), 0));
  const pad = (cell: string, column: number): string =>
    column < FIRST_NUMBER_COLUMN ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return lines.map((cells) => cells.map(pad).join('  ').trimEnd()).join('\n');
}
