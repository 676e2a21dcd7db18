import fc from 'fast-check';
import { expect, it } from 'vitest';
import { literal } from '../../../../lib/core/sql/quote.js';
import { gatherEvidence } from '../../../../lib/input/values/evidence.js';
import { isUsualNumber, isUsualTimestamp } from '../../../../lib/input/values/usual.js';
import { testRun } from '../../../support/run.js';
import { readColumn, times } from '../ingest/read-input.js';
import { kernelFor } from './drive-kernel.js';

function isTaken(text: string, type, decimal = '.') {
  const kernel = kernelFor({ x: type, next: 'text' }, { decimal, delimiter: ';' });
  const rows = kernel.take(`${text};12:00:00\n`);
  kernel.finish();
  return rows === 1;
}

const NO_NUMBERS = ['007', '-01', '+1', '1.', '.5', '1e3', '1,5', '1 000', '1.2.3', '--1', '1-', '0x1F', '12%', 'inf'];

it.each([
  ['number', ['0', '-0.5', '123456789012345', '0.12345678901234567890'], [...NO_NUMBERS, '1234567890123456']],
  ['integer', ['0', '-12', '3.00'], [...NO_NUMBERS, '1.5', '1.000000000000000000001']],
  [
    'timestamp',
    ['2000-02-29', '2024-12-31T23:59:59Z', '2024-01-01 00:00:00.5'],
    [
      ...['2023-02-29', '1900-02-29', '2024-04-31', '2024-13-01', '2024-00-10', '2024-01-00', '0000-01-01'],
      ...['2024-1-2', '2024/01/02', '20x4-01-02', '2024-01-02Z', '2024-01-02 03:04', '2024-01-02_03:04:05'],
      ...['24:00:00', '12:60:00', '12:00:60', '12:00:00.', '12:00:00.5x', '12:00:00+02', '1:00:00'].map(
        (time) => `2024-01-02 ${time}`,
      ),
    ],
  ],
])('a cell of type %s is left to DuckDB unless it is spelt as usual', (type, usual, others) => {
  expect([...usual, ...others].filter((text) => isTaken(text, type))).toEqual(usual);
});

it('where the decimal mark is a comma, a point is not taken for one', () => {
  expect(['1234', '1.234'].map((text) => isTaken(text, 'number', ','))).toEqual([true, false]);
});

it.each([
  ['number', /^[-+]?0{0,2}[0-9]{1,17}(\.[0-9]{0,5})?$/, isUsualNumber('text', { decimal: '.' })],
  [
    'timestamp',
    /^20[0-9]{2}-0?[1-9]-[0-3][1-9]([T ][01]?[0-9]:[0-5][0-9](:[0-6][0-9](\.[0-9]{0,7})?)?(Z|\+02)?)?$/,
    `${isUsualTimestamp('text')} AND TRY_CAST(text AS TIMESTAMP) IS NOT NULL`,
  ],
])('the direct reader and type detection agree with the definition of a usual %s', async (type, pattern, isUsual) => {
  const texts = [...new Set(fc.sample(fc.stringMatching(pattern), { seed: 1, numRuns: 1000 }))];
  const db = await testRun().openDatabase({ threads: 1 });
  const table = `(SELECT unnest(${literal(texts)}) AS text)`;
  const usual = (await db.rows(`FROM ${table} WHERE ${isUsual}`)).map(({ text }) => text);
  expect(Math.min(usual.length, texts.length - usual.length)).toBeGreaterThan(50);
  expect(texts.filter((text) => isTaken(text, type))).toEqual(usual);

  const detected = async (where: string) => {
    const evidence = await gatherEvidence(db, `${table} WHERE ${where}`, new Map([[0, { text: 'text' }]]), undefined);
    return evidence[0].reduce((sum, found) => sum + (found.usual && found.kind === type ? found.count : 0), 0);
  };
  expect([await detected(isUsual), await detected(`NOT (${isUsual})`)]).toEqual([usual.length, 0]);
});

it.each(['09.25', '-09.5', '00.10', '007.1234', '1234567890123456.25'])(
  '%s among usual numbers is a number',
  async (text) => {
    const { type, values, rejected } = await readColumn([text, ...times(9, () => '37.25')]);
    expect([type, values[0], rejected]).toEqual(['number', Number(text), []]);
  },
);
