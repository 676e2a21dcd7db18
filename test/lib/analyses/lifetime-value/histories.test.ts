import fc from 'fast-check';
import { expect, it } from 'vitest';
import { historiesTable, storeHistories } from '../../../../lib/analyses/lifetime-value/histories.js';
import { storeFeatures } from '../../../../lib/customers/features.js';
import { testRun } from '../../../support/run.js';

it('counts the days of activity without sales, over any span and before 1970 too', async () => {
  const property = fc.asyncProperty(
    fc.array(fc.integer({ min: -200, max: 200 }), { minLength: 1, size: 'medium' }),
    async (days) => {
      const run = testRun({ entity: 'id', time: 'day' });
      const db = await run.openDatabase();
      const rows = days.map((day) => `('a', TIMESTAMP '1970-01-01 12:00:00' + to_days(${day}), '')`);
      await db.run(`
      CREATE TABLE input_rows (id TEXT, day TIMESTAMP, _dropped TEXT);
      INSERT INTO input_rows VALUES ${rows}, ('a', '1960-01-01', 'rule'), ('b', NULL, '');
      CREATE TABLE features AS SELECT unnest(['a', 'b']) AS id`);
      await storeFeatures(run, db, 0);
      await storeHistories(run, db, 0, { first: -200, last: 200 });
      const [first, last] = [Math.min(...days), Math.max(...days)];
      expect(await db.rows(`FROM ${await historiesTable(run, db, { partition: 0 })}`)).toEqual([
        { repeats: new Set(days).size - 1, last_day: last - first, age: 200 - first, spend: 0 },
        { repeats: null, last_day: null, age: null, spend: null },
      ]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 8 });
});
