import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parquetFiles } from '../../../../lib/core/sql/quote.js';
import { folderOf, read, readAt, times } from '../ingest/read-input.js';

const HEADER = 'customer,note,count,amount,seen,member';
const USUAL = 'c1,fine,1,1.5,2024-01-02 03:04:05,true';
// From a line break within a field on, DuckDB reads.
const UNUSUAL = 'c1,"two\nlines",1,1.5,2024-01-02 03:04:05,true';

const recipe = (input: object = {}) => ({
  entity: 'customer',
  features: 'SELECT customer, count(*) AS orders FROM events GROUP BY ALL',
  input: { totalsLine: false, ...input },
  drop: { negative: 'amount < 0', many: 'count > 1000' },
});

/** Also says how many rows were read directly, and in which partition each row is. */
async function readFiles(texts: string[], input: object) {
  const folder = folderOf(Object.fromEntries(texts.map((text, at) => [`${1000 + at}.csv`, text])));
  const result = await readAt(folder, { recipe: recipe(input), plan: { partitions: 3 }, slices: 1 });
  const { run, dataset } = result;
  const files = await run.localFiles((await run.work.list(dataset.prefix)).map(({ key }) => key));
  const places = await (await run.openDatabase()).rows<{ direct: boolean; partition: string }>(String.raw`
    SELECT regexp_matches(filename, '\d+-00000-\d+.parquet$') AS direct, parse_path(filename)[-2] AS partition
    FROM ${parquetFiles(files)} ORDER BY _slice_row`);
  return {
    ...result,
    direct: places.filter(({ direct }) => direct).length,
    placed: result.all.map((row, at) => ({ ...row, partition: places[at].partition })),
  };
}

const readLines = (lines: string[], { input = {} } = {}) => readFiles([[HEADER, ...lines].join('\n')], input);

const orMissing = (cell: fc.Arbitrary<string>) =>
  fc.oneof({ arbitrary: cell, weight: 6 }, fc.constantFrom('', ' ', '""', 'NULL', 'NA', 'n/a', '-', '\\N', 'None'));

