import { describe, expect, it } from 'vitest';
import { read, readColumn, times } from '../ingest/read-input.js';

/** Reads the cases' first halves as one column. */
async function readEach(cases: string[][], input: object = {}) {
  const result = await readColumn(
    cases.map(([written]) => written),
    input,
  );
  return { ...result, pairs: result.values.map((value, row) => [cases[row][0], value]) };
}

describe('numbers', () => {
  it.each([
    [
      'a decimal point',
      [
        ['1.5', 1.5],
        ['1,234.5', 1234.5],
        ['1,234', 1234],
        ['$12,990.', 12990],
        ['-$990.', -990],
        ['12,34,567.5', 1234567.5],
        ['$1,200', 1200],
        ['-$3.50', -3.5],
        ['$-3.50', -3.5],
        ['($3.50)', -3.5],
        ['(7)', -7],
        ['7.25-', -7.25],
        ['−2', -2],
        ['+4', 4],
        ['.5', 0.5],
        ['1e-5', 0.00001],
        ['1.5E+3', 1500],
        ["1'234.5", 1234.5],
        ['USD 9.99', 9.99],
        [' 8 ', 8],
      ],
    ],
    [
      'a decimal comma',
      [
        ['1,5', 1.5],
        ['1.234,5', 1234.5],
        ['1.234', 1234],
        ['1 234,5', 1234.5],
        ['1\u202F234,5\u00A0€', 1234.5],
        ['R$ 3,10', 3.1],
        ['-0,25', -0.25],
        ['1,5E-3', 0.0015],
        ['12 zł', 12],
      ],
    ],
    [
      'words for no value',
      [
        ['2.5', 2.5],
        ['NULL', null],
        ['NA', null],
        ['N/A', null],
        ['nan', null],
        ['', null],
        [' ', null],
        ['#N/A', null],
      ],
    ],
  ])('are read with %s', async (_, cases) => {
    const { pairs, type } = await readEach(cases as string[][]);
    expect(pairs).toEqual(cases);
    expect(type).toBe('number');
  });

  it('are integers when all are whole, however they are written', async () => {
    expect(await readColumn(['17850.0', '3', '1e+05', '-2.00'])).toMatchObject({
      type: 'integer',
      values: [17850, 3, 100000, -2],
    });
  });

  it('are never rounded or coaxed into a declared type', async () => {
    const bad = ['1.6', '1_000', '0x1F', 'inf', '1,2,3', '99999999999999999999', '1e-1', '--1', '5%'];
    const { values, rejected } = await readColumn(['007', '9007199254740993', ...bad], {
      columns: { x: 'integer' },
      maxRejectedShare: 1,
    });
    expect(values).toEqual([7, '9007199254740993']);
    expect(rejected.map(({ reason }) => reason)).toEqual(bad.map((value) => `"${value}" is not a whole number`));
  });

  it('too large for a double are rejected', async () => {
    expect((await readColumn(['1.5', '1e+999'], { columns: { x: 'number' } })).values).toEqual([1.5]);
  });
});

