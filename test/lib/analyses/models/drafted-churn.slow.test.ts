import { expect, test } from 'vitest';
import { Random } from '../../../../lib/ml/random.js';
import { buyers, ordersCsv } from '../../../support/buyers.js';
import { runRecipe, temporaryFile } from '../../../support/pipeline.js';

const set = {
  segments: null,
  cohorts: null,
  queries: null,
  lifetimeValue: null,
  'models.churn.algorithms': ['logistic'],
};
const ORDERS = buyers(500);

/** The orders, with more columns that are worked out from all the orders of a row's customer. */
function exportWith(columns = {}) {
  const byCustomer = {};
  for (const order of ORDERS) byCustomer[order[0]] = [...(byCustomer[order[0]] ?? []), order];
  const [, ...lines] = ordersCsv(ORDERS).split('\n');
  const rows = lines.map((line, at) => [line, ...Object.values(columns).map((of) => of(byCustomer[ORDERS[at][0]]))]);
  return temporaryFile('orders.csv', [['customer_id,order_date,amount', ...Object.keys(columns)], ...rows].join('\n'));
}

test('columns that are as of the export leave the risks as they are without them, whatever their names', async () => {
  const plain = await runRecipe({ input: exportWith(), set });
  const columns = { c7_count: (all) => all.length, colour: (all) => (all.at(-1)[1] < 450 ? 'grey' : 'blue') };
  const { result, customers } = await runRecipe({ input: exportWith(columns), set });
  const risksOf = (rows) => rows.map(({ churn_score }) => churn_score);
  expect(risksOf(await customers())).toEqual(risksOf(await plain.customers()));
  const warned = result.warnings
    .filter(({ code }) => code === 'as-of-export')
    .map(({ message }) => message.split(' ')[0]);
  expect(warned).toEqual(['"c7_count"', '"colour"']);

  const { active, algorithms, reason } = plain.result.models.churn;
  expect(active.metrics.auc).toBeLessThan(algorithms.logistic.auc - 0.05);
  expect(reason).toContain(`An AUC of ${active.metrics.auc.toFixed(3)}`);

  const [, ...lines] = ordersCsv(ORDERS.filter(([, day]) => day < 100)).split('\n');
  const input = temporaryFile('few.csv', ['customer_id,order_date,amount', ...lines].join('\n'));
  const codesWith = async (more) =>
    (await runRecipe({ scoreWith: plain.folder, input, set: more })).result.warnings.map(({ code }) => code);
  expect(await codesWith({})).toContain('as-of-early');
  expect(await codesWith({ asOf: '2024-06-23' })).not.toContain('as-of-early');
});

test('where few leave and little tells who, few are predicted to, and nobody is put forward', async () => {
  const random = new Random(2);
  const orders = Array.from({ length: 600 }, (_, id) =>
    Array.from({ length: 200 }, (_, day) => (random.next() < 0.09 ? [[`c${id}`, day, 10]] : [])),
  ).flat(2);
  const input = temporaryFile('orders.csv', ordersCsv(orders).replace('id,day', 'customer_id,order_date'));
  const { lifetimeValue: _, ...withLifetimeValue } = set;
  const { result, customers } = await runRecipe({ input, set: withLifetimeValue });
  const { verdict, positives, examples } = result.models.churn;
  expect(verdict).toBe('no-signal');
  const flagged = (await customers()).filter(({ churn_prediction }) => churn_prediction === 1);
  expect(flagged.length / result.entities).toBeLessThan((1.5 * positives) / examples);
  expect(result.briefing.action).toEqual([]);
  expect(result.findings[0]).toEqual({ tone: 'caution', text: expect.stringMatching(/^Do not rely on contacts.csv/) });
  expect(result.warnings.map(({ code }) => code)).not.toContain('duplicate-customers');
});
