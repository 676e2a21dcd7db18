import { expect, it } from 'vitest';
import { runRecipe, temporaryFile } from '../../../support/pipeline.js';
import { times } from '../../input/ingest/read-input.js';

async function resultOf(lines: string[], input = {}) {
  const recipe = { name: 'shop', input, sales: { order: 'order_no', amount: 'paid' } };
  const file = temporaryFile('orders.csv', ['order_no,item,paid', ...lines].join('\n'));
  const { sales, warnings } = (await runRecipe({ recipe, input: file })).result;
  return { revenue: sales.revenue, said: warnings.find(({ code }) => code === 'copies-counted')?.message };
}

const orders = times(20, (i) => `A${i},mug,10`);

it('a recipe without a rule for copies warns of them, and names the rule that counts them once', async () => {
  const lines = [...orders, ...orders.slice(0, 3)];
  expect(await resultOf(lines)).toEqual({
    revenue: 230,
    said: expect.stringMatching(/3 rows repeat.*input\.copies to \{ key: \["order_no"\] \}/),
  });
  expect(await resultOf(lines, { copies: { key: ['order_no'] } })).toEqual({ revenue: 200, said: undefined });
});

it('equal lines are no copies where orders have several lines', async () => {
  const lines = [...orders, ...times(10, (i) => `A${i},cup,5`), ...orders.slice(0, 3)];
  expect(await resultOf(lines)).toEqual({ revenue: 280, said: undefined });
});
