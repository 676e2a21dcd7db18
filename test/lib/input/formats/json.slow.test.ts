import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { JsonScanner } from '../../../../lib/input/formats/json-scanner.js';
import { folderOf, read, readAt, times } from '../ingest/read-input.js';

describe('JSON Lines', () => {
  it('keeps long ids, nested values and missing keys', async () => {
    const { names, rows } = await read(
      '\uFEFF{"id":12345678901234567890,"n":1.234,"ok":true,"tags":["a"],"__proto__":"x 12345678901234567"}\r\n\n{"n":NaN,"ok":null,"id":2}\n',
    );
    expect(names).toEqual(['id', 'n', 'ok', 'tags', '__proto__']);
    expect(rows).toEqual([
      ['12345678901234567890', 1.234, true, '["a"]', 'x 12345678901234567'],
      ['2', null, null, null, null],
    ]);
  });

  it('gives a row for each line of an order, and one for an order without lines', async () => {
    const content = '{"id":1,"cart":{"items":[{"price":2.5},{"price":4}]}}\n{"id":2,"cart":{"items":[]}}\n';
    const { names, rows } = await read(content, { recipe: { input: { lines: 'cart.items' } } });
    expect(names).toEqual(['id', 'cart.items.price']);
    expect(rows).toEqual([
      [1, 2.5],
      [1, 4],
      [2, null],
    ]);
  });

  it('gets a column for a key that first appears at the end', async () => {
    const content = `${'{"id":"a customer"}\n'.repeat(11_000)}{"id":"last","late":5}\nnot JSON\n`;
    const { names, rows, rejected } = await read(content, { slices: 3 });
    expect([names, rows.length, rows.at(-1)]).toEqual([['id', 'late'], 11_001, ['last', 5]]);
    expect(rejected).toMatchObject([{ line: 11_002, text: 'not JSON' }]);
  });

  it('may bring late a key that the recipe needs', async () => {
    const content = `${'{"id":"a customer"}\n'.repeat(11_000)}{"id":"last","refund":5}\n`;
    const { dataset } = await read(content, { recipe: { entity: 'id', drop: { refunded: 'refund > 0' } } });
    expect(dataset.rows.dropped).toEqual({ refunded: 1 });
  });
});

