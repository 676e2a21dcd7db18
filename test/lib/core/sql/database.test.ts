import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { exportCsv } from '../../../../lib/core/sql/export.js';
import { identifier, literal } from '../../../../lib/core/sql/quote.js';
import { columnsBehind, parseSelect } from '../../../../lib/core/sql/select.js';
import { readNumbers, writeNumbers } from '../../../../lib/core/sql/typed-arrays.js';
import { temporaryFile } from '../../../support/pipeline.js';
import { testRun } from '../../../support/run.js';

describe('a database', () => {
  it('reads the files that it is given and no others', async () => {
    const [given, other] = [temporaryFile('given.csv', 'a\n1\n'), temporaryFile('other.csv', 'a\n2\n')];
    const db = await testRun().openDatabase({ files: [given] });
    expect(await db.rows(`FROM read_csv(${literal(given)})`)).toEqual([{ a: 1 }]);
    await expect(db.rows(`FROM read_csv(${literal(other)})`)).rejects.toThrow(/Permission Error/);
    await expect(db.run(`COPY (SELECT 1) TO ${literal(other)}`)).rejects.toThrow(/Permission Error/);
  });

  it('has no way to the network, and cannot be given one', async () => {
    const db = await testRun().openDatabase();
    await expect(db.rows(`FROM read_csv('http://127.0.0.1:9/a.csv')`)).rejects.toThrow(/Permission Error|httpfs/);
    await expect(db.run('SET enable_external_access = true')).rejects.toThrow(/locked/);
    await expect(db.run('SET autoinstall_known_extensions = true')).rejects.toThrow(/locked/);
  });

  it('leaves nothing to the next one, which takes over its engine and is confined like it', async () => {
    const run = testRun();
    const first = await run.openDatabase();
    await first.run("CREATE TABLE t AS SELECT 1; CREATE TEMP VIEW v AS FROM t; CREATE TYPE e AS ENUM ('a')");
    await run.close();
    const next = await run.openDatabase();
    for (const sql of ['FROM t', 'FROM v', "SELECT 'a'::e"])
      await expect(next.rows(sql)).rejects.toThrow(/does not exist/);
    await expect(next.rows(`FROM read_csv(${literal(temporaryFile('a.csv', 'a\n'))})`)).rejects.toThrow(
      /Permission Error/,
    );
    expect(await next.row("SELECT current_database() AS name, current_setting('TimeZone') AS zone")).toEqual({
      name: 'memory',
      zone: 'UTC',
    });
  });

  it('shares no table with another that is open at the same time', async () => {
    const run = testRun();
    await (await run.openDatabase()).run('CREATE TABLE t AS SELECT 1');
    await expect((await run.openDatabase()).rows('FROM t')).rejects.toThrow(/does not exist/);
  });

  it('gives JSON values, with numbers as numbers', async () => {
    const db = await testRun().openDatabase();
    const row = await db.row(`
      SELECT sum(2) AS huge, 1.5 AS decimal, 9007199254740993 AS unsafe, 'nan'::DOUBLE AS nan, [1::BIGINT] AS list,
             DATE '2024-02-29' AS day, TIMESTAMPTZ '2024-01-01 12:00:00+02' AS zoned`);
    expect(row).toEqual({
      huge: 2,
      decimal: 1.5,
      unsafe: '9007199254740993',
      nan: null,
      list: [1],
      day: '2024-02-29',
      zoned: '2024-01-01 10:00:00+00',
    });
  });

  it('keeps any text as text, in values and in names', async () => {
    const db = await testRun().openDatabase();
    const anyText = fc.string({ unit: fc.constantFrom(...'\'"\\;-$?* \n%ก😀a'), minLength: 1 });
    const property = fc.asyncProperty(
      anyText,
      fc.double({ noNaN: true, noDefaultInfinity: true, min: 0 }),
      async (text, number) => {
        const row = await db.row(`SELECT ${literal(`${text}\0`)} AS ${identifier(text)}, ${literal(number)} AS number`);
        expect(row).toEqual({ [text]: `${text}\0`, number });
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it('passes columns to arrays and back, in order, with NULL as NaN', async () => {
    const db = await testRun().openDatabase();
    const [values] = await readNumbers(db, 'SELECT nullif(range % 3, 2) FROM range(5000)');
    expect([...values.slice(4095, 4098)]).toEqual([0, 1, Number.NaN]);
    await writeNumbers(db, 'back', [
      { name: 'n', type: 'INTEGER', values },
      { name: 'label', type: 'VARCHAR', values, labels: ['no', "it's", 'no', '', 'a\0b'] },
    ]);
    expect(await db.rows('FROM back LIMIT 3 OFFSET 4095')).toEqual([
      { n: 0, label: 'no' },
      { n: 1, label: "it's" },
      { n: null, label: null },
    ]);
  });

  it('writes CSV in which no text is a formula', async () => {
    const run = testRun();
    const db = await run.openDatabase();
    const texts = ['=1+1', '+SUM(A1)', '-1+A1', '@cmd', ' =1', '\tx', '-5.5', 'a=b', '007'];
    await db.run(`CREATE TABLE t AS SELECT unnest(${literal(texts)}) AS "=head", -1 AS n`);
    const file = run.scratchFile('csv');
    await exportCsv(db, 't', file);
    const cells = readFileSync(file, 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => line.replaceAll('"', ''));
    expect(cells).toEqual([
      "'=head,n",
      "'=1+1,-1",
      "'+SUM(A1),-1",
      "'-1+A1,-1",
      "'@cmd,-1",
      "' =1,-1",
      "'\tx,-1",
      '-5.5,-1',
      'a=b,-1',
      '007,-1',
    ]);
  });
});

describe("parsing a recipe's SQL", () => {
  it.each([
    ['SELECT 1; SELECT 2', 'must be one SELECT'],
    ['DROP TABLE events', 'must be one SELECT'],
    ["COPY events TO 'out.csv'", 'must be one SELECT'],
    ['-- nothing', 'must be one SELECT'],
    ['PIVOT events ON a', 'needs its values listed'],
    ['SELEC 1', 'not valid SQL: syntax error at or near "SELEC"'],
    ["SELECT (SELECT content FROM read_text('a.txt'))", 'calls read_text()'],
    ["FROM query('SELECT 1')", 'calls query()'],
  ])('refuses %s', async (sql, message) => {
    await expect(parseSelect(await testRun().openDatabase(), sql, 'key')).rejects.toThrow(message);
  });

  it.each([
    ['WITH a AS (FROM Events), b AS (FROM a) FROM b; -- done', ['events']],
    ['WITH events AS (FROM events) FROM events', ['events']],
    ['WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM r WHERE n < 3) FROM r', []],
    ["FROM 'a.csv' JOIN customers USING (id)", ['a.csv', 'customers']],
  ])('finds the tables of %s', async (sql, tables) => {
    expect([...(await parseSelect(await testRun().openDatabase(), sql, 'key')).tables]).toEqual(tables);
  });

  it.each([
    [['half'], ['amount', 'kept', 'total']],
    [['churned'], ['churned', 'kept']],
    [['starred'], ['kept', 'starred']],
  ])('finds the columns behind %s', async (outputs, columns) => {
    const sql =
      'SELECT id, sum(amount) AS total, total / 2 AS half, max(churned) AS churned FROM events WHERE kept GROUP BY ALL';
    expect([...(await columnsBehind(await testRun().openDatabase(), sql, outputs))].sort()).toEqual(columns);
  });
});
