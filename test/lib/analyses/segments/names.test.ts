import { expect, it } from 'vitest';
import { nameSegments } from '../../../../lib/analyses/segments/names.js';
import { vocabularyOf } from '../../../../lib/analyses/segments/vocabulary.js';

const PREPARATION = ['spend', 'visits', 'age'].map((feature) => ({
  feature,
  fill: 0,
  log: false,
  offset: 1000,
  scale: 100,
  mean: 0,
  deviation: 1,
}));

it.each([
  {
    centroids: [
      [0.5, -1, 0.4],
      [0.1, 0, -0.2],
      [3, 0, 0],
    ],
    names: ['Fewer visits, high spend', 'Near average', 'High spend'],
  },
  {
    centroids: [
      [1, 0.9, 0.5],
      [0.9, 1, -0.5],
    ],
    names: ['High spend, more visits, older', 'More visits, high spend, younger'],
  },
  {
    centroids: [
      [0.5, 0, 0],
      [1.5, 0, 0],
    ],
    names: ['High spend (spend about 1,050)', 'High spend (spend about 1,150)'],
  },
  {
    centroids: [
      [0.5, 0, 0],
      [0.501, 0, 0],
    ],
    names: ['High spend (spend about 1,050)', 'High spend (spend about 1,050.1)'],
  },
  {
    centroids: [
      [0.5, 0, 0],
      [0.5, 0, 0],
    ],
    names: ['High spend (spend about 1,050)', 'High spend (spend about 1,050) #2'],
  },
])('names segments by what sets them apart: $names', ({ centroids, names }) => {
  expect(nameSegments(PREPARATION, centroids).map(({ name }) => name)).toEqual(names);
});

it.each([
  { earlier: [1, 0.9, 0], now: [0.9, 1, 0], name: 'High spend, more visits' },
  { earlier: [1, 0.4, 0], now: [1, 0.3, 0], name: 'High spend, more visits' },
  { earlier: [1, 0.4, 0], now: [1, 0.1, 0], name: 'High spend' },
  { earlier: [3, 0, 0], now: [1, 0, 0], name: 'High spend' },
  { earlier: [0, 0, 0], now: [0, 0, -0.4], name: 'Near average' },
  { earlier: [0, 0, 0], now: [0, 0, -1], name: 'Younger' },
])('a segment that moves from $earlier to $now is called "$name"', ({ earlier, now, name }) => {
  expect(nameSegments(PREPARATION, [now], nameSegments(PREPARATION, [earlier]))[0].name).toBe(name);
});

it("a new segment does not take a continuing one's name", () => {
  const [before] = nameSegments(PREPARATION, [[1, 0, 0]]);
  const named = nameSegments(
    PREPARATION,
    [
      [0.5, 0, 0],
      [1.1, 0, 0],
    ],
    [undefined, before],
  );
  expect(named.map(({ name }) => name)).toEqual(['High spend (spend about 1,050)', 'High spend']);
});

/** Every feature has a mean of `offset`, and a deviation of half that. */
function namesOf(
  features: string[],
  centroids: number[][],
  { recipe = {}, correlation = 0, offset = 100, silent = [] } = {},
) {
  const preparation = features.map((feature) => ({ ...PREPARATION[0], feature, offset, scale: offset / 2 }));
  const context = { vocabulary: vocabularyOf(recipe, features), correlation: () => correlation, silent };
  return nameSegments(preparation, centroids, [], context).map(({ name }) => name);
}

const RFM = ['recency', 'frequency', 'monetary'];

it.each([
  [[1, -0.5, -0.9], 'Lapsed, low spend'],
  [[-1, 3.5, 3.4], 'Very frequent big spenders'],
  [[0.4, 1.4, 3.5], 'Lapsed big spenders'],
  [[-1.5, 1.4, 1.2], 'Recent, frequent'],
  [[0, 0, 0.5], 'Higher spend'],
  [[-1, -0.5, 0], 'Recent, occasional'],
])('says what recency, frequency and monetary value of %j mean: "%s"', (centroid, name) => {
  expect(namesOf(RFM, [centroid], { correlation: 0.9 })).toEqual([name]);
  const rfm = { recency: 'A', frequency: 'b', monetary: 'c' };
  expect(namesOf(['a', 'b', 'c'], [centroid], { recipe: { rfm } })).toEqual([name]);
});

