import { expect, it } from 'vitest';
import { draftLocally } from '../../../../client/local/draft.js';
import { parseRecipe, parseRecipeText } from '../../../../lib/pipeline/recipe/parse.js';
import { temporaryFile } from '../../../support/pipeline.js';
import { times } from '../../input/ingest/read-input.js';

async function inputDraftedFor(name: string, lines: string[]) {
  const { text } = await draftLocally({ input: temporaryFile(name, lines.join('\n')), draft: {} });
  return parseRecipe(parseRecipeText(text, 'draft')).input;
}

const orders = (dateOf: (order: number) => string) => [
  'order_id,customer_id,order_date,birthday,total',
  ...times(30, (i) => `${5000 + i},c${i % 9},${dateOf(i)},0${1 + (i % 9)}/11/1990,${10 + i}.5`),
];

it('a draft is strict about time and money, and keeps no guess about another column', async () => {
  const input = await inputDraftedFor(
    'orders.csv',
    orders((i) => `2024-01-${10 + (i % 20)}`),
  );
  expect(input).toMatchObject({
    optional: true,
    columns: { order_date: { optional: false }, total: { optional: false }, birthday: 'timestamp' },
  });
});

it('a draft does not ask about the order of dates if all rows are of one day', async () => {
  const input = await inputDraftedFor(
    'orders.csv',
    orders((i) => `11/10/2024 9:${10 + i}`),
  );
  expect(input.columns.order_date).toBe('timestamp');
});

it('a draft reads the lines of orders that have no total', async () => {
  const order = (i: number) => ({
    order_id: 5000 + i,
    customer_id: `c${i % 9}`,
    items: [{ price: 2.5, quantity: 1 + i }],
  });
  const input = await inputDraftedFor(
    'orders.jsonl',
    times(30, (i) => JSON.stringify(order(i))),
  );
  expect(input.lines).toBe('items');
});

it.each([
  ['total IS NOT NULL', /^--exclude leaves no row/],
  ['total > 0', /^No sale is left: every amount is negative/],
])('a draft says so if --exclude "%s" leaves no sale', async (exclude, message) => {
  const lines = [...orders((i) => `2024-01-${10 + (i % 20)}`), '6000,c1,2024-01-30,01/11/1990,-5.5'];
  const drafted = draftLocally({ input: temporaryFile('orders.csv', lines.join('\n')), draft: { exclude } });
  await expect(drafted).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
});
