import { expect, it } from 'vitest';
import { read, times } from '../ingest/read-input.js';

// The direct reader hands DuckDB only the columns that the rules need, so each way to name a column is tried.
const CONTENT = 'id,n,note,city\na,1,x,Rome\nb,2,,Rome\n,3,x,Oslo\nd,,x,\ne,50,y,Oslo\n';

it.each([
  ['note IS NULL', ['', 'rule', 'missing_id', '', '']],
  ['NOTE IS NOT NULL AND city IS NULL', ['', '', 'missing_id', 'rule', '']],
  ["note IS NULL OR note = 'y'", ['', 'rule', 'missing_id', '', 'rule']],
  ['(n + 1) IS NULL OR n > 9', ['', '', 'missing_id', 'rule', 'rule']],
  ["nullif(city, 'Rome') IS NULL", ['rule', 'rule', 'missing_id', 'rule', '']],
  ["events.city = 'Oslo'", ['', '', 'rule', '', 'rule']],
  ['events.note IS NULL', ['', 'rule', 'missing_id', '', '']],
  ["concat(*COLUMNS('note|city')) = 'xRome'", ['rule', '', 'missing_id', '', '']],
  ["len(list_filter([note, city], lambda one: one = 'y')) > 0", ['', '', 'missing_id', '', 'rule']],
  ["#3 = 'y'", ['', '', 'missing_id', '', 'rule']],
])('drops the rows for which %s', async (rule, expected) => {
  const { all } = await read(CONTENT, { recipe: { entity: 'id', drop: { rule } }, plan: { partitions: 3 } });
  expect(all.map(({ _dropped }) => _dropped)).toEqual(expected);
});

it('a rule that draws lots does so for each row, though the rows are alike', async () => {
  const content = `id,n\n${'a,1\n'.repeat(200)}`;
  const { all } = await read(content, { recipe: { entity: 'id', drop: { lot: 'random() < 0.5' } } });
  expect(new Set(all.map(({ _dropped }) => _dropped))).toEqual(new Set(['', 'lot']));
});

it('tells rows apart when the rules test more columns than a key has bits', async () => {
  const names = times(70, (at) => `c${at}`);
  const lines = times(70, (row) => ['a', 1, ...names.map((_, at) => (at === row ? '' : 'x'))].join(','));
  const drop = { first: 'c0 IS NULL', other: names.map((name) => `${name} IS NULL`).join(' OR ') };
  const content = [['id', 'n', ...names].join(','), `a,1${',x'.repeat(70)}`, ...lines].join('\n');
  const { all } = await read(content, { recipe: { entity: 'id', drop, input: { totalsLine: false } } });
  expect(all.map(({ _dropped }) => _dropped)).toEqual(['', 'first', ...times(69, () => 'other')]);
});