const dressed = (cell: fc.Arbitrary<string>) =>
  fc.tuple(cell, fc.nat(5)).map(([text, style]) => {
    if (style === 0 || /[",]/.test(text)) return `"${text.replaceAll('"', '""')}"`;
    return style === 1 ? ` ${text}  ` : text;
  });

const spelt = (pattern: RegExp) => orMissing(dressed(fc.stringMatching(pattern)));

const time = fc
  .tuple(
    fc.oneof(
      fc.date({ min: new Date('1000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
      fc.constantFrom('2000-02-29', '2024-02-29', '1900-03-01', '1969-12-31T23:59:59.5Z').map((day) => new Date(day)),
    ),
    fc.constantFrom(10, 19, 21, 23),
    fc.constantFrom('T', ' '),
    fc.constantFrom('', 'Z'),
    fc.constantFrom('', '456', '456789'),
  )
  .map(([date, length, mark, zone, finer]) => {
    const text = date.toISOString().slice(0, length).replace('T', mark);
    return length === 10 ? text : text + (length === 23 ? finer : '') + zone;
  });

const usualLine = fc
  .tuple(
    spelt(/^([A-C]_?[0-9é]{1,14}|[0-9]{1,20})$/),
    spelt(/^[a-cé€"=]([a-c0-9é€😀", ]{0,18}[a-c€"])?$/u),
    spelt(/^(0|-?[1-9][0-9]{0,14})$/),
    spelt(/^-?(0|[1-9][0-9]{0,14})(\.[0-9]{4,17}|\.[0-9]{1,2})?$/),
    orMissing(dressed(time)),
    dressed(fc.constantFrom('true', 'FALSE', 'True')),
  )
  .map((cells) => cells.join(','));

const DECLARED = { columns: { count: 'integer', amount: 'number', seen: 'timestamp', member: 'boolean' } };
const FILES_IN_A_BATCH = 75;

// Each case is a file. A batch of them is read as one folder, since a whole ingest for each would take minutes.
it.each([
  [1, '\n', {}],
  [2, '\r\n', {}],
  [3, '\n', DECLARED],
  [4, '\r\n', DECLARED],
])(
  'files read directly get the values, rules and partitions that DuckDB gives them (seed %i)',
  async (seed, newline, input) => {
    const file = fc.record({
      lines: fc.array(usualLine, { minLength: 1, maxLength: 12 }),
      end: fc.constantFrom('', newline),
    });
    const cases = fc.sample(file, { seed, numRuns: FILES_IN_A_BATCH });
    const texts = cases.map(({ lines, end }) => [HEADER, USUAL, ...lines].join(newline) + end);
    const direct = await readFiles([`${HEADER}\n${USUAL}\n`, ...texts], input);
    const slow = await readFiles([`${HEADER}\n${UNUSUAL}\n`, ...texts], input);
    const rows = cases.reduce((sum, { lines }) => sum + 1 + lines.length, 1);
    expect([direct.direct, slow.direct]).toEqual([rows, 0]);
    expect(direct.types).toEqual(['id', 'text', 'integer', 'number', 'timestamp', 'boolean']);
    expect(direct.placed.slice(1)).toEqual(slow.placed.slice(1));
  },
);

it.each([
  ['a blank line', ''],
  ['a line of delimiters', ',,,,,'],
  ['the header again', HEADER],
  ['too few fields', 'c2,short'],
  ['too many fields', `${USUAL},7`],
  ['a stray quote', 'c2,5" nail,1,1.5,2024-01-02,true'],
  ['a tab', 'c2,\tpadded,1,1.5,2024-01-02,true'],
  ['a no-break space', 'c2,padded\u00A0,1,1.5,2024-01-02,true'],
  ['a combining accent', 'Rene\u0301,cafe\u0301,1,1.5,2024-01-02,true'],
  ['an id that became a number', '17850.0,fine,1,1.5,2024-01-02,true'],
  ['an id that was rounded', '1.23457E+15,fine,1,1.5,2024-01-02,true'],
  ['no boolean', 'c2,fine,1,1.5,2024-01-02,perhaps'],
])('after %s, rows and lines keep their numbers', async (_, line) => {
  const lines = [...times(300, (at) => USUAL.replace('c1', `c${at}`)), line, USUAL, 'c3,cut'];
  const input = { columns: { seen: 'timestamp', member: 'boolean' } };
  const [direct, slow] = [
    await readLines([USUAL, ...lines], { input }),
    await readLines([USUAL.replace('fine', '\tfine'), ...lines], { input }),
  ];
  expect(slow.direct).toBe(0);
  // A blank line is no row, so direct reading goes on after it.
  expect(direct.direct).toBe(/^,*$/.test(line) ? 302 : 301);
  expect(direct.placed).toEqual(slow.placed);
  expect(direct.rejected).toEqual(slow.rejected);
  expect(direct.rejected.at(-1)).toMatchObject({ line: 305, text: 'c3,cut' });
});

it.each([
  ['count', '1.5', 'number', 1.5],
  ['count', '007', 'text', '007'],
  ['amount', '"1,234.5"', 'number', 1234.5],
  ['amount', '09.25', 'number', 9.25],
  ['amount', '1e3', 'number', 1000],
  ['seen', '2024-01-02T03:04:05+02:00', 'timestamp', '2024-01-02 01:04:05'],
])('in %s, %s after the sample is still read', async (column, text, type, value) => {
  const field = HEADER.split(',').indexOf(column);
  const lines = [...times(10_100, () => USUAL), USUAL.split(',').with(field, text).join(',')];
  const { all, types } = await read([HEADER, ...lines].join('\n'), { recipe: { input: { totalsLine: false } } });
  expect([all.length, types[field], all.at(-1)?.[column]]).toEqual([10_101, type, value]);
});

it.each([USUAL, UNUSUAL])('minus zero is zero', async (first) => {
  const { rows } = await readLines([first, USUAL.replace('1.5', '-0.00')]);
  expect(rows[1][3]).toBe(0);
});

it('a slice of several batches keeps every value, and its rows in order', async () => {
  const [width, rows] = [100, 90_000];
  const header = ['customer', 'count', 'amount', ...times(width - 3, (at) => `empty${at}`)].join(',');
  const lines = times(rows, (row) => `c${row % 5000},${row % 7},${row}${','.repeat(width - 4)},x`);
  const { run, dataset } = await read([header, ...lines].join('\n'), {
    recipe: recipe({ columns: Object.fromEntries(times(width - 3, (at) => [`empty${at}`, 'text'])) }),
    slices: 1,
    plan: { partitions: 1 },
    withoutRows: true,
  });
  const files = await run.localFiles((await run.work.list(dataset.prefix)).map(({ key }) => key));
  const found = await (await run.openDatabase()).row(`
    SELECT count_if(amount = _slice_row - 1 AND amount = file_row_number AND count = amount % 7
                    AND customer = 'c' || amount % 5000) AS "right",
           (SELECT max(row_group_id) + 1 FROM parquet_metadata('${files[0]}')) AS batches
    FROM ${parquetFiles(files)}`);
  expect(found).toEqual({ right: rows, batches: 3 });
});

it('reads on directly past any number of lines with no values, within its memory', async () => {
  const lines = times(60_000, (at) => `c${at % 5000},note ${at},${at},${at},2024-01-02,true\n,"",,,,`);
  const { all, direct } = await readLines(lines);
  expect(direct).toBe(60_000);
  expect(all.map(({ note }) => note)).toEqual(times(60_000, (at) => `note ${at}`));
});
