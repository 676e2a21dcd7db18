import { stringify } from 'yaml';
import type { CostEstimate, Result, StepSummary } from '../../core/result/result.js';
import { counted } from '../../core/wording.js';
import { duration, figure, fixed, moment } from '../../page/format.js';
import { type Content, type Html, html } from '../../page/html.js';
import type { Section } from '../../page/page.js';
import { abreast, exhibit, folded, leftOut, meter, pairs } from '../../page/parts.js';
import { table } from '../../page/table.js';
import { clip, sentence, truncate } from '../../page/text.js';

const RECIPE_LENGTH = 20_000;

export function runSection({ run }: Result): Section {
  const { versions } = run;
  const facts = pairs(
    [
      ['Recipe', `${run.recipe.name}, with seed ${run.seed}`],
      ['Run', clip(run.id)],
      ['Started', moment(run.startedAt)],
      ['Took', `${duration(run.seconds)} up to this report, in ${counted(run.partitions, 'partition')}`],
      ['Models from', run.scoredWith && clip(run.scoredWith, 300)],
      ['Versions', `Cohortline ${versions.cohortline}, DuckDB ${versions.duckdb}, Node.js ${versions.node}`],
      [
        'Files',
        ['customers.csv', 'result.json'].map((file, index) => html`${index > 0 && ', '}<a href="${file}">${file}</a>`),
      ],
    ],
    'prose',
  );
  const recipe = stringify(run.recipe, { lineWidth: 0, aliasDuplicateObjects: false });
  const body = html`<div class="card">
    ${abreast(html`<div class="stack">${facts}${costs(run.cost)}</div>`, steps(run.steps))}
    ${folded('The recipe, with its defaults', [
      html`<pre>${truncate(recipe, RECIPE_LENGTH)}</pre>`,
      recipe.length > RECIPE_LENGTH && leftOut('the rest of the recipe'),
    ])}</div>`;
  return { id: 'run', title: 'The run', method: body };
}

function steps(all: readonly StepSummary[]): Content {
  if (all.length === 0) return undefined;
  const longest = Math.max(...all.map(({ seconds }) => seconds));
  const times = table('Time per step', all, [
    { title: 'Step', cell: ({ name }) => name.replace(/(?<=[a-z])[A-Z]/g, (start) => ` ${start.toLowerCase()}`) },
    { title: 'Tasks', kind: 'figure', cell: ({ tasks }) => figure(tasks) },
    { title: 'Time', kind: 'figure', cell: ({ seconds }) => duration(seconds) },
    { title: 'Against the longest', kind: 'bar', cell: ({ seconds }) => meter(seconds / longest) },
  ]);
  return exhibit(
    'Time per step',
    times,
    'From the start of its first task to the end of its last. Some steps run side by side.',
  );
}

function costs({ dollars, items, assumptions }: CostEstimate): Html {
  const price = (value: number): string => `$${fixed(value, 10).replace(/\.?0+$/, '')}`;
  const amount = (value: number): string => `$${fixed(value, dollars < 1 ? 5 : 2)}`;
  const list = table('Estimated cost', items, [
    { title: 'Item', cell: ({ name, unit, unitPrice }) => html`${name}<small>${price(unitPrice)} per ${unit}</small>` },
    { title: 'Quantity', kind: 'figure', cell: ({ quantity }) => figure(quantity) },
    { title: 'Cost', kind: 'figure', cell: (item) => amount(item.dollars) },
  ]);
  const total = dollars < 0.1 ? figure(dollars, 2) : fixed(dollars, 2);
  return exhibit(
    `On AWS this run would cost about $${total}`,
    list,
    `An estimate, not a bill. ${sentence(assumptions)}`,
  );
}
