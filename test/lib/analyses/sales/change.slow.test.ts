import { expect, it } from 'vitest';
import { runRecipe } from '../../../support/pipeline.js';
import { describeWithPublicData, publicData } from '../../../support/public-data.js';
import { runShop } from './shop.js';

const sum = (parts: object) => Object.values(parts).reduce((total, part) => total + part, 0);
const toCents = (parts: Record<string, number>) =>
  Object.fromEntries(Object.entries(parts).map(([name, value]) => [name, expect.closeTo(value, 1)]));
const dayAt = (offset: number) => new Date(Date.UTC(2023, 0, 1 + offset)).toISOString().slice(0, 10);
const PAID = { sales: { amount: 'paid' } };

// June is the last complete month.
const LINES = [
  'customer,day,paid',
  'returned,2024-01-01,5',
  'returned,2024-06-03,30',
  'grew,2024-05-02,10',
  'grew,2024-06-02,400',
  'grew,2024-06-20,100',
  'shrank,2024-05-09,80',
  'shrank,2024-06-09,70',
  'shrank,2024-06-11,-20',
  'lapsed,2024-05-30,110',
  'lapsed,2024-07-04,1000',
  'new,2024-06-30,20',
  ',2024-05-15,50',
  ',2024-06-15,75',
];

it('explains the last complete month, whatever the partitions, and says what has no customer', async () => {
  const { result } = await runShop(LINES, PAID, { partitions: 1 });
  const { change } = result.sales;
  expect(change).toMatchObject({
    before: 200,
    after: 600,
    counts: { before: { customers: 3, orders: 3 }, after: { customers: 4, orders: 5 } },
    customers: { new: 20, returned: 30, grew: 490, shrank: -30, lapsed: -110 },
    largest: { id: 'grew', change: 490 },
  });
  expect(sum(change.factors)).toBeCloseTo(400, 9);
  expect([...result.briefing.trend, ...result.briefing.why.slice(0, 2)]).toEqual([
    'Revenue was 675 in Jun 2024, up 170% on May 2024 (250).',
    'One customer, "grew", spent 490 more, which is more than the whole rise.',
    'Sales without a customer brought 25 more, and known customers spent 400 more.',
  ]);
  expect((await runShop(LINES, PAID, { partitions: 5 })).result.sales.change).toEqual(change);
});

it('explains a till without customers by its orders and their value', async () => {
  const lines = Array.from({ length: 181 }, (_, day) => `${dayAt(day)},£${day < 151 ? 10 : 20}`);
  const { result } = await runShop(['day,paid', ...lines], { ...PAID, entity: undefined, features: undefined });
  expect(result.sales.change).toBeUndefined();
  expect(result.briefing).toMatchObject({
    trend: ['Revenue was £600 in Jun 2023, up 94% on May 2023 (£310).'],
    why: ['The average order rose from £10 to £20, adding £305.'],
  });
});

it.each([
  { lastHour: 17, day: 'Sunday 8 Jan' },
  { lastHour: 12, day: 'Saturday 7 Jan' },
])('takes $day for the last whole day of a shop open from 9 to 17, if the data ends at $lastHour', async (given) => {
  const lines = Array.from({ length: 7 * 9 }, (_, at) => ({ day: 2 + Math.floor(at / 9), hour: 9 + (at % 9) }))
    .filter(({ day, hour }) => day < 8 || hour <= given.lastHour)
    .map(({ day, hour }) => `2023-01-0${day} ${String(hour).padStart(2, '0')}:10:00,10`);
  const { result } = await runShop(['day,paid', ...lines], { ...PAID, entity: undefined, features: undefined });
  expect(result.briefing.trend[0]).toContain(`Revenue was 90 on ${given.day} 2023, level with`);
  expect(result.sales.byPeriod.periods[0].incomplete).toBeUndefined();
});

it('counts by quarter where customers order quarterly, and compares with a year earlier', async () => {
  const lines = Array.from({ length: 90 }, (_, customer) =>
    Array.from({ length: 24 }, (_, month) => month)
      .filter((month) => month % 3 === customer % 3 && month >= (customer < 45 ? 0 : 3))
      .map(
        (month) => `c${customer},${new Date(Date.UTC(2022, month, 1 + (customer % 29))).toISOString().slice(0, 10)},10`,
      ),
  ).flat();
  const edges = ['early,2022-01-01,10', 'late,2023-12-31,10'];
  const { result } = await runShop(
    ['customer,day,paid', ...lines, ...edges],
    { ...PAID, cohorts: {} },
    { partitions: 3 },
  );
  expect([result.cohorts.period, result.sales.byPeriod.period]).toEqual(['quarter', 'quarter']);
  expect(result.briefing.trend).toEqual([
    'Revenue was 910 in Q4 2023, up 1.1% on Q3 2023 (900).',
    'Q4 2023 is up 1.1% on Q4 2022, a year earlier (900).',
    'On average, 100% of new customers ordered again in the quarter after their first.',
  ]);
});

it('tells the change in active users for an event log, whose last month lacks only a closing day', async () => {
  const days = Array.from({ length: 272 }, (_, offset) => dayAt(offset)).filter(
    (day) => new Date(day).getUTCDay() % 6 > 0,
  );
  const others = ['gone,2023-08-10', 'back,2023-02-01', 'back,2023-09-04', 'new,2023-09-05'];
  const recipe = {
    features: 'SELECT customer, count(*) AS visits FROM events GROUP BY ALL',
    noun: 'users',
    cohorts: {},
  };
  const { result } = await runShop(['customer,day', ...days.map((day) => `steady,${day}`), ...others], recipe);
  expect(result.briefing).toMatchObject({
    trend: ['3 users were active in Sep 2023, up 50% on Aug 2023 (2).'],
    why: [
      'Of the 2 users active in Aug 2023, 1 (50%) stayed away the next month.',
      'Meanwhile 1 was seen for the first time and 1 came back after a gap.',
    ],
  });
});

describeWithPublicData('the change on public data', () => {
  it.each([
    {
      file: 'online-retail.csv.gz',
      recipe: {
        ...{ entity: 'CustomerID', time: 'InvoiceDate', drop: { no_retail: 'Quantity <= 0 OR UnitPrice <= 0' } },
        sales: { order: 'InvoiceNo', amount: 'Quantity * UnitPrice' },
      },
      totals: { before: 1_039_318.79, after: 1_161_817.38 },
      factors: { customers: 219_952.25, frequency: 134_404.48, orderValue: -231_858.14 },
      customers: { new: 136_592.12, returned: 382_950.91, grew: 216_376.63, shrank: -239_139.11, lapsed: -374_281.96 },
    },
    {
      file: 'purchases-11y.csv.gz',
      recipe: { entity: 'customer_id', time: 'date', sales: { amount: 'amount' } },
      totals: { before: 432_665.2, after: 478_394.13 },
      factors: { customers: 41_923.86, frequency: -6_983.73, orderValue: 10_788.81 },
      customers: { new: 119_699.21, returned: 67_243.39, grew: 49_050.1, shrank: -29_481, lapsed: -160_782.77 },
    },
  ])('equals that by pandas on $file', async ({ file, recipe, totals, factors, customers }) => {
    const features = `SELECT ${recipe.entity}, count(*) AS orders FROM purchases GROUP BY ALL`;
    const { result } = await runRecipe({ recipe: { name: 'shop', features, ...recipe }, input: publicData(file) });
    expect(result.sales.change).toMatchObject({
      ...toCents(totals),
      factors: toCents(factors),
      customers: toCents(customers),
    });
  });
});
