import { expect, it } from 'vitest';
import { generateCsv } from '../../../../lib/input/generate/generate.js';
import { runRecipe, temporaryFile } from '../../../support/pipeline.js';
import { allFindings } from '../../../support/sentences.js';
import { blobs } from '../../ml/clustering/clouds.js';

const RETAIL = { kind: 'retail', rows: 20_000, profile: 'realistic' } as const;

it('describes segments by categories, unused numbers and real outcomes, only where they differ', async () => {
  // The first 200 customers are one segment, and the last 100 the other.
  const lines = blobs([[0], [12]], [200, 100]).map(([x], row) => {
    const [second, tenth] = [row >= 200, row % 10];
    const contract = tenth < (second ? 8 : 2) ? 'monthly' : '<b>yearly';
    const left = Math.floor(row / 10) % 10 < (second ? 6 : 1) ? 'Yes' : 'No';
    return [x, contract, ['n', 's'][row % 2], `u${row}@example.com`, tenth + (second ? 6 : 0), left, row / 2].join();
  });
  const model = (target: unknown, algorithm = 'logistic') => ({ target, features: ['x'], algorithms: [algorithm] });
  const { result, text } = await runRecipe({
    input: temporaryFile('shop.csv', ['x,contract,region,email,calls,left,spend', ...lines].join('\n')),
    recipe: {
      name: 'shop',
      labels: { X: 'minutes', left: 'cancelled' },
      segments: { features: ['x'], k: 2, curves: false },
      models: { left: model('left'), spend: model('spend', 'linear'), big: model({ column: 'spend', atLeast: 125 }) },
    },
  });
  const [, second] = result.segments.groups;
  expect(second.name).toBe('High minutes');
  expect(second.differences).toEqual([
    { feature: 'calls', own: 10.5, overall: 6.5 },
    { feature: 'contract', value: 'monthly', own: 0.8, overall: 0.4 },
  ]);
  expect(second.outcomes).toEqual({
    left: { known: 100, shares: { No: 0.4, Yes: 0.6 } },
    spend: { known: 100, mean: 124.75 },
    big: { known: 100, mean: 0.5, shares: { 0: 0.5, 1: 0.5 } },
  });
  expect(allFindings(result).map(({ text }) => text)).toContainEqual(
    expect.stringMatching(
      /^Look first at the 100 customers in segment 2 \("High minutes"\) of customers.csv: the rate of "cancelled" is 60%, against 27%/,
    ),
  );
  const page = await text('report.html');
  expect(page).toContain('Contract: monthly</dt><dd><b>80%</b> <span class="none">vs 40%');
  // The label holds outside the segments too: this is a row of a model's coefficients.
  expect(page.slice(page.indexOf('id="models"'))).toContain('<td>minutes</td>');
  expect(page).toContain('Contract: &lt;b&gt;yearly');
});

it('describes segments by their sales, retention and lifetime value, whatever the partitions', async () => {
  const input = temporaryFile('orders.csv', Buffer.concat([...generateCsv(RETAIL, 1, 0, RETAIL.rows)]));
  const recipe = {
    name: 'shop',
    entity: 'CustomerID',
    time: 'InvoiceDate',
    drop: { anonymous: 'CustomerID IS NULL' },
    sales: { order: 'InvoiceNo', amount: 'Quantity * UnitPrice' },
    features: 'SELECT CustomerID, count(*) AS orders, sum(net) AS revenue FROM purchases GROUP BY 1',
    lifetimeValue: { horizonDays: 90 },
    segments: { k: 3, curves: false },
  };
  const { result, customers } = await runRecipe({ recipe, input, partitions: 2 });
  const rows = await customers();
  const total = (some: typeof rows, column: string) => some.reduce((sum, row) => sum + row[column], 0);
  const near = (value: number) => expect.closeTo(value, 4);
  for (const group of result.segments.groups) {
    const own = rows.filter(({ segment }) => segment === group.segment);
    expect(group).toMatchObject({
      valueShare: near(total(own, 'revenue') / total(rows, 'revenue')),
      sales: {
        orders: total(own, 'orders'),
        net: near(total(own, 'revenue')),
        repeatRate: near(own.filter(({ orders }) => orders > 1).length / own.length),
      },
      lifetime: {
        alive: near(total(own, 'alive') / own.length),
        expectedValue: near(total(own, 'expected_value') / own.length),
      },
    });
  }
  expect(
    allFindings(result)
      .map(({ text }) => text)
      .join(),
  ).toMatch(/spenders", is \S+ of customers and brings \S+ of the revenue/);
});
