import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parquetFiles } from '../../../../lib/core/sql/quote.js';
import { testRun } from '../../../support/run.js';
import { times } from '../ingest/read-input.js';
import { kernelFor } from './drive-kernel.js';

const LINES_IN_A_BLOCK = 1000;

/** Sends batches of lines through the kernel, and has DuckDB read its files. */
async function opened() {
  const run = testRun();
  const db = await run.openDatabase();
  return (types, batches: string[][], { partitions = 1, select = '* EXCLUDE (slice, "row", dropped)' } = {}) => {
    const kernel = kernelFor(types, { partitions });
    for (const lines of batches) {
      for (let first = 0; first < lines.length; first += LINES_IN_A_BLOCK) {
        const block = lines.slice(first, first + LINES_IN_A_BLOCK);
        expect(kernel.take(block.join('\n'))).toBe(block.length);
      }
      kernel.writeBatch();
    }
    const paths = kernel.finish().flatMap((bytes) => {
      const path = run.scratchFile('parquet');
      writeFileSync(path, bytes);
      return bytes.length > 0 ? path : [];
    });
    return db.rows(`SELECT ${select} FROM ${parquetFiles(paths)} AS rows ORDER BY rows."row"`);
  };
}

const quoted = (value) => (value === null ? '' : `"${String(value).replaceAll('"', '""')}"`);

it('DuckDB reads back every type, with and without dictionaries and gaps, in any batches and partitions', async () => {
  const roundTrip = await opened();
  const types = { filled: 'text', text: 'text', large: 'integer', real: 'number', flag: 'boolean' };
  const row = fc.record({
    filled: fc.constant('x'),
    // Short and long cells are looked up in different ways.
    text: fc.option(fc.stringMatching(/^[ab"]{1,3}(é{0,9}|a{12,30})[ab😀]$/u)),
    large: fc.option(fc.integer({ min: 1 - 1e15, max: 1e15 - 1 })),
    real: fc.option(fc.integer().map((cents) => cents / 100)),
    flag: fc.option(fc.boolean()),
  });
  const picks = fc.array(fc.nat(), { minLength: 1, maxLength: 70, size: 'max' });
  const cases = [fc.array(row, { minLength: 1, maxLength: 40 }), fc.array(picks, { minLength: 1 }), fc.nat(3)];
  await fc.assert(
    fc.asyncProperty(...cases, async (rows, picked, more) => {
      const batches = picked.map((places) => places.map((place) => rows[place % rows.length]));
      const lines = batches.map((batch) => batch.map((one) => Object.values(one).map(quoted).join(',')));
      expect(await roundTrip(types, lines, { partitions: 1 + more })).toEqual(batches.flat());
    }),
    { seed: 1, numRuns: 100 },
  );
});

it.each([1, 2, 256, 257, 2 ** 16, 2 ** 16 + 1])('a column of %i repeated values keeps its last', async (count) => {
  const numbers = times(2 * count, (row) => row >> 1);
  const rows = await (await opened())({ n: 'integer' }, [numbers.map(String)]);
  expect(rows.map(({ n }) => n)).toEqual(numbers);
});

it('long cells that differ in a single byte stay apart', async () => {
  const texts = times(40, (at) => `${'a'.repeat(at)}b${'a'.repeat(39 - at)}`);
  const rows = await (await opened())({ text: 'text' }, [[...texts, ...texts]]);
  expect(rows.map(({ text }) => text)).toEqual([...texts, ...texts]);
});

it('names 2,000 columns, marks a timestamp as one, and gives each row its place', async () => {
  const types = { größe: 'timestamp', ...Object.fromEntries(times(1999, (at) => [`c${at}`, 'integer'])) };
  const line = ['1969-12-31 23:59:58.5', ...times(1999, String)].join(',');
  const [, row] = await (await opened())(types, [[line], [line]], { select: '*' });
  expect(Object.keys(row)).toEqual([...Object.keys(types), 'slice', 'row', 'dropped']);
  expect(row).toMatchObject({ größe: '1969-12-31 23:59:58.5', c1998: 1998, slice: 7, row: 2, dropped: '' });
});
