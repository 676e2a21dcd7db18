import { expect, it } from 'vitest';
import { read } from '../ingest/read-input.js';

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
