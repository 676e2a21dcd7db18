import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { suitableHorizon } from '../../../../lib/analyses/lifetime-value/index.js';
import { BUYERS, buyers, ordersCsv } from '../../../support/buyers.js';
import { readJson, runRecipe, temporaryFile } from '../../../support/pipeline.js';
import { temporaryFolder } from '../../../support/run.js';
import { allFindings } from '../../../support/sentences.js';
import { figuresOf } from '../../../support/shop.js';

const RECIPE = { ...BUYERS, lifetimeValue: { horizonDays: 90 } };
const ORDERS = buyers(600);

function runOn(orders, changes = {}, request = {}, options = {}) {
  const input = temporaryFile('orders.csv', ordersCsv(orders));
  return runRecipe({ recipe: { ...RECIPE, ...changes }, input, ...request }, options);
}

const each = (count, make) => Array.from({ length: count }, (_, id) => make(`c${id}`, id)).flat();
const said = (result) =>
  allFindings(result)
    .map(({ text }) => text)
    .join('\n');

it('gives the same from one partition, and from seven that are scored in blocks', async () => {
  const one = await runOn(ORDERS, {}, { partitions: 1 });
  const folder = temporaryFolder();
  const around = (invoke) => async (event, signal) => {
    const output = await invoke(event, signal);
    const plan = join(folder, 'work', 'large', 'plan.json');
    if (event.step === 'Plan') writeFileSync(plan, JSON.stringify({ ...readJson(plan), mostHeld: 50 }));
    return output;
  };
  const seven = await runOn(ORDERS, {}, { partitions: 7 }, { folder, name: 'large', around });

  expect(one.result.lifetimeValue).toMatchObject({ verdict: 'useful', holdout: { days: 90, measure: 'value' } });
  expect(figuresOf(seven.result).lifetimeValue).toEqual(figuresOf(one.result).lifetimeValue);
  expect(seven.result.contacts).toEqual(one.result.contacts);
  for (const file of ['customers.csv', 'contacts.csv']) expect(await seven.text(file)).toBe(await one.text(file));

  const scored = await runRecipe({ scoreWith: one.folder, input: temporaryFile('new.csv', ordersCsv(ORDERS)) });
  for (const file of ['customers.csv', 'contacts.csv']) expect(await scored.text(file)).toBe(await one.text(file));
});

it('tests at earlier cuts as a run on the data up to each would, and is not useful if one was far off', async () => {
  const orders = ORDERS.map(([id, day, amount]) => [id, day, day >= 270 && day < 360 ? 2 * amount : amount]);
  const { tests, verdict } = (await runOn(orders)).result.lifetimeValue;
  expect(verdict).toBe('weak');
  const asOf = new Date(Date.parse(tests[1].from) - 1).toISOString().slice(0, 10);
  const { total } = (await runOn(orders, { asOf })).result.lifetimeValue.holdout;
  expect(tests[2].predicted).toBeCloseTo(total.predicted, 0);
  expect(tests[2].actual).toBeCloseTo(total.actual, 4);
});

it('says so when a season made the total far too low, and lets no later refund into the past', async () => {
  const { result } = await runOn(ORDERS.map(([id, day, amount]) => [id, day, day < 450 ? amount : 3 * amount]));
  expect(result.lifetimeValue.verdict).toBe('weak');
  expect(said(result)).toMatch(/may spend \S+ to \S+ in the next 90 days: .* worst of 4 tests .* was 6\d% too low/);
  expect(result.findings.map(({ text }) => text).join()).not.toContain("Today's customers");
  const { range, expectedValue, tests } = result.lifetimeValue;
  expect(range.high / expectedValue).toBeGreaterThan(tests[0].actual / tests[0].predicted);

  const refunded = await runOn([...ORDERS, ...each(600, (id) => [[id, 539, -15]])]);
  const { predicted, before } = result.lifetimeValue.holdout.total;
  expect(refunded.result.lifetimeValue.holdout.total).toMatchObject({ predicted, before });
});

