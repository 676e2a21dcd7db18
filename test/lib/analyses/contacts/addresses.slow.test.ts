import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { buyers, ordersCsv } from '../../../support/buyers.js';
import { runRecipe, temporaryFile } from '../../../support/pipeline.js';
import { temporaryFolder } from '../../../support/run.js';

const ORDERS = buyers(400);
const IDS = [...new Set(ORDERS.map(([id]) => id))];
const LINES = ordersCsv(ORDERS).split('\n').slice(1);
const set = { segments: null, cohorts: null, lifetimeValue: null, 'models.churn.algorithms': ['logistic'] };

/** Every name and address has "Quill" in it. The first names are few, like a category, and start a formula. */
const person = (id) => `=Quill${id.length},Quill-${id},quill.${id}@example.com`;
const csv = (header, rows) => [header, ...rows].join('\n');

function folderOf(files) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

async function expectAddressesInListAlone({ result, text, published }) {
  const [header, first] = (await text('contacts.csv')).split('\n');
  const { id } = result.contacts.top[0];
  expect(header).toMatch(/,action,name,email$/);
  expect(first.split(',').slice(-2)).toEqual([`'=Quill${id.length} Quill-${id}`, `quill.${id}@example.com`]);
  for (const shown of [await text('report.html'), await text('result.json'), JSON.stringify(published)])
    expect(shown.match(/.{0,60}quill/i)?.[0]).toBeUndefined();
  expect(Object.values(result.models).flatMap(({ features }) => features)).not.toContainEqual(
    expect.stringMatching(/first|last_name|mail|shipping/i),
  );
}

it('takes them from the orders, and passes over the names of products and recipients', async () => {
  const rows = LINES.map((line, at) => `${line},Mug ${at % 300},Quill ${at % 7},${person(ORDERS[at][0])}`);
  const input = temporaryFile(
    'orders.csv',
    csv('customer_id,order_date,amount,Name,Shipping Name,First Name,Last Name,Contact', rows),
  );
  await expectAddressesInListAlone(await runRecipe({ input, set, partitions: 2 }));
});

it('shortens an address that is the id in the report, and keeps it whole in the list and the result', async () => {
  const rows = LINES.map((line) => line.replace(/^[^,]*/, (id) => `quill.${id}@example.com`));
  const { result, text } = await runRecipe({
    input: temporaryFile('orders.csv', csv('Email,order_date,amount', rows)),
    set,
  });
  const { id } = result.contacts.top[0];
  expect(id).toMatch(/^quill\..*@example\.com$/);
  expect(await text('contacts.csv')).toContain(`\n${id},`);
  expect(await text('report.html')).toContain('qui…@example.com');
  expect((await text('report.html')).match(/.{0,60}quill/)?.[0]).toBeUndefined();
});

it('takes them from a joined table', async () => {
  const input = folderOf({
    'orders.csv': csv('customer_id,order_date,amount', LINES),
    'customers.csv': csv(
      'customer_id,first_name,last_name,email',
      IDS.map((id) => `${id},${person(id)}`),
    ),
  });
  await expectAddressesInListAlone(await runRecipe({ input, set }));
});

it('takes them from a table of its own, in a table of customers with a label', async () => {
  const plans = IDS.map(
    (id, at) =>
      `${id},${at % 2 ? 'Monthly' : 'Yearly'},${20 + (at % 77)},${at % 2 && at % 3 ? 'Yes' : 'No'},Quill${at % 3}`,
  );
  const folder = folderOf({
    'plans.csv': csv('id,contract,fee,Churn,first_name', plans),
    'people.csv': csv(
      'who,given,family,mail',
      IDS.map((id) => `${id},${person(id)}`),
    ),
  });
  const recipe = {
    name: 'plans',
    input: { path: join(folder, 'plans.csv') },
    tables: { people: { path: join(folder, 'people.csv'), entity: 'who' } },
    entity: 'id',
    value: 'fee',
    contacts: { name: ['people.given', 'people.family'], email: 'people.mail', private: ['first_name'] },
    models: { outcome: { target: 'Churn', algorithms: ['logistic'] } },
  };
  await expectAddressesInListAlone(await runRecipe({ recipe }));
  await expect(runRecipe({ recipe, set: { 'contacts.email': 'people.male' } })).rejects.toThrow(
    /contacts.email names "male"/,
  );
});