it('keeps "Big spenders" for a segment that falls just short of it', () => {
  const preparation = [{ ...PREPARATION[0], feature: 'revenue', scale: 2000 }];
  const context = { vocabulary: vocabularyOf({}, ['revenue']) };
  const before = nameSegments(preparation, [[0.9]], [], context);
  const names = [0.7, 0.5].map((now) => nameSegments(preparation, [[now]], before, context)[0].name);
  expect(names).toEqual(['Big spenders', 'Higher spend']);
});

it('does not call those lapsed who came last week', () => {
  expect(namesOf(RFM, [[1, 0, 0]], { offset: 4 })).toEqual(['Less recent']);
});

it("uses the recipe's labels, and otherwise a name's own words", () => {
  const recipe = { labels: { limit_bal: 'credit limit' } };
  expect(namesOf(['LIMIT_BAL', 'CASH_ADVANCE'], [[1, -0.5]], { recipe })).toEqual([
    'High credit limit, low cash advance',
  ]);
});

it.each([
  { features: ['bill_1', 'bill_2', 'age'], correlation: 0.5, recipe: {}, bill: ['bill_1', 'bill_2'] },
  { features: ['a', 'b', 'age'], correlation: 0, recipe: { labels: { a: 'bill', b: 'Bill' } }, bill: ['bill', 'Bill'] },
])(
  'names one measure once, and does not tell segments apart by its copies: $features',
  ({ features, bill, ...more }) => {
    const centroids = [
      [1, 0.9, -0.3],
      [0.9, 1, 0.3],
    ];
    expect(namesOf(features, centroids, more)).toEqual([
      `High ${bill[0]} (age about 85)`,
      `High ${bill[1]} (age about 115)`,
    ]);
  },
);

it('keeps long names different within the 80 characters that the report shows', () => {
  const features = ['price', 'service'].map((topic) => `${'how happy were you, all in all, '.repeat(3)}with ${topic}`);
  const names = namesOf(features, [
    [1, 0],
    [0, 1],
  ]);
  expect(names.map((name) => [name.length, name.split(' ').at(-1)])).toEqual([
    [80, 'price'],
    [80, 'service'],
  ]);
});

const WITH_CHURN = { models: { churn: { target: { inactiveDays: 365 } } } };

it.each([
  [[0, 1, 0.5], 0.8, 'Mostly lapsed, once frequent, higher spend'],
  [[-0.5, 0, 3.5], 0.9, 'Lapsed big spenders'],
  [[0, 0, 0], 0.45, 'Fading'],
  [[1.5, 0, 0], 0.1, 'Less recent'],
])('a segment at %j of whom %d are silent is "%s"', (centroid, silent, name) => {
  expect(namesOf(RFM, [centroid], { recipe: WITH_CHURN, silent: [silent] })).toEqual([name]);
});

it('a name from the run before gives way when the segment has gone silent', () => {
  const before = nameSegments(PREPARATION, [[1, 0, 0]]);
  expect(nameSegments(PREPARATION, [[1, 0, 0]], before, { silent: [0.6] })[0].name).toBe('Mostly lapsed, high spend');
});

it('uses no superlative for two orders, however rare they are', () => {
  expect(namesOf(RFM, [[0, 2.1, 2.1]], { offset: 1 })).toEqual(['Repeat customers, higher spend']);
  expect(namesOf(RFM, [[0, 20, 20]], { offset: 1 })).toEqual(['Very frequent top spenders']);
});

it.each([
  ['avg_minute', {}, 'Long sessions'],
  ['x', { x: 'session length (minutes)' }, 'Long sessions'],
  ['avg_rating', {}, 'High ratings'],
  ['MonthlyCharges', {}, 'High monthly charges'],
  ['Number_of_Policies', {}, 'More policies'],
  ['ticket_count', {}, 'High ticket count'],
  ['x', { x: 'Premium sessions' }, 'More Premium sessions'],
])('says much of %s, labelled %j, as "%s"', (feature, labels, name) => {
  expect(namesOf([feature], [[1]], { recipe: { labels } })).toEqual([name]);
});
