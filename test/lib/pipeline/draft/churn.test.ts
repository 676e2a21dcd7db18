import { expect, test } from 'vitest';
import { churnWindow, whyNoChurnModel, windowFeatures } from '../../../../lib/pipeline/draft/churn.js';
import { testRun } from '../../../support/run.js';

/** Customers who each buy every `gap` days for `days` days. */
const regulars = (customers: number, gap: number, days: number) => `(
  SELECT customer, TIMESTAMP '2024-01-01' + to_days(day::INTEGER) AS time
  FROM range(${customers}) AS a(customer), range(0, ${days + 1}, ${gap}) AS b(day))`;

test.each([
  { customers: 100, gap: 3, days: 400, inactiveDays: 7, why: '100% usually do so within 7 days' },
  { customers: 100, gap: 25, days: 400, inactiveDays: 30, why: 'within 30 days' },
  { customers: 100, gap: 100, days: 700, inactiveDays: 180, why: 'within 180 days' },
  { customers: 100, gap: 25, days: 50, inactiveDays: undefined, why: 'needs 87 days of data, and this covers 50' },
  { customers: 10, gap: 3, days: 400, inactiveDays: undefined, why: 'at least 50 customers, and the data has 10' },
  { customers: 100, gap: 500, days: 400, inactiveDays: undefined, why: 'came back on another day' },
])('$customers customers who buy every $gap days for $days days get the window $inactiveDays', async (given) => {
  const db = await testRun().openDatabase();
  const found = await churnWindow(db, regulars(given.customers, given.gap, given.days));
  expect(found).toEqual({ inactiveDays: given.inactiveDays, why: expect.stringContaining(given.why) });
});

test('where the usual window does not fit the history, the longest that does is taken', async () => {
  const db = await testRun().openDatabase();
  const quick = `SELECT customer + 100, time FROM ${regulars(40, 50, 450)}`;
  const found = await churnWindow(db, `(FROM ${regulars(60, 150, 450)} UNION ALL ${quick})`);
  expect(found).toEqual({ inactiveDays: 90, why: expect.stringMatching(/40% .* many will still return/) });
});

test('a missing churn model is not remarked on beside a model that was asked for', () => {
  const missing = { why: 'Too short.' };
  expect(whyNoChurnModel(missing, {}, {})).toEqual(['Too short.']);
  expect(whyNoChurnModel(missing, { target: { name: 'churned' } }, {})).toEqual([]);
  expect(whyNoChurnModel(missing, {}, { 'models.churn.target.inactiveDays': 7 })).toEqual([]);
});

test('window features count days with a purchase, not rows', async () => {
  const db = await testRun().openDatabase();
  const selected = windowFeatures('time', 'amount').map(([name, sql]) => `${sql} AS ${name}`);
  const features = await db.row(`
    SELECT ${selected.join(', ').replaceAll('$as_of', "TIMESTAMP '2024-12-31'")}
    FROM (SELECT TIMESTAMP '2024-12-31' - to_days(ago) AS time, 10 AS amount FROM unnest([30, 30, 60, 120]) AS t(ago))`);
  expect(features).toMatchObject({
    active_days_last_30d: 1,
    active_days_last_90d: 2,
    amount_last_90d: 30,
    amount_last_180d: 40,
    activity_half_life_30d: 0.5 + 0.25 + 0.0625,
    usual_gap_days: 45,
    recency_over_gap: 30 / 45,
    active_days_a_month: 0.6,
  });
});
