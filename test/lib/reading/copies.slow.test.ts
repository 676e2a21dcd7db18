import { describe, expect, it } from 'vitest';
import { listInput } from '../../../lib/input/ingest/list-input.js';
import { readSample } from '../../../lib/pipeline/draft/sample.js';
import { runRecipe } from '../../support/pipeline.js';
import { testRun } from '../../support/run.js';
import { folderOf, times } from '../input/ingest/read-input.js';

type Row = Record<string, string | number | boolean | null>;
type Files = Record<string, Row[]>;

const day = (number: number) => new Date(Date.UTC(2024, 0, 1 + number)).toISOString().slice(0, 10);
const moment = (seconds: number) => new Date(Date.UTC(2025, 0, 1, 9, 0, seconds)).toISOString();
const order = (n: number) => ({
  order_id: 5000 + n,
  customer_id: `K${(n * 7) % 23}`,
  order_date: day(n),
  amount: 10.5 + (n % 9),
});
const ORDERS = times(60, order);
const LINES = ORDERS.flatMap((one, n) => times(1 + (n % 3), (line) => ({ ...one, sku: `S${line}` })));
const sixth = <Item>(rows: Item[]) => rows.filter((_, n) => n % 6 === 0);
const without = (rows: Row[], name: string) => rows.map(({ [name]: _, ...rest }) => rest);
const between = (rows: Row[], from: number, to: number) =>
  rows.filter(({ order_date }) => String(order_date) >= day(from) && String(order_date) < day(to));
const BLANK = { customer_id: null, order_date: null, amount: null };

/** With `scrambles`, the headers mean nothing. */
function write(files: Files, scrambles = false) {
  const names = [...new Set(Object.values(files).flatMap((rows) => Object.keys(rows[0])))];
  const header = (name: string) => (scrambles ? `x${'abcdefghijklm'[names.indexOf(name)]}` : name);
  const csv = (rows: Row[]) =>
    [Object.keys(rows[0]).map(header), ...rows.map((row) => Object.keys(rows[0]).map((name) => row[name]))].join('\n');
  return folderOf(Object.fromEntries(Object.entries(files).map(([name, rows]) => [`${name}.csv`, `${csv(rows)}\n`])));
}

async function sampleOf(input: string) {
  const run = testRun({}, { input });
  const files = await listInput(input, (folder) => run.openStore(folder));
  return readSample(run, await run.openDatabase(), run.recipe, files, {});
}

const LOAD = ORDERS.slice(0, 40).map((one) => ({ commit_time: moment(0), ...one }));
const CHANGES = [
  ...ORDERS.slice(40).map((one) => ({ Op: 'I', ...one })),
  ...sixth(ORDERS).map((one) => ({ Op: 'U', ...one, customer_id: 'K1', amount: 99 })),
  ...[1, 2, 42].map((n) => ({ Op: 'D', ...order(n), ...BLANK })),
].map(({ Op, ...one }, n) => ({ Op, commit_time: moment(n), ...one }));

const REMOVED: [string, Files, number][] = [
  ['rows whose own id stands twice', { a: [...ORDERS, ...sixth(ORDERS)] }, 60],
  [
    'copies beside refunds under the same id',
    { a: [...ORDERS, ...sixth(ORDERS), ...sixth(ORDERS.slice(1)).map((one) => ({ ...one, amount: -one.amount }))] },
    70,
  ],
  [
    'records that arrive twice, at different times',
    {
      a: [...times(60, (n) => n), 3, 9].map((n, at) => ({
        ...order(n),
        order_date: moment(n),
        received_at: moment(at + 1),
      })),
    },
    60,
  ],
  ['an export of lines twice in one file', { a: [...LINES, LINES[1], ...LINES, LINES[1]] }, 121],
  ['an export of lines twice in one folder', { a: [...LINES, LINES[1]], b: [...LINES, LINES[1]] }, 121],
  [
    'exports that overlap, where an order has lost a line',
    { z: between(LINES, 0, 40), a: between(LINES, 25, 60).filter((line) => line !== LINES[59]) },
    119,
  ],
  [
    'exports that overlap, where every status has changed',
    {
      a: between(LINES, 0, 40).map((line) => ({ ...line, status: 'open' })),
      b: between(LINES, 35, 60).map((line) => ({ ...line, status: 'paid' })),
    },
    120,
  ],
  [
    'exports that overlap, where an order has another date',
    {
      a: between(ORDERS, 0, 40),
      b: between(ORDERS, 25, 60).map((one) => (one === ORDERS[30] ? { ...one, order_date: day(50) } : one)),
    },
    60,
  ],
  [
    'exports that overlap, and a later refund under the id of an early sale',
    { a: between(ORDERS, 0, 40), b: [...between(ORDERS, 25, 60), { ...order(3), order_date: day(50), amount: -5 }] },
    61,
  ],
  [
    'exports that overlap, with no id',
    { a: without(between(LINES, 0, 40), 'order_id'), b: without(between(LINES, 30, 60), 'order_id') },
    120,
  ],
  [
    'exports that overlap, with a change and with copies in one of them',
    { a: [...between(ORDERS, 0, 40), order(1)], b: [{ ...order(24), amount: 1 }, ...between(ORDERS, 25, 60)] },
    60,
  ],
  [
    'exports that overlap, of which the later begins within an order',
    { a: LINES.slice(0, 80), b: LINES.slice(58) },
    120,
  ],
  ['change files', { LOAD1: LOAD, 2025: CHANGES }, 57],
  [
    'change files without a time of change',
    { LOAD1: without(LOAD, 'commit_time'), 2025: without(CHANGES, 'commit_time') },
    57,
  ],
  [
    'changes to lines, whose key is in two columns',
    {
      a: [
        ...LINES.map((line) => ({ op: 'c', ...line })),
        ...sixth(LINES).map((line) => ({ op: 'u', ...line, amount: 1 })),
      ],
    },
    120,
  ],
];

