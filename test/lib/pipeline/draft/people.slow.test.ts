import { expect, test } from 'vitest';
import { draftLocally } from '../../../../client/local/draft.js';
import { parseRecipeText } from '../../../../lib/pipeline/recipe/parse.js';
import { buyers, ordersCsv } from '../../../support/buyers.js';
import { temporaryFile } from '../../../support/pipeline.js';

const ORDERS = buyers(120);
const LINES = ordersCsv(ORDERS).split('\n').slice(1);

/** A capitalised word without digits, different for each number. */
const word = (number) => `Q${String(number).replace(/\d/g, (digit) => 'aeioumnrst'[digit])}`;
const [first, last] = [(id) => word(id % 9), (id) => word(1000 + id)];
const full = (id) => `${first(id)} ${last(id)}`;

test.each([
  ['Nombre,Apellido', (id) => `${first(id)},${last(id)}`, ['Nombre', 'Apellido']],
  ['Prénom,Nom', (id) => `${first(id)},${last(id)}`, ['Prénom', 'Nom']],
  ['First Name,Name', (id) => `${first(id)},${full(id)}`, 'Name'],
  ['Asiakas', full, 'Asiakas'],
  // A title for each order, and a town for many customers, only look like names.
  ['Kirja', (_, row) => full(row), undefined],
  ['Kaupunki', (id) => full(id % 12), undefined],
])('the name of a customer among the columns %s', async (headers, cells, name) => {
  const rows = LINES.map((line, row) => `${line},${cells(Number(ORDERS[row][0].slice(1)), row)}`);
  const input = temporaryFile('orders.csv', [`customer_id,order_date,amount,${headers}`, ...rows].join('\n'));
  const { contacts } = parseRecipeText((await draftLocally({ input, draft: {} })).text, 'draft');
  expect(contacts?.name).toEqual(name);
});