describe('timestamps', () => {
  it.each([
    [
      'no order of day and month',
      [
        ['2018-04-22', '2018-04-22 00:00:00'],
        ['2018-04-22T06:05:04Z', '2018-04-22 06:05:04'],
        ['2018-04-22 06:05', '2018-04-22 06:05:00'],
        ['2018/4/2 6:05', '2018-04-02 06:05:00'],
        ['2018-04-22T06:05:04.25+02:00', '2018-04-22 04:05:04.25'],
        ['2018-04-22 23:30-0530', '2018-04-23 05:00:00'],
        ['2018-04-22 06:05:04+07', '2018-04-21 23:05:04'],
        ['2018-04-22 06:05:04 UTC', '2018-04-22 06:05:04'],
        ['22 Apr 2018', '2018-04-22 00:00:00'],
        ['22-APR-18', '2018-04-22 00:00:00'],
        ['22APR2018', '2018-04-22 00:00:00'],
        ['April 2nd, 2018 6:05 PM', '2018-04-02 18:05:00'],
        ['Sept. 3, 1999 at 12:10 a.m.', '1999-09-03 00:10:00'],
        ['Sun, 22 Apr 2018 06:05:04 GMT', '2018-04-22 06:05:04'],
        ['0000-00-00', null],
      ],
    ],
    [
      'the month first',
      [
        ['4/22/2018 6:00', '2018-04-22 06:00:00'],
        ['3/4/2018', '2018-03-04 00:00:00'],
        ['3/4/18 12:30 PM', '2018-03-04 12:30:00'],
        ['3/4/65 12:30:01\u202FAM', '1965-03-04 00:30:01'],
        ['03-04-2018', '2018-03-04 00:00:00'],
      ],
    ],
    [
      'the day first',
      [
        ['22.04.2018', '2018-04-22 00:00:00'],
        ['03.04.2018 17:45:10', '2018-04-03 17:45:10'],
        ['3/4/2018 1:00 +01:00', '2018-04-03 00:00:00'],
        ['03.04.18', '2018-04-03 00:00:00'],
        ['3. 4. 2018', '2018-04-03 00:00:00'],
      ],
    ],
  ])('are read with %s', async (_, cases) => {
    const { pairs, type } = await readEach(cases as string[][]);
    expect(pairs).toEqual(cases);
    expect(type).toBe('timestamp');
  });

  it('may be bare digits when they are declared', async () => {
    const cases = [
      ['20180422', '2018-04-22 00:00:00'],
      ['2018-04', '2018-04-01 00:00:00'],
      ['1524377104', '2018-04-22 06:05:04'],
      ['1524377104250', '2018-04-22 06:05:04.25'],
    ];
    expect((await readEach(cases, { columns: { x: 'timestamp' } })).pairs).toEqual(cases);
  });

  it('that no calendar or clock has are rejected', async () => {
    const bad = [
      '2018-02-30',
      '2018-02-30 10:00:00',
      '31/04/2018',
      '1/2/2018 25:00',
      '1/2/2018 13:00 AM',
      '2018-04-22 10:61',
      'infinity',
      'epoch',
      '2018-04-22 10:00 XST',
      '22 Foo 2018',
      '4321',
      '99999',
      '20181301',
    ];
    const { values, rejected } = await readColumn(['2018-04-22', ...bad], {
      columns: { x: 'timestamp' },
      dateOrder: 'dmy',
      maxRejectedShare: 1,
    });
    expect(values).toEqual(['2018-04-22 00:00:00']);
    expect(rejected).toHaveLength(bad.length);
  });
});

describe('ids, text and booleans', () => {
  it('an id keeps its digits, and loses only what pandas or Excel added', async () => {
    const cases = [
      ['00123', '00123'],
      ['12345678901234567890', '12345678901234567890'],
      ['17850.0', '17850'],
      ['100.0', '100'],
      ['1.10', '1.10'],
      ['="007"', '007'],
      [' a ', 'a'],
      ['NULL', null],
      ['NA', null],
    ];
    expect((await readEach(cases as string[][], { columns: { x: 'id' } })).pairs).toEqual(cases);
  });

  it('an id that R has written with an exponent is whole', async () => {
    const { values, rejected } = await readColumn(['9e+05', '4.0128e+10', '1.23457e+10'], { columns: { x: 'id' } });
    expect([values, rejected.length]).toEqual([['900000', '40128000000'], 1]);
  });

  it('an id that a spreadsheet has rounded is rejected, since it may stand for many', async () => {
    const { rejected } = await readColumn(['1', '1.23457E+15'], { columns: { x: 'id' } });
    expect(rejected).toMatchObject([{ line: 3, column: 'x', reason: expect.stringContaining('rounded') }]);
  });

  it('NA in a text column is Namibia', async () => {
    expect((await readColumn(['NA', 'DE', '', 'NULL', 'Null'])).values).toEqual(['NA', 'DE', null, null, 'Null']);
  });

  it('an accent is the same whether or not it is a character of its own', async () => {
    expect((await readColumn(['Zoe\u0308', 'Zo\u00EB'])).values).toEqual(['Zo\u00EB', 'Zo\u00EB']);
  });

  it('input.missing replaces the words for no value', async () => {
    const { rows } = await read('a,b\n-999,unknown\n1,NULL\n', { recipe: { input: { missing: ['-999', 'unknown'] } } });
    expect(rows).toEqual([
      [null, null],
      [1, 'NULL'],
    ]);
  });

  it('yes and no are booleans only when declared', async () => {
    expect(await readColumn(['TRUE', 'false'])).toMatchObject({ type: 'boolean', values: [true, false] });
    expect((await readColumn(['Yes', 'No'])).type).toBe('text');
    expect((await readColumn(['Yes', 'n', '1'], { columns: { x: 'boolean' } })).values).toEqual([true, false, true]);
  });

  it('a wide table is read like a narrow one', async () => {
    const { rows } = await read(`${times(300, (i) => `c${i}`).join(',')}\n${times(300, (i) => ` ${i}.5`).join(',')}\n`);
    expect(rows).toEqual([times(300, (i) => i + 0.5)]);
  });
});
