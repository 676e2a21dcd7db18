import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { areaUnderRoc, rank } from '../../lib/ml/evaluation/ranking.js';
import { runRecipe, temporaryFile } from '../support/pipeline.js';
import { describeWithPublicData, publicData } from '../support/public-data.js';

const DAY = /,(\d{4}-\d\d-\d\d) \d\d:/;

describeWithPublicData('a drafted churn model that has seen nothing from the cut on', () => {
  test.each([
    {
      file: 'online-retail.csv.gz',
      cut: '2011-09-11',
      id: 'CustomerID',
      // An invoice whose number starts with C is a cancellation.
      buyerOf: (line: string) => (line.startsWith('C') ? '' : line.split(',').at(-2).replace(/\.0$/, '')),
      least: 0.742,
    },
    {
      file: 'complete-journey/transactions.csv',
      cut: '2017-10-04',
      id: 'household_id',
      buyerOf: (line: string) => line.split(',')[0],
      least: 0.842,
    },
  ])('ranks who never buys again in $file', async ({ file, cut, id, buyerOf, least }) => {
    const bytes = readFileSync(publicData(file));
    const [header, ...lines] = (file.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().trimEnd().split('\n');
    const isPast = (line: string) => DAY.exec(line)[1] < cut;
    const run = await runRecipe({ input: temporaryFile('past.csv', [header, ...lines.filter(isPast)].join('\n')) });
    const buyers = new Set(lines.filter((line) => !isPast(line)).map(buyerOf));
    const customers = await run.customers();
    const scores = Float64Array.from(customers, ({ churn_score }) => Number(churn_score));
    const left = Float64Array.from(customers, (customer) => Number(!buyers.has(customer[id])));
    expect(areaUnderRoc(rank(scores, left)).auc).toBeGreaterThan(least);
  });
});
