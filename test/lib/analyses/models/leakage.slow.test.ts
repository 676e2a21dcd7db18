import { expect, test } from 'vitest';
import { leakedFeatures } from '../../../../lib/analyses/models/index.js';
import { FEATURES, openCustomers } from '../../../../lib/customers/customers.js';
import { describeFeatures } from '../../../../lib/customers/describe-features.js';
import { customers, prepare, train } from './stage.js';

/** A quarter leave, and `fair` alone gives an AUC of about 0.72. */
const leavers = (leak: string) => customers(1500, `u(x) AS fair, u(y) < u(x) / 2 AS y, ${leak} AS leak`);
const REASON = "if(y AND u(f) < 0.75, ['price', 'moved', 'other'][i % 3 + 1], NULL)";

test.each([
  { kind: 'a reason that most leavers have', leak: REASON },
  { kind: 'a date that some leavers have', leak: "if(y AND u(f) < 0.4, DATE '2024-01-01' + (i % 300)::INT, NULL)" },
  { kind: 'a refund that is 0 for the rest', leak: 'if(y AND u(f) < 0.6, u(r), 0)' },
  { kind: 'a status among honest ones', leak: "if(y AND u(f) < 0.5, 'closed', ['new', 'old'][i % 2 + 1])" },
  { kind: 'a renewal that most stayers have', leak: 'if(NOT y AND u(f) < 0.75, u(r), NULL)' },
  { kind: 'a copy with 5% flipped', leak: 'y <> (u(f) < 0.05)' },
  { kind: 'a fee that is 0 for most leavers', leak: 'if(y AND u(f) < 0.7, 0, 10 + u(r))' },
])('$kind is left out, with the figure that it would have given', async ({ leak }) => {
  const { model, warning } = await train({ target: 'y' }, leavers(leak));
  expect(model).toMatchObject({ features: ['fair'], leftOut: [{ feature: 'leak', why: 'leak' }] });
  expect(model.algorithms.logistic.auc).toBeCloseTo(0.72, 1);
  expect(warning('leaky-feature')).toMatch(
    /"leak" .* left out, .* an AUC of about (0\.[89]\d|1\.00) with it, and 0\.[67]\d without/,
  );
});

test.each([
  { kind: 'a strong number', leak: 'y::INT + 2.5 * u(f)' },
  { kind: 'a contract that nobody leaves', leak: "if(NOT y AND u(f) < 0.4, 'two years', 'monthly')" },
  { kind: 'a field that is more often empty for leavers', leak: 'if(u(f) < if(y, 0.6, 0.2), NULL, u(r))' },
])('$kind raises no alarm', async ({ leak }) => {
  expect((await train({ target: 'y' }, leavers(leak))).run.warnings).toEqual([]);
});

const BLURRED = 'y::INT + 1.4 * u(f)';
const withColumn = (name: string, value: string) =>
  customers(1500, `u(x) AS fair, u(y) < u(x) / 2 AS y, y AS defaulted, ${value} AS ${name}`);

test.each([
  { name: 'balance', value: BLURRED },
  { name: 'days_since_last_order', value: 'floor(20 * y::INT + 25 * u(f))' },
  { name: 'income', value: 'greatest(0, 1.4 * u(f) - y::INT + 0.3)' },
  { name: 'previous_defaults', value: 'floor(4 * y::INT + 5 * u(f))' },
])('$name is only strong, and stays with both figures', async ({ name, value }) => {
  const { model, run, warning } = await train({ target: 'defaulted', exclude: ['y'] }, withColumn(name, value));
  expect(model.features).toEqual(['fair', name]);
  expect(model.algorithms.logistic.auc).toBeGreaterThan(0.93);
  expect(run.warnings).toHaveLength(1);
  expect(warning('leaky-feature')).toMatch(
    /is kept: .* AUC of about 0\.9\d with it, and 0\.[67]\d without.* beforehand\?/,
  );
});

test.each(['default_fee', 'amountRecovered'])('%s is as strong, and its name speaks against it', async (name) => {
  const { model, warning } = await train({ target: 'defaulted', exclude: ['y'] }, withColumn(name, BLURRED));
  expect(model.leftOut).toEqual([{ feature: name, why: 'leak' }]);
  expect(warning('leaky-feature')).toContain('named like a result. It is left out, since it may have been');
});

test.each([
  { kind: 'a text that only it has', leak: "if(y = 'gone', ['price', 'moved'][i % 2 + 1], NULL)" },
  { kind: 'a number that only half of it has', leak: "if(y = 'gone' AND u(f) < 0.5, u(r), NULL)" },
  { kind: 'a number that is 0 for the rest', leak: "if(y = 'gone', u(r), 0)" },
  { kind: 'a category of its own', leak: "if(y = 'gone', 'none', ['card', 'bank'][i % 2 + 1])" },
  { kind: 'a flag for the largest', leak: "y = 'active'" },
])('one of three classes is not given away by $kind', async ({ leak }) => {
  const status = "CASE WHEN u(y) < 0.2 THEN 'gone' WHEN u(x) < 0.25 THEN 'paused' ELSE 'active' END";
  const { model, warning } = await train(
    { target: 'y' },
    customers(900, `u(x) AS fair, ${status} AS y, ${leak} AS leak`),
  );
  expect(model.features).toEqual(['fair']);
  expect(warning('leaky-feature')).toMatch(/an accuracy of about \d+% with it, and [78]\d% without/);
});

test('a column that carries most of a model is asked about, unless another can take its place', async () => {
  const calls = (other: string) =>
    customers(1500, `u(x) AS fair, u(y) < u(x) / 2 AS y, y::INT + 2.2 * u(f) AS duration, ${other} AS other`);
  const { run, warning } = await train({ target: 'y' }, calls('u(o)'));
  expect(run.warnings).toHaveLength(1);
  expect(warning('dominant-feature')).toMatch(/"duration": .* 0\.[89]\d with it, and 0\.[67]\d without.* beforehand\?/);
  expect((await train({ target: 'y' }, calls('duration + u(o) / 2'))).run.warnings).toEqual([]);
  expect((await train({ target: 'y', features: ['fair', 'duration', 'other'] }, calls('u(o)'))).run.warnings).toEqual(
    [],
  );
});

test('features overrules the guess, and exclude needs no warning', async () => {
  const listed = await train({ target: 'y', features: ['fair', 'leak'] }, leavers(REASON));
  expect(listed.model.features).toEqual(['fair', 'leak']);
  expect(listed.warning('leaky-feature')).toContain('the figures are too good');
  const excluded = await train({ target: 'y', exclude: ['LEAK'] }, leavers(REASON));
  expect([excluded.model.features, excluded.run.warnings]).toEqual([['fair'], []]);
});

test('another analysis can ask for the leaks', async () => {
  const { run } = await prepare({ target: 'y' }, leavers(REASON));
  const db = await run.openDatabase();
  const described = await describeFeatures(db, await openCustomers(run, db, FEATURES, 'features'));
  expect(await leakedFeatures(run, db, described)).toEqual(['leak']);
});