describe('JSON', () => {
  const orders = [
    { id: 'é"]}', amount: 1.5 },
    { id: 'b\\', amount: 2 },
  ];
  const [flat, pretty] = [JSON.stringify, (value: unknown) => JSON.stringify(value, null, 2)];

  it.each([
    ['an array on one line', flat(orders)],
    ['an array over many lines', pretty(orders).replaceAll('\n', '\r\n')],
    ['a gzipped array with a byte order mark', gzipSync(`\uFEFF${pretty(orders)}`)],
    ['an array in UTF-16', Buffer.from(`\uFEFF${pretty(orders)}`, 'utf16le')],
    ['an array on each line', orders.map((order) => flat([order])).join('\n')],
    ['a wrapper', flat({ orders })],
    ['a wrapper with any name', pretty({ count: 2, tags: ['a'], Verkäufe: orders })],
    ["Stripe's list", pretty({ object: 'list', data: orders, has_more: false })],
    [
      "pages of Stripe's list",
      orders.map((order) => flat({ object: 'list', data: [order], has_more: true })).join('\n'),
    ],
    ['a list deep in a wrapper', flat({ errors: [{ code: 1 }], data: { shop: { orders } } })],
    ['objects over many lines', orders.map(pretty).join('\n')],
    ['objects with nothing between them', orders.map((order) => flat(order)).join('')],
  ])('is read from %s', async (_, content) => {
    const { names, rows } = await read(content);
    expect([names, rows]).toEqual([['id', 'amount'], orders.map(Object.values)]);
  });

  it('is cut into the same records wherever its chunks end', () => {
    const property = fc.property(fc.array(fc.jsonValue()), fc.integer({ min: 1, max: 9 }), (rows, size) => {
      const text = pretty({ before: { rows: [1] }, rows, after: [[2]] });
      const scanner = new JsonScanner('a.json', 'rows');
      const records = times(Math.ceil(text.length / size), (i) => scanner.scan(text.slice(i * size, (i + 1) * size)));
      expect(flat([...records.flat(), ...scanner.finish()].map((record) => JSON.parse(record)))).toBe(flat(rows));
    });
    fc.assert(property, { seed: 1 });
  });

  it('may be one line that is longer than a line may be, with long ids and a late key', async () => {
    const record = `{"id":12345678901234567891,"note":"${'x'.repeat(900)}"}`;
    const { dataset, rows, rejected } = await read(`{"data":[${`${record},`.repeat(10_000)}7,{"late":1}]}`);
    expect([dataset.rows.kept, rows[0][0], rows.at(-1)]).toEqual([10_001, '12345678901234567891', [null, null, 1]]);
    expect(rejected).toMatchObject([{ line: 10_001, text: '7' }]);
  });

  it('takes a lone order for a row, not for a wrapper around its items', async () => {
    expect((await read(flat({ id: 7, items: [{ sku: 'a' }] }))).rows).toEqual([[7, '[{"sku":"a"}]']]);
  });

  it('says which list it read, and reads another on request', async () => {
    const content = flat({ people: [{ name: 'Ann' }], orders });
    expect(await read(content)).toMatchObject({
      names: ['id', 'amount'],
      warnings: expect.arrayContaining(['other-sheets']),
    });
    expect((await read(content, { recipe: { input: { sheet: 'people' } } })).rows).toEqual([['Ann']]);
  });

  it('passes over an empty last page', async () => {
    const folder = folderOf({ '1.json': flat({ data: orders }), '2.json': flat({ object: 'list', data: [] }) });
    expect(await readAt(folder)).toMatchObject({ rows: orders.map(Object.values), warnings: ['empty-file'] });
  });

  it.each([
    ['is cut off', pretty(orders).slice(0, -1), /cut off/],
    ['is a list of lists', '[["id"],[1]]', /not a table.*not a JSON object/],
    ['is nested 200,000 deep', `[${'{"a":'.repeat(200_000)}1${'}'.repeat(200_000)}]`, /deeper than the limit of 1,000/],
    ['is nothing but brackets', '['.repeat(200_000) + ']'.repeat(200_000), /deeper than the limit of 1,000/],
  ])('is refused if it %s', async (_, content, message) => {
    await expect(read(content)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  });
});

describe('a nested object', () => {
  const content = '{"id":"a","p":null}\n{"id":"b","p":{"amount":2,"geo":{"city":"Hue"},"tags":[1]}}\n';
  const text = '{"amount":2,"geo":{"city":"Hue"},"tags":[1]}';

  it('becomes columns with dotted names', async () => {
    const { names, rows } = await read(content);
    expect([names, rows[1]]).toEqual([
      ['id', 'p.amount', 'p.geo.city', 'p.tags'],
      ['b', 2, 'Hue', '[1]'],
    ]);
  });

  it.each([
    ['a query', { recipe: { queries: { q: { sql: "SELECT p->>'amount' AS amount FROM events" } } } }],
    ['a path', { recipe: { queries: { q: { sql: "SELECT e.p->'geo'->>'city' AS city FROM events e" } } } }],
    ['a drop rule', { recipe: { drop: { big: "json_extract(p, '$.amount')::INT > 5" } } }],
    ['a saved model', { plan: { scoring: { columns: [{ name: 'p', type: 'text' }] } as never } }],
  ])('stays JSON text where %s names it', async (_, options) => {
    const { names, rows } = await read(content, options);
    expect([names, rows[1]]).toEqual([
      ['id', 'p'],
      ['b', text],
    ]);
  });

  it('may be used both whole and by its keys', async () => {
    const { rows } = await read(content, { recipe: { queries: { q: { sql: 'SELECT p, "p.amount" FROM events' } } } });
    expect(rows[1]).toEqual(['b', text, 2]);
  });

  it('stays JSON text if its keys are data', async () => {
    const { names, rows } = await read(times(3000, (i) => `{"id":${i},"cart":{"sku${i}":1}}\n`).join(''));
    expect([names, rows[2999]]).toEqual([
      ['id', 'cart'],
      [2999, '{"sku2999":1}'],
    ]);
  });

  it('is rejected if it is 200,000 deep', async () => {
    const { rows, rejected } = await read(`{"id":1}\n{"id":${'['.repeat(200_000)}${']'.repeat(200_000)}}\n`);
    expect([rows, rejected]).toMatchObject([[[1]], [{ line: 2, reason: expect.stringContaining('nested deeper') }]]);
  });
});
