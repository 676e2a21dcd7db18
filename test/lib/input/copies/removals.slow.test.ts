import { expect, it, vi } from 'vitest';
import { runRecipe } from '../../../support/pipeline.js';
import { SHOP_FILES, shopFolder, TABLES } from '../../../support/tables.js';
import { folderOf, times } from '../ingest/read-input.js';

// Every file is then a slice of its own, or several.
vi.mock('../../../../lib/input/ingest/slices.js', async (original) => {
  const slices = await original<typeof import('../../../../lib/input/ingest/slices.js')>();
  const planSlices: typeof slices.planSlices = (run, sources, wanted) =>
    slices.planSlices(run, sources, wanted ?? (run.plan.partitions ? sources.length + 1 : undefined));
  return { ...slices, planSlices };
});

const FEATURES = `SELECT who, string_agg(id || ':' || amount, ' ') AS orders FROM events GROUP BY who`;

function recipeWith(input: object, more: object = {}) {
  return { name: 'copies', input, entity: 'who', features: FEATURES, ...more };
}

async function run(files: Record<string, string>, recipe: object, partitions?: number) {
  const { result, customers, folder } = await runRecipe({ recipe, input: folderOf(files), partitions } as never);
  const orders = Object.fromEntries((await customers()).map(({ who, orders }) => [who, orders]));
  return { result, orders, folder, codes: result.warnings.map(({ code }) => code) };
}

it('removes only rows that are equal throughout, and have a key', async () => {
  const files = { 'a.csv': 'id,who,amount\n1,ann,5\n1,ann,-5\n,bob,3\n,bob,3\n', 'b.csv': 'who,id,amount\nann,1,5\n' };
  const { result, orders } = await run(files, recipeWith({ copies: { key: ['ID'] } }), 2);
  expect(orders.ann).toBe('1:5 1:-5');
  expect(result.rows).toEqual({ read: 5, kept: 4, rejected: 0, dropped: { copy: 1 } });
  expect(result.warnings.find(({ code }) => code === 'copies-dropped')?.message).toMatch(
    /^Left out 1 row that repeats/,
  );
});

const CHANGES = {
  '2025.csv':
    'Op,at,id,who,day,amount,status\nU,1,1,cy,2024-01-01,6,paid\nU,2,2,ann,2024-01-02,7,failed\nD,3,3,,,,\n' +
    'D,4,4,,,,\nI,5,4,bob,2024-01-04,9,paid\nI,5,4,bob,2024-01-04,9,paid\nD,6,99,,,,\n',
  'LOAD.csv':
    'at,id,who,day,amount,status\n1,1,ann,2024-01-01,5,paid\n1,2,ann,2024-01-02,7,paid\n' +
    '1,3,bob,2024-12-31,8,paid\n1,4,bob,2024-01-04,2,paid\n',
};
const OF_CHANGES = recipeWith(
  { copies: { key: ['id'], latest: 'at', deleted: `Op = 'D'` } },
  { time: 'day', drop: { unpaid: `status = 'failed'` } },
);

it.each([undefined, 3])('counts each record of change files as it last stood, in %s partitions', async (partitions) => {
  const { result, orders, codes } = await run(CHANGES, OF_CHANGES, partitions);
  expect(orders).toEqual({ bob: '4:9', cy: '1:6' });
  expect(Object.entries(result.rows.dropped)).toEqual(
    Object.entries({ copy: 1, superseded: 4, deleted: 3, unpaid: 1 }),
  );
  expect(result.input.period?.to).toBe('2024-01-04 00:00:00');
  expect(codes).not.toContain('column-not-in-all-files');
  expect(codes).not.toContain('missing-id');
  expect([result.profile.who.count, result.profile.who.missing, result.duplicateRows]).toEqual([3, 0, 0]);
});

it('scores data that lacks the columns of the changes', async () => {
  const { folder } = await run(CHANGES, OF_CHANGES);
  const { result } = await runRecipe({ scoreWith: folder, input: folderOf({ 'a.csv': CHANGES['LOAD.csv'] }) });
  expect(result.rows.kept).toBe(4);
});

