import { describe, expect, it } from 'vitest';
import { RecipeSql } from '../../../../lib/core/run/recipe-sql.js';
import { purchasesTable, purchasesView } from '../../../../lib/ledger/purchases.js';
import { testRun } from '../../../support/run.js';

type Row = [order: string | null, day: number, money: number | null, refund?: number];

/** One customer's purchases in January, each as [order, day, gross, refund]. */
async function purchasesOf(sales: object | undefined, rows: Row[], viewpoint = {}) {
  const run = testRun({ entity: 'customer', time: 'day', sales });
  const db = await run.openDatabase();
  await db.run(`CREATE TABLE input_rows (
    customer TEXT, id TEXT, day TIMESTAMP, money DOUBLE, "Paid Back" DOUBLE, _row BIGINT, _dropped TEXT)`);
  const values = rows.map(
    ([id, day, money, refund = null], row) =>
      `('c', ${id && `'${id}'`}, '2024-01-${day}', ${money}, ${refund}, ${row + 1}, '')`,
  );
  await db.run(`INSERT INTO input_rows VALUES ${values}`);
  const table = await purchasesTable(run, db, viewpoint);
  return (await db.rows(`SELECT order_id, day(time), gross, refund FROM ${table} ORDER BY 2, 3`)).map(Object.values);
}

const amount = { order: 'id', amount: 'money', refund: 'Paid Back' };
const total = { order: 'id', total: 'money', refund: 'Paid Back' };

describe('purchases', () => {
  // biome-ignore format: a case to a line
  it.each<[string, object | undefined, Row[], unknown[][]]>([
    ['sum amounts and refunds exactly', amount, [['a', 1, 0.1, -1], ['a', 1, 0.2, 1]], [['a', 1, 0.3, 2]]],
    ['count a repeated total once', total, [['a', 1, 30, 5], ['a', 1, 30, 5]], [['a', 1, 30, 5]]],
    ['take a total from the first line', total, [['a', 1, 30, 30], ['a', 1, null]], [['a', 1, 30, 30]]],
    ["take negative rows with the order's id for refunds", total, [['a', 1, 30], ['a', 2, -5], ['a', 2, -5], ['a', 3, -5]], [['a', 1, 30, 10]]],
    ['give a refund to the latest earlier order', amount, [['a', 1, 9], ['r', 2, -4], ['b', 2, 8], ['c', 3, 7]], [['a', 1, 9, 0], ['b', 2, 8, 4], ['c', 3, 7, 0]]],
    ['give a refund before any order to the first', amount, [['r', 1, -4], ['a', 2, 9], ['b', 3, 8]], [['a', 2, 9, 4], ['b', 3, 8, 0]]],
    ['keep a free order, but no mere refund or missing amount', amount, [['a', 1, 0], ['r', 2, 0, 3], ['m', 3, null]], [['a', 1, 0, 3]]],
    ['are none for a customer with only refunds', amount, [['r', 1, -4]], []],
    ['make an order of each row without an id', total, [[null, 1, 5], [null, 1, 5]], [[null, 1, 5, 0], [null, 1, 5, 0]]],
    ['make an order of each row without `order`', { amount: 'money * 2 -- twice' }, [['a', 1, 5], ['a', 2, 5]], [[1, 1, 10, 0], [2, 2, 10, 0]]],
    ["count an order's refund once, beside those of its lines", { ...amount, orderRefund: '3' }, [['a', 1, 5, 1], ['a', 1, 6, 1]], [['a', 1, 11, 5]]],
    ['leave out the rows that do not meet `where`', { ...amount, where: 'money IS NOT NULL AND money <> 7' }, [['a', 1, 5], ['a', 1, 7], ['b', 2, 7]], [['a', 1, 5, 0]]],
    ['are the rows, with no money, without `sales`', undefined, [['a', 1, 5], ['a', 2, -5]], [[1, 1, null, null], [2, 2, null, null]]],
  ])('%s', async (_, sales, rows, expected) => {
    expect(await purchasesOf(sales, rows)).toEqual(expected);
  });

  it('hide a refund that came after the cutoff', async () => {
    const cutoff = { asOf: '2024-01-05 00:00:00', hideFuture: true };
    // biome-ignore format: rows of a table
    expect(await purchasesOf(amount, [['a', 1, 9], ['a', 6, -9], ['b', 7, 1]], cutoff)).toEqual([['a', 1, 9, 0]]);
  });

  it('are built once for each cutoff, and stay in input order for some of the customers', async () => {
    const run = testRun({ entity: 'customer', time: 'day', sales: { amount: 'money' } });
    run.plan.views = purchasesView(run.recipe);
    const db = await run.openDatabase({ threads: 1 });
    await db.run(`
      CREATE TABLE input_rows AS
      SELECT 'c' || row % 3 AS customer, '2024-01-20'::TIMESTAMP - to_days(row) AS day, row AS money, row AS _row, '' AS _dropped
      FROM range(1, 13) AS rows(row)`);
    const sql = 'SELECT list(net) AS amounts FROM purchases';
    const amountsFrom = async (viewpoint: object) => {
      await new RecipeSql(run, db, viewpoint).createTable('seen', { key: 'features', sql, tables: ['events'] });
      await purchasesTable(run, db, viewpoint);
      return (await db.row('FROM seen')).amounts;
    };
    const cutoff = { asOf: '2024-01-10 00:00:00', hideFuture: true };
    expect(await amountsFrom({})).toHaveLength(12);
    expect(await amountsFrom({ only: "customer IN (SELECT 'c1')" })).toEqual([1, 4, 7, 10]);
    expect(await amountsFrom(cutoff)).toEqual([11, 12]);
    expect(await amountsFrom({ ...cutoff, only: "customer = 'c0'" })).toEqual([12]);
    expect(await db.count("duckdb_tables() WHERE table_name NOT IN ('input_rows', 'seen')")).toBe(2);
  });
});
