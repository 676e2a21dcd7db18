import { expect, it } from 'vitest';
import { runRecipe, temporaryFile } from '../../../support/pipeline.js';
import { shopFolder, TABLES } from '../../../support/tables.js';
import { read } from './read-input.js';

const PEOPLE = 'First Name,Last Name,amount\nAnn,Lee,1\nAnn,Roy,2\n,,3\nAnn,Lee,4\n,Test,5\n';
const person = `concat_ws(' ', "First Name", "Last Name") -- both names`;
const RECIPE = {
  input: { derived: { person } },
  entity: 'person',
  drop: { test: `person = 'Test'` },
  features: 'SELECT person, sum(amount) AS spent FROM events GROUP BY person',
};

it('derives the entity before rows are dropped and partitioned', async () => {
  const { rows, dataset } = await read(PEOPLE, { recipe: RECIPE, plan: { partitions: 3 } });
  expect(rows.map((row) => row[3])).toEqual(['Ann Lee', 'Ann Roy', 'Ann Lee']);
  expect(dataset.rows.dropped).toEqual({ test: 1, missing_id: 1 });
  expect(dataset.input.columns.at(-1)).toEqual({ name: 'person', type: 'id', detected: {} });
});

it('leaves a header that resembles a derived name as it is', async () => {
  const recipe = { input: { derived: { first_name: 'amount + 1' } }, drop: { none: 'first_name IS NULL' } };
  const { names, rows } = await read(PEOPLE, { recipe });
  expect([names[0], rows[0][3]]).toEqual(['First Name', '2']);
});

it.each([
  [{ x: 'nope' }, /input\.derived\.x: .*"nope"/],
  [{ x: 'amount +' }, /input\.derived\.x is not valid SQL/],
  [{ x: 'sum(amount)' }, /input\.derived\.x: .*aggregate/],
  [{ x: '_row' }, /input\.derived\.x can use only the values of its own row/],
  [{ x: 'random()' }, /input\.derived\.x .*cannot be random/],
  [{ x: '"Last Name"::INTEGER' }, /input\.derived\.x: Conversion Error/],
  [{ Amount: '1' }, /input\.derived\.Amount has the name of another column/],
])('refuses %j', async (derived, message) => {
  await expect(read(PEOPLE, { recipe: { input: { derived } } })).rejects.toThrow(message);
});

it('derives the same column in data to score', async () => {
  const trained = await runRecipe({ recipe: { name: 'people', ...RECIPE }, input: temporaryFile('a.csv', PEOPLE) });
  const input = temporaryFile('b.csv', 'first_name,last_name,amount\nBo,Yu,7\n');
  const scored = await runRecipe({ scoreWith: trained.folder, input });
  expect(await scored.customers()).toEqual([{ person: 'Bo Yu', spent: 7 }]);
});

it('derives a column from the joined row', async () => {
  const input = { ...TABLES.input, derived: { line: `email || '/' || sku` } };
  const features = `SELECT email, string_agg(line, ' ') AS lines FROM events GROUP BY email`;
  const { customers } = await runRecipe({ recipe: { ...TABLES, input, features }, input: shopFolder() });
  expect(await customers()).toContainEqual({ email: 'bob@a.com', lines: 'bob@a.com/b' });
});
