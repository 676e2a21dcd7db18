import { describe, expect, it } from 'vitest';
import { draftLocally } from '../../../../client/local/draft.js';
import { parseRecipe, parseRecipeText } from '../../../../lib/pipeline/recipe/parse.js';
import { runRecipe, temporaryFile } from '../../../support/pipeline.js';
import { describeWithPublicData, publicData } from '../../../support/public-data.js';

function csv(headers: string[], rows: number, row: (index: number) => unknown[]) {
  const lines = [headers, ...Array.from({ length: rows }, (_, index) => row(index))];
  const cell = (value: unknown) => `"${String(value).replaceAll('"', '""')}"`;
  return temporaryFile('export #1.csv', lines.map((line) => `${line.map(cell).join(',')}\n`).join(''));
}

const day = (index: number) => new Date(Date.UTC(2024, 0, 1 + index)).toISOString().slice(0, 10);

/** Drafts a recipe as `init` does. */
async function drafted(input: string, draft = {}) {
  const { text } = await draftLocally({ input, draft });
  const written = parseRecipeText(text, 'draft') as Record<string, unknown>;
  return { text, recipe: parseRecipe(written), run: (set = {}) => runRecipe({ recipe: written, set }) };
}

describe('a drafted recipe', () => {
  it('segments and predicts a file with a row per customer', async () => {
    const path = csv(['Customer ID', 'Plan', 'Monthly Fee', 'Age', 'Zip', 'Has Left'], 120, (i) => [
      `00${i}`,
      ['Free', 'Paid'][i % 2],
      (i % 17) * 1.5,
      20 + (i % 41),
      10_000 + (i % 7),
      (i % 17) + ((i * 7) % 19) > 18 ? 'Yes' : 'No',
    ]);
    const { text, recipe, run } = await drafted(path, { id: 'customer id', target: 'has_left' });
    expect(text).toMatch(/\nentity: Customer ID\n/);
    expect((await drafted(path)).text).toMatch(/# .* guess.*\nentity: Customer ID\n/);
    expect(recipe.features).toBeUndefined();
    const { result } = await run();
    expect(result.entities).toBe(120);
    expect(result.segments?.features).toEqual(['Monthly Fee', 'Age']);
    expect(result.models.has_left.verdict).toBe('useful');
    expect(result.queries.customers_by_plan).toEqual([
      { Plan: 'Free', customers: 60 },
      { Plan: 'Paid', customers: 60 },
    ]);
  });

  it('names its model as `run --target` does, and says which columns it had no room for', async () => {
    const measures = Array.from({ length: 22 }, (_, at) => `m${at}`);
    const path = csv(['Shop', 'Has Left', ...measures], 40, (i) => [
      `s${i % 4}`,
      i % 2,
      ...measures.map((_, at) => ((i * 7 + at) % 11) + 0.5),
    ]);
    for (const id of [undefined, 'Shop']) {
      const { text, recipe } = await drafted(path, { id, target: 'Has Left' });
      expect(Object.keys(recipe.models)).toEqual(['Has_Left']);
      // A table that has a row per customer keeps all its columns.
      if (id) expect(text).toContain('# Left out to keep the draft short: "m20" and "m21".');
    }
  });

  it.each([
    [['Name', 'Email', 'Total', 'Tip', 'Status'], '#'],
    [['Bestell-Nr.', 'Kunden-Nr.', 'Umsatz (€)', 'Tip', 'Status'], ''],
    [['id_commande', 'id_client', 'Montant', 'Tip', 'Status'], 'C'],
  ])('finds the orders, customers and amounts among %j', async (headers, mark) => {
    const path = csv(headers, 120, (i) => [
      `${mark}${1000 + (i % 60)}`,
      100 + (i % 20),
      i + 0.5,
      '0.00',
      i % 9 === 0 ? 'Failed' : 'Paid',
    ]);
    const { recipe } = await drafted(path);
    expect(recipe.entity).toBe(headers[1]);
    expect(recipe.sales).toEqual({
      order: headers[0],
      amount: expect.stringContaining(headers[2]),
      refund: expect.stringContaining("IN ('refunded')"),
      statuses: { Status: ['Paid', 'Failed'] },
    });
    expect(recipe.input.columns.Tip).toBe('number');
    expect(recipe.drop).toEqual({
      unpaid: `lower(trim("Status")) IN ('failed', 'cancelled', 'canceled', 'declined', 'voided')`,
    });
  });

  it('sums up the rows of each customer, carries the target along and predicts churn without it', async () => {
    const path = csv(['order_id', 'client', 'date', 'qty', 'price', 'tier'], 600, (i) => [
      Math.floor(i / 200) * 100 + (i % 100),
      i === 599 ? '' : `c${i % 100}`,
      day(Math.floor(i / 200) * (i % 100 < 80 ? 30 + (i % 10) : 60 + (i % 100))),
      1 + (i % 2),
      1.5 + (i % 100),
      i % 2 === 0 && i >= 400 && i < 500 ? 'Gold' : i < 500 ? 'Basic' : '',
    ]);
    const { recipe, run } = await drafted(path, { id: 'CLIENT', target: 'Tier' });
    expect(recipe.models.churn.target).toEqual({ inactiveDays: 90 });
    const { result, customers } = await run();
    expect(result.rows.dropped).toEqual({ anonymous: 1 });
    expect((await customers()).find(({ client }) => client === 'c2')).toMatchObject({
      recency: 2 * (159 - 32),
      frequency: 3,
      monetary: 6 * 3.5,
      tier: 'Gold',
    });
    expect(Object.keys(result.models)).toEqual(['Tier', 'churn']);
    expect(result.models.churn.features).not.toContain('tier');
    expect(result.rfm?.groups.length).toBeGreaterThan(1);
  });

  it('derives no feature from the target', async () => {
    const path = csv(['user', 'quantity', 'price'], 60, (i) => [`u${i % 20}`, 1 + (i % 3), i / 4]);
    const { recipe } = await drafted(path, { id: 'user', target: 'price' });
    expect(recipe.features?.match(/.*price.*/g)).toEqual([expect.stringContaining('avg("price") AS "price"')]);
  });

  it.each([
    [80, 90],
    [25, 30],
    [5, 7],
    [1, undefined],
  ])('takes, of customers who come every %i days, %s for churn', async (gap, inactiveDays) => {
    const path = csv(['user_id', 'birth_date', 'seen'], 360, (i) => [
      1 + (i % 60),
      day(-100 * (i % 60)),
      day(gap * Math.floor(i / 60) + (i % 2)),
    ]);
    const { recipe } = await drafted(path);
    expect(recipe.time).toBe('seen');
    expect(recipe.models.churn?.target).toEqual(inactiveDays && { inactiveDays });
  });

  it.each([
    ['one row each', 60],
    ['several rows each', 30],
  ])('keeps awkward headers whole in YAML and SQL, with %s', async (_, ids) => {
    const texts = ['customers', 'total', `it's "x": #1`];
    const numbers = [
      '<<',
      '__proto__',
      'null',
      '2024 ',
      'ราคา',
      '$as_of',
      'select',
      'a, [b]',
      '*',
      'frequency',
      '_row',
      '',
      'x',
      'X',
    ];
    const path = csv(['who?', 'when: now', '- y', ...texts, ...numbers], 60, (i) => [
      `c${i % ids}`,
      day(i),
      i % 2,
      ...texts.map((_, place) => `kind ${i % (place + 2)}`),
      ...numbers.map((_, place) => (i * i) % (place + 5)),
    ]);
    const { result } = await (await drafted(path, { id: 'who?', target: '- y' })).run();
    expect(result).toMatchObject({ entities: ids, rows: { kept: 60 }, input: { columns: { length: 20 } } });
    expect(result.models.y.examples).toBe(ids);
    expect(Object.keys(result.queries)).toHaveLength(5);
  });

  it.each([
    ['a single row', ['name', 'spend'], 1, () => ['Ann', 5], undefined, 1],
    ['only text', ['colour', 'size'], 30, (i: number) => [`c${i % 3}`, `s${i % 2}`], undefined, 30],
    ['a yes or no named member', ['member', 'n'], 30, (i: number) => [['yes', 'no'][i % 2], i % 7], undefined, 30],
    ['a row counter', ['serial', 'n'], 30, (i: number) => [i + 1, i % 7], 'serial', 30],
    ['copies of rows', ['id', 'customer_no'], 33, (i: number) => [`a${i % 30}`, i % 30], 'customer_no', 30],
  ])('runs for a file with %s', async (_, headers, rows, row, entity, entities) => {
    const { recipe, run } = await drafted(csv(headers, rows, row));
    expect(recipe.entity).toBe(entity);
    expect(recipe.features ?? '').not.toContain('GROUP BY');
    expect((await run()).result.entities).toBe(entities);
  });

  it('writes down the spellings that the next export may leave in doubt', async () => {
    const path = temporaryFile('de.csv', 'tag;betrag\n22/04/2024;1,5\n03/04/2024;2,25\n');
    expect((await drafted(path)).recipe.input.columns).toEqual({
      tag: { type: 'timestamp', dateOrder: 'dmy', optional: false },
      betrag: { type: 'number', decimal: ',', optional: false },
    });
  });

  it('refuses an id or a target that cannot be one, by name', async () => {
    const path = csv(['customer', 'seen', 'note'], 5, (i) => [i, day(i), '']);
    for (const [flags, message] of [
      [{ id: 'custmer' }, '--id names "custmer", which is not a column of the input. Did you mean "customer"?'],
      [{ target: 'churned' }, 'It has customer, seen and note.'],
      [{ target: 'seen' }, '"seen", which holds times'],
      [{ target: 'note' }, '"note", which has no values'],
      [{ id: 'customer', target: 'Customer' }, 'both the id and the target'],
    ] as const) {
      await expect(drafted(path, flags)).rejects.toThrow(
        expect.objectContaining({ name: 'InputError', message: expect.stringContaining(message) }),
      );
    }
  });
});

describeWithPublicData('drafts for the public data', () => {
  it.each([
    ['mall-customers.csv', 'CustomerID', 200, []],
    ['credit-card.csv', 'CUST_ID', 8950, []],
    ['facebook-live.csv', 'status_id', 7050, []],
    ['pink-flamingo.csv', 'userId', 1091, []],
    ['online-retail.csv.gz', 'CustomerID', 4339, ['churn']],
  ])('finds the id in %s, and runs', async (file, entity, entities, models) => {
    const { recipe, run } = await drafted(publicData(file));
    expect(recipe.entity).toBe(entity);
    const quickModels = Object.fromEntries(models.map((name) => [`models.${name}.algorithms`, ['logistic']]));
    const { result } = await run({ 'segments.k': 3, 'segments.curves': false, ...quickModels });
    expect(result).toMatchObject({ entities, rows: { rejected: 0 }, segments: { k: 3 } });
    expect(Object.keys(result.models)).toEqual(models);
  });
});