const KEPT: [string, Files][] = [
  ['equal lines among the lines of orders', { a: [...LINES, ...sixth(LINES)] }],
  ['equal rows with no id', { a: without([...ORDERS, ...sixth(ORDERS)], 'order_id') }],
  ['the tickets of one order', { a: ORDERS.flatMap((one, n) => times(1 + (n % 4), () => one)) }],
  ['instalments', { a: [0, 30].flatMap((later) => times(60, (n) => ({ ...order(n), paid: day(n + later) }))) }],
  ['an export that is cut within an order', { a: LINES.slice(0, 58), b: LINES.slice(58) }],
  [
    'lines that are dealt out to two files',
    { a: LINES.filter((_, n) => n % 2), b: LINES.filter((_, n) => n % 2 === 0) },
  ],
  ['two shops with the same order numbers', { a: ORDERS, b: ORDERS.map((one, n) => ({ ...one, amount: 3.25 + n })) }],
  [
    'refunds in a file of their own',
    { a: ORDERS.map((one) => ({ ...one, kind: 'sale' })), b: sixth(ORDERS).map((one) => ({ ...one, kind: 'refund' })) },
  ],
  [
    'credits and debits',
    { a: [...ORDERS.map((one) => ({ ...one, side: 'C' })), ...sixth(ORDERS).map((one) => ({ ...one, side: 'D' }))] },
  ],
  ['a grade of I, U or D', { a: ORDERS.map((one, n) => ({ ...one, grade: 'IUD'[n % 3] })) }],
];

describe.each([
  ['their own', false],
  ['meaningless', true],
])('with %s headers', (_, scrambles) => {
  it.each(REMOVED)('counts each record once in %s', async (_, files, rows) => {
    expect((await sampleOf(write(files, scrambles))).rows).toBe(rows);
  });

  it.each(KEPT)('keeps %s', async (_, files) => {
    expect((await sampleOf(write(files, scrambles))).input).toBeUndefined();
  });
});

it("takes Fivetran's later row of a record, but not the lines of an order for versions", async () => {
  const synced = (rows: Row[], seconds: number, _fivetran_deleted = false) =>
    rows.map((row, n) => ({ ...row, _fivetran_deleted, _fivetran_synced: moment(seconds + (n % 10)) }));
  const versions = [
    ...synced(ORDERS, 0),
    ...synced([{ ...order(1), amount: 2 }], 900),
    ...synced([order(2)], 900, true),
  ];
  const sample = await sampleOf(write({ a: versions }));
  expect([sample.rows, sample.columns.map(({ name }) => name)]).toEqual([59, Object.keys(order(0))]);
  expect((await sampleOf(write({ a: synced(LINES, 0) }))).input).toBeUndefined();
});

const set = { segments: null, models: null, lifetimeValue: null, cohorts: null, rfm: null, queries: null };
const revenueOf = (rows: Row[]) => rows.reduce((sum, { amount }) => sum + Number(amount), 0);

it('drafts one table of a full load and its changes, and a recipe that gives the revenue', async () => {
  const input = write({ LOAD00000001: without(LOAD, 'commit_time'), '20250302-1015': CHANGES });
  const { result } = await runRecipe({ input, set });
  const standing = ORDERS.map((one, n) => (n % 6 ? one : { amount: 99 })).filter((_, n) => ![1, 2, 42].includes(n));
  expect(result.sales?.net).toBe(revenueOf(standing));
  expect(result.rows).toMatchObject({ kept: 57, rejected: 0, dropped: { superseded: 9, deleted: 7 } });
});

it("drafts Debezium's records, whose deletes have their key under `before`", async () => {
  const changes = [
    ...ORDERS.map((after) => ({ before: null, after, op: 'c' })),
    { before: order(0), after: { ...order(0), amount: 20.5 }, op: 'u' },
    { before: { order_id: 5001 }, after: null, op: 'd' },
  ].map((change, n) =>
    JSON.stringify({ ...change, source: { lsn: 700 + n, table: 'orders' }, ts_ms: 1_735_689_600_000 + 50 * n }),
  );
  const { result } = await runRecipe({ input: folderOf({ 'orders.jsonl': changes.join('\n') }), set });
  expect(result.sales?.net).toBe(revenueOf(ORDERS) + 10 - order(1).amount);
});