it('takes a derived key, as where a delete has its id in another column', async () => {
  const lines = [
    { op: 'c', ts: 1, new_id: 1, who: 'ann', amount: 5 },
    { op: 'c', ts: 2, new_id: 2, who: 'ann', amount: 6 },
    { op: 'd', ts: 3, old_id: 1 },
  ];
  const input = { derived: { id: 'coalesce(new_id, old_id)' }, copies: { key: ['id'], deleted: `op = 'd'` } };
  const { orders } = await run({ 'a.jsonl': lines.map((line) => JSON.stringify(line)).join('\n') }, recipeWith(input));
  expect(orders).toEqual({ ann: '2:6' });
});

it('takes an order whole from the export that goes on furthest, and fills it only from there', async () => {
  const files = {
    'autumn.csv': 'id,who,day,amount\n2,bob,2024-06-01,3\n2,,2024-06-01,3\n3,ann,2024-10-01,4\n',
    'spring.csv': 'id,who,day,amount\n1,ann,2024-03-01,1\n1,,2024-03-01,1\n2,cy,2024-06-01,3\n2,,2024-06-01,3\n',
  };
  const copies = { key: ['id'], latest: 'day', acrossFiles: true };
  const { orders, result } = await run(files, recipeWith({ copies, fill: { within: 'id', columns: ['who'] } }));
  expect(orders).toEqual({ ann: '3:4 1:1 1:1', bob: '2:3 2:3' });
  expect(result.rows.dropped).toEqual({ copy: 1, superseded: 1 });
});

it('takes an order from the earlier export if the later begins within it', async () => {
  const files = {
    'a.csv': 'id,who,amount\n1,ann,1\n1,ann,2\n2,ann,3\n2,ann,4\n',
    'b.csv': 'id,who,amount\n1,ann,2\n2,ann,4\n3,ann,5\n',
  };
  const { orders } = await run(files, recipeWith({ copies: { key: ['id'], acrossFiles: true } }), 2);
  expect(orders.ann).toBe('1:1 1:2 2:4 3:5');
});

it('finds copies across more slices and buckets than have files of their own', async () => {
  const file = (first: number) => `id,who,amount\n${times(4, (row) => `${first + row},ann,${first}\n`).join('')}`;
  const files = Object.fromEntries(times(34, (number) => [`${100 + number}.csv`, file(2 * number)]));
  const { orders } = await run(files, recipeWith({ copies: { key: ['id'], acrossFiles: true } }), 33);
  expect(orders.ann).toBe(times(70, (id) => `${id}:${Math.min(66, id - (id % 2))}`).join(' '));
});

it('halves an export that stands twice, and refuses one that does not', async () => {
  const rows = '1,ann,5\n1,ann,5\n2,ann,6\n';
  const recipe = recipeWith({ copies: { times: 2 } });
  expect((await run({ 'a.csv': `id,who,amount\n${rows}${rows}` }, recipe)).orders).toEqual({ ann: '1:5 1:5 2:6' });
  await expect(run({ 'a.csv': `id,who,amount\n${rows}` }, recipe)).rejects.toThrow('not so for 1 row');
});

it('removes copies before tables are joined, and asks no partner of them', async () => {
  const recipe = { ...TABLES, input: { ...TABLES.input, copies: { key: ['order_id', 'sku'] } } };
  const input = shopFolder({ 'items.csv': `${SHOP_FILES['items.csv']}4,a,1,sent\n2,b,6,sent\n` });
  const { result } = await runRecipe({ recipe, input });
  expect(result.rows.dropped).toEqual({ copy: 2, missing_id: 1 });
  expect(result.warnings.find(({ code }) => code === 'unmatched-rows')?.message).toMatch(/^1 of 5 rows/);
});

it.each([
  [{ key: ['nope'] }, /input\.copies\.key names "nope"/],
  [{ key: ['id'], latest: 'nope' }, /input\.copies\.latest names "nope"/],
  [{ key: ['id'], deleted: 'nope' }, /input\.copies\.deleted: .*"nope"/],
  [{ key: ['id'], deleted: 'who' }, /input\.copies: Conversion Error/],
  [{ latest: 'id' }, /must have "key" or "times"/],
])('refuses %j', async (copies, message) => {
  await expect(run({ 'a.csv': 'id,who,amount\n1,ann,5\n' }, recipeWith({ copies }))).rejects.toThrow(message);
});
