import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { sum } from '../../lib/core/sum.js';
import { DAY_MS } from '../../lib/core/time.js';
import { areaUnderRoc, rank } from '../../lib/ml/evaluation/ranking.js';
import { runRecipe, temporaryFile } from '../support/pipeline.js';
import { describeWithPublicData, publicData } from '../support/public-data.js';

const DATE = /,(\d{4}-\d\d-\d\d)( \d\d:|,|$)/;
const dayOf = (date: string) => Date.parse(date) / DAY_MS;

/** `read` gives a line's buyer and amount from its cells. `auc` is the least that the churn model must reach on the next `window` days. */
const LOGS = [
  {
    file: 'online-retail.csv.gz',
    cut: '2011-09-11',
    window: 90,
    auc: 0.742,
    // An invoice whose number starts with C is a cancellation.
    read: (cells) => [cells[0].startsWith('C') ? '' : cells.at(-2).replace(/\.0$/, ''), cells.at(-5) * cells.at(-3)],
  },
  {
    file: 'complete-journey/transactions.csv',
    cut: '2017-10-04',
    window: 90,
    auc: 0.842,
    read: (cells) => [cells[0], +cells[5]],
  },
  { file: 'purchases-11y.csv.gz', cut: '2015-01-01', window: 365, auc: 0.88, read: (cells) => [cells[0], +cells[1]] },
  { file: 'cdnow-sample.csv', cut: '1998-04-01', window: 90, auc: 0.83, read: (cells) => [cells[0], +cells[3]] },
];

/** Per customer at the cut: their days of silence, their usual spend in a window, and whether they then stayed away. */
function outcomesOf(lines: string[], { cut, window, read }) {
  const spent = new Map<string, Map<number, number>>();
  for (const line of lines) {
    const [[id, amount], day] = [read(line.split(',')), dayOf(DATE.exec(line)[1]) - dayOf(cut) + 1];
    const days = spent.get(id) ?? new Map();
    if (id) spent.set(id, days.set(day, (days.get(day) ?? 0) + amount));
  }
  const outcomeOf = (days: Map<number, number>) => {
    const [first, ...repeats] = [...days.keys()].filter((day) => day <= 0).sort((a, b) => a - b);
    const usual = (sum(repeats.map((day) => days.get(day))) * window) / Math.max(window, -first);
    const left = ![...days.keys()].some((day) => day > 0 && day <= window);
    return { silence: -(repeats.at(-1) ?? first), usual, left };
  };
  return new Map([...spent].map(([id, days]) => [id, outcomeOf(days)]));
}

describeWithPublicData('a draft that has seen nothing from the cut on', () => {
  test('ranks who stays away, and its first 100 contacts hold 1.15 times the loss that a simple rule finds', async () => {
    const ratios = [];
    for (const log of LOGS) {
      const { file, cut, window } = log;
      const bytes = readFileSync(publicData(file));
      const [header, ...lines] = (file.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().trimEnd().split('\n');
      const input = temporaryFile('past.csv', [header, ...lines.filter((line) => DATE.exec(line)[1] < cut)].join('\n'));
      const run = await runRecipe({
        input,
        set: { segments: null, cohorts: null, queries: null, lifetimeValue: null },
      });
      expect(run.result.contacts.risk.kind, file).toBe('inactivity');

      const outcomes = outcomesOf(lines, log);
      const customers = await run.customers();
      const scores = Float64Array.from(customers, ({ churn_score }) => Number(churn_score));
      const left = Float64Array.from(customers, (one) => Number(outcomes.get(one[run.result.run.recipe.entity]).left));
      expect(areaUnderRoc(rank(scores, left)).auc, file).toBeGreaterThan(log.auc);

      const lossOfFirst = (listed) => sum(listed.slice(0, 100).map(({ left, usual }) => (left ? usual : 0)));
      const contacts = (await run.text('contacts.csv')).split('\n').slice(1, 101);
      const quiet = [...outcomes.values()].filter(({ silence }) => silence >= window / 2 && silence <= 2 * window);
      ratios.push(
        lossOfFirst(contacts.map((line) => outcomes.get(line.split(',')[0]))) /
          lossOfFirst(quiet.sort((a, b) => b.usual - a.usual)),
      );
    }
    expect(sum(ratios) / ratios.length, `${ratios}`).toBeGreaterThan(1.15);
  });
});