it('has no money without sales, and calls a long horizon an extrapolation', async () => {
  const { result, text } = await runOn(buyers(300, 200), { sales: undefined, lifetimeValue: {} });
  expect(await text('customers.csv')).toMatch(/^id,recency,frequency,monetary,alive,expected_orders\n/);
  expect(result.lifetimeValue).toMatchObject({ model: 'mbg-nbd', horizonDays: 365, holdout: { measure: 'orders' } });
  expect(result.lifetimeValue.expectedValue).toBeUndefined();
  expect(result.contacts).toBeUndefined();
  expect(said(result)).toContain('is an extrapolation');
});

it.each([
  [
    'nobody comes back',
    each(80, (id, at) => [
      [id, at, 10],
      [id, at, 5],
    ]),
    {},
    'none of the customers came back',
  ],
  [
    'eight customers have three orders each',
    each(8, (id, at) => [0, 20, 50].map((day) => [id, day + at, 10])),
    {},
    '8 of the customers came back',
  ],
  [
    'there is no time',
    ORDERS,
    { time: undefined, features: 'SELECT id, count(*) AS n FROM events GROUP BY id' },
    'it needs the recipe\'s "entity" and "time"',
  ],
])('warns and leaves the columns empty when %s', async (_, orders, changes, why) => {
  const { result, customers } = await runOn(orders, changes);
  expect(result.lifetimeValue).toBeUndefined();
  expect(result.warnings).toContainEqual({ code: 'lifetime-value-skipped', message: expect.stringContaining(why) });
  expect((await customers())[0]).toMatchObject({ alive: null, expected_orders: null, expected_value: null });
});

it.each([
  ['ten customers', each(10, (id, at) => [0, 20, 50].map((day) => [id, day + 3 * at, 10 + at])), 'untested'],
  [
    'customers who all buy every week',
    each(60, (id, at) => Array.from({ length: 50 }, (_, week) => [id, 7 * week + (at % 7), 10])),
    'no-signal',
  ],
  [
    'free orders, refunds, and customers with only refunds',
    ORDERS.map(([id, day, amount]) => [id, day, amount * ([0, -1][id.slice(1) % 9] ?? 1)]),
    'useful',
  ],
])('gives everybody finite values for %s', async (_, orders, verdict) => {
  const { result, customers } = await runOn(orders);
  const values = (await customers()).flatMap((row) => [row.alive, row.expected_orders, row.expected_value]);
  expect(values.filter((value) => !Number.isFinite(value) || value < 0)).toEqual([]);
  expect(result.lifetimeValue.verdict).toBe(verdict);
});

it('forecasts orders alone when nothing was paid', async () => {
  const { result } = await runOn(ORDERS.map(([id, day]) => [id, day, 0]));
  expect(result.warnings.map(({ code }) => code)).toContain('lifetime-value-no-spend');
  expect(result.lifetimeValue.expectedOrders).toBeGreaterThan(100);
  expect(result.lifetimeValue.expectedValue).toBeUndefined();
});

// Never write this fixture again: it stands for what users have stored.
it('applies a model saved in format version 1', async () => {
  const input = temporaryFile(
    'new.csv',
    ordersCsv([
      ['a', 0, 10],
      ['a', 30, 40],
      ['a', 30, 20],
      ['b', 100, 5],
    ]),
  );
  const { customers } = await runRecipe({ scoreWith: 'test/fixtures/lifetime-value-v1', input });
  const [a] = await customers();
  expect(a.alive).toBeCloseTo(0.5803145, 6);
  expect(a.expected_value).toBeCloseTo(45.487248, 5);
});

it.each([
  [374, 2000, 90],
  [1200, 50, 365],
  [100, 500, 30],
  [60, 500, undefined],
  [1200, 20, undefined],
])('suggests for %i days and %i repeat customers the horizon %s', (days, customers, horizon) => {
  expect(suitableHorizon(days, customers)).toBe(horizon);
});
