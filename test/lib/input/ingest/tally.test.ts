import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { messageOf } from '../../../../lib/core/errors.js';
import { attachInputRows } from '../../../../lib/core/run/dataset.js';
import { runRecipe } from '../../../support/pipeline.js';
import { folderOf, read, readAt, times } from './read-input.js';

const ORDERS = 'id,amount,day\na,5,2024-01-02\n,7,2024-01-01\nb,-1,2024-01-09\n,-2,2024-01-03\nc,,2024-01-04\n';

describe('drop rules', () => {
  it('count a row under the first that it meets, and keep it when they cannot tell', async () => {
    const drop = { refund: 'amount < 0 -- money back', small: 'amount < 1' };
    const { all, dataset, warnings } = await read(ORDERS, { recipe: { entity: 'id', time: 'day', drop } });
    expect(all.map(({ _dropped }) => _dropped)).toEqual(['', 'missing_id', 'refund', 'refund', '']);
    expect(dataset.rows).toEqual({ read: 5, kept: 2, rejected: 0, dropped: { refund: 2, small: 0, missing_id: 1 } });
    expect(dataset.input.period).toEqual({ from: '2024-01-02 00:00:00', to: '2024-01-04 00:00:00' });
    expect(warnings).toEqual(['missing-id']);
  });

  it.each([
    ["concat(*COLUMNS(*)) LIKE 'a5%00'", 1],
    ['NOT (COLUMNS(* EXCLUDE (id, day)) > 0)', 2],
    ['COLUMNS(*) IS NOT NULL', 2],
    ["COLUMNS('^(id|am)') IS NOT NULL AND events.id <> 'COLUMNS(*)'", 2],
  ])('may be %s', async (rule, count) => {
    expect((await read(ORDERS, { recipe: { drop: { rule } } })).dataset.rows.dropped).toEqual({ rule: count });
  });

  it.each([
    ['amount > (SELECT avg(amount) FROM events)', /drop\.rule can use only the values of its own row/],
    ['_row = 1', /drop\.rule can use only/],
    ['id::INTEGER > 0', /drop\.rule: Conversion Error/],
    ['true', /No row of data\.csv is left: 5 rows dropped as rule/],
  ])('may not be %s', async (rule, message) => {
    await expect(read(ORDERS, { recipe: { drop: { rule } } })).rejects.toThrow(message);
  });
});

describe('rejected rows', () => {
  const withBad = (count: number) => `id,n\n${times(200, (i) => `c${i},${i < count ? '=bad()' : i}\n`).join('')}`;
  const recipe = { input: { columns: { n: 'integer' } } };

  it('leave a header alone when there are none', async () => {
    expect(await (await read(withBad(0))).rejectedCsv()).toBe('file,line,column,reason,text\n');
  });

  it('are listed with a warning, up to the allowed share', async () => {
    const { rejected, warnings } = await read(`${withBad(1)}=1+1\n`, { recipe });
    expect(rejected).toEqual([
      { file: 'data.csv', line: 2, column: 'n', reason: '"=bad()" is not a whole number', text: 'c0,=bad()' },
      { file: 'data.csv', line: 202, column: null, reason: 'has 1 field where the header has 2', text: "'=1+1" },
    ]);
    expect(warnings).toEqual(['rejected-rows']);
  });

  it('stop the run above it, and are listed all the same', async () => {
    const input = folderOf({ 'orders.csv': withBad(3) });
    const message = await runRecipe({ recipe: { name: 'test', ...recipe }, input }).then(String, messageOf);
    expect(message).toMatch(/3 of 200 rows.*1\.5%.*maxRejectedShare allows 1%.*orders\.csv, line 2, column "n"/);
    const [path] = /\S+rejected\.csv/.exec(message) ?? [''];
    expect(readFileSync(path, 'utf8').trim().split('\n')).toHaveLength(4);
  });
});

describe('several files', () => {
  it('are matched by name, whatever their format, and keep their own line numbers', async () => {
    const folder = folderOf({
      '1.csv': 'id,amount\na,1\nb,2\n',
      '2.csv': 'id,amount\nc,3\nd,oops\n',
      '3.csv': 'Amount;ID;note\n5;e;new\n',
      '4.csv': 'id,amount\n',
      '5.csv': '',
      '6.jsonl': '{"amount":6,"id":"f"}\n',
    });
    const { rows, rejected, warnings } = await readAt(folder);
    expect(rows).toEqual([
      ['a', 1, null],
      ['b', 2, null],
      ['c', 3, null],
      ['e', 5, 'new'],
      ['f', 6, null],
    ]);
    expect(rejected).toMatchObject([{ file: '2.csv', line: 3 }]);
    expect(warnings).toEqual(['empty-file', 'column-not-in-all-files', 'rejected-rows']);
  });

  it('must all have the columns that the recipe uses', async () => {
    const folder = folderOf({ '1.csv': 'id,n\na,1\n', '2.csv': 'key,n\nb,2\n' });
    await expect(readAt(folder, { recipe: { entity: 'id' } })).rejects.toThrow('"id" is missing from 2.csv');
  });

  it('are not mixed with what is written to them during the run', async () => {
    const folder = folderOf({ 'orders.csv': ORDERS });
    const afterInspect = () => appendFileSync(join(folder, 'orders.csv'), 'd,1,2024-01-05\n');
    await expect(readAt(folder, { afterInspect })).rejects.toThrow('orders.csv changed while the run was reading it');
  });
});

describe('partitions', () => {
  it.each([
    ['a customer', 4, { entity: 'id' }],
    ['a repeated row', 4, {}],
    ['a customer', 40, { entity: 'id' }],
  ])('hold all of %s, with the kept rows in the order of the input, among %i', async (_, partitions, recipe) => {
    const content = `id,n\n${times(12_000, (i) => `${i % 50 || ''},${i % 50}\n`).join('')}`;
    const { run, dataset } = await read(content, { recipe, slices: 3, plan: { partitions }, withoutRows: true });
    const groups: unknown[] = [];
    let count = 0;
    for (const partition of times(partitions, (i) => i)) {
      const db = await run.openDatabase();
      await attachInputRows(run, db, dataset, [partition]);
      const rows = await db.rows<{ n: number; _row: number; _dropped: string }>('FROM input_rows');
      await run.close();
      if (partitions === 4) expect(rows.length).toBeGreaterThan(0);
      expect(rows.every(({ n, _row }) => n === (_row - 1) % 50)).toBe(true);
      const kept = rows.filter(({ _dropped }) => _dropped === '').map(({ _row }) => _row);
      expect(kept).toEqual(kept.toSorted((a, b) => a - b));
      groups.push(...new Set(rows.map(({ n }) => n)));
      count += rows.length;
    }
    expect([groups.length, count]).toEqual([50, 12_000]);
  });

  it('share an object per slice when they are many, whichever reader took the rows', async () => {
    // From the line break on, DuckDB reads the last slice.
    const content = `id,n,note\n${times(12_000, (i) => `${i % 500},${i},${i === 11_000 ? '"a\nb"' : 'a'}\n`).join('')}`;
    const { run, dataset, rows } = await read(content, {
      recipe: { entity: 'id' },
      slices: 3,
      plan: { partitions: 40 },
    });
    expect(rows.map(([, n]) => n)).toEqual(times(12_000, (i) => i));
    const keys = (await run.work.list(dataset.prefix)).map(({ key }) => key);
    expect(keys.filter((key) => !key.endsWith('.json'))).toHaveLength(3 + 1);
  });
});
