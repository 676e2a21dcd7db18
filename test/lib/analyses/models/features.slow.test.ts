import { expect, test } from 'vitest';
import reference from '../../../reference/metrics.json' with { type: 'json' };
import { customers, train } from './stage.js';

test.each([
  { kind: 'a boolean', x: 'i % 2 = 0' },
  { kind: 'a date', x: "DATE '2024-01-01' + ((i % 2) * 300 + i % 100)::INTEGER" },
  { kind: 'text', x: "['a', 'b', 'c', 'd'][i % 4 + 1]" },
  { kind: 'a missing number', x: 'if(i % 2 = 0, u(x), NULL)' },
  { kind: 'a missing text', x: "if(i % 2 = 0, 'given', NULL)" },
])('every algorithm learns from $kind', async ({ x }) => {
  const settings = { forest: { trees: 10 }, 'ml-random-forest': { trees: 5, featureShare: 1 } };
  const algorithms = ['linear', 'logistic', 'forest', 'boosting', 'ml-random-forest'];
  const { model } = await train({ target: 'y', algorithms, settings }, customers(60, `${x} AS x, i % 2 AS y`));
  for (const algorithm of algorithms) expect(model.algorithms[algorithm].auc, algorithm).toBeGreaterThan(0.95);
});

test('thousands of categories are learnt from, and give nothing when they are noise', async () => {
  const table = (y: string) => customers(12_000, `'town ' || i % 2000 AS town, ${y} AS y`);
  const telling = await train({ target: 'y' }, table('u(y) < if(i % 2000 < 1000, 0.9, 0.1)'));
  expect(telling.model.algorithms.logistic.auc).toBeGreaterThan(0.85);
  const noise = await train({ target: 'y' }, table('u(y) < 0.5'));
  expect(noise.model.verdict).toBe('no-signal');
});

const untidy = customers(
  100,
  "i AS position, 'n' || i AS name, 1 AS one, NULL::VARCHAR AS blank, [i] AS list, u(x) AS x, i % 2 AS y",
);

test('features that cannot be used are left out, each with its reason', async () => {
  const { model, warning } = await train({ target: 'y' }, untidy);
  expect(model.features).toEqual(['x']);
  expect(warning('id-like-feature')).toContain('"position" and "name"');
  expect(warning('constant-feature')).toContain('"one" and "blank"');
  expect(warning('unusable-feature')).toContain('"list"');
});

test('listing a column overrules the guess that it is an id, but the target and the id are never features', async () => {
  const { model, run } = await train({ target: 'y', features: ['X', 'x', 'Y', 'id', 'position'] }, untidy);
  expect(model.features).toEqual(['x', 'position']);
  expect(run.warnings.map(({ message }) => message.split(': ')[1])).toEqual(['"id".', '"y".', '"position".']);
});

test('a model with no usable feature is skipped', async () => {
  const { warning } = await train({ target: 'y', features: ['one'] }, untidy);
  expect(warning('model-skipped')).toContain('no feature to learn from');
});

test.each([
  { leak: 'a noisy copy', y: 'i % 4 = 0', value: '(i % 4 = 0) <> (u(flip) < 0.01)' },
  { leak: 'a value that only leavers have', y: 'i % 4 = 0', value: 'if(i % 4 = 0, u(refund), NULL)' },
  { leak: 'the number behind a rare label', y: 'u(z) > 0.97', value: 'u(z)' },
  { leak: 'a finer class', y: "'k' || i % 3", value: "'k' || i % 9" },
  { leak: 'the target in another unit', y: 'exp(9 * u(z))', value: 'u(z)' },
])('$leak is named as giving the answer away', async ({ y, value }) => {
  const table = customers(600, `${y} AS y, ${value} AS leak, u(x) + u(z) / 2 AS fair`);
  const { warning } = await train({ target: 'y', algorithms: ['linear'] }, table);
  expect(warning('leaky-feature')).toMatch(
    /^In model "m", "leak" (nearly gives away the answer|is filled in almost only)/,
  );
});

test('any text can name a feature or a category', async () => {
  const table = customers(
    90,
    `u(x) AS "__proto__", ['it''s', 'ไทย', 'a' || chr(0)][i % 3 + 1] AS "the ""kind""", u(t) AS text, i % 3 = 0 AS value`,
  );
  const { model, rows } = await train({ target: 'value', features: ['__proto__', 'the "kind"', 'text'] }, table);
  expect(Object.keys(model.coefficients.logistic[0].weights).sort()).toEqual([
    '__proto__',
    'text',
    'the "kind" = a\0',
    'the "kind" = it\'s',
    'the "kind" = ไทย',
  ]);
  expect((await rows())[0].m_reason_1).toBe('the "kind" (raises)');
});

const { table, ...fitted } = reference.coefficients;
const referenceTable = customers(
  table.age.length,
  Object.entries(table)
    .map(([name, values]) => `[${values}][i + 1]::DOUBLE AS ${name}`)
    .join(', '),
);

test.each([
  { target: 'spend', algorithm: 'linear', weight: undefined, expected: fitted.linear },
  { target: 'spend', algorithm: 'linear', weight: 'weight', expected: fitted.linearWithRowWeights },
  { target: 'bought', algorithm: 'logistic', weight: undefined, expected: fitted.logistic },
  { target: 'bought', algorithm: 'logistic-weighted', weight: undefined, expected: fitted.logisticWeighted },
])(
  "the coefficients of $algorithm with weight $weight are scikit-learn's",
  async ({ algorithm, expected, ...settings }) => {
    const { model } = await train(
      { ...settings, algorithms: [algorithm], features: ['age', 'income'] },
      referenceTable,
    );
    const [{ intercept, weights }] = model.coefficients[algorithm];
    [intercept, weights.age, weights.income].forEach((value, at) => {
      expect(value / expected[at]).toBeCloseTo(1, 5);
    });
  },
);

test('a weight of 0 leaves a customer out, and a missing one is refused', async () => {
  const weighted = (first: string) =>
    train({ target: 'y', weight: 'w' }, customers(60, `u(x) AS x, i % 2 AS y, if(i < 4, ${first}, 1 + i % 3) AS w`));
  expect((await weighted('0')).model).toMatchObject({ examples: 56, features: ['x'] });
  await expect(weighted('NULL')).rejects.toThrow('is missing or negative in 4 labelled rows');
});

test('a value that is too large to compute with counts as missing', async () => {
  const table = customers(100, 'if(i = 7, 1.7e308, u(x)) AS x, if(i = 9, -1e300, 2 * u(x)) AS y');
  const { model, db } = await train({ target: 'y', algorithms: ['linear'] }, table);
  expect(model).toMatchObject({ examples: 99, verdict: 'useful' });
  expect(await db.count('customers WHERE m_score BETWEEN -1 AND 3')).toBe(100);
});

test("features may have the names that the stage's own SQL uses", async () => {
  const names = ['reason', 'score', 'label', 'stratum', 'count', 'number', 'c1', 'c0'];
  const table = customers(90, `${names.map((name) => `u(${name}) AS "${name}"`).join(', ')}, u(c1) AS quantile`);
  const { model } = await train({ target: { column: 'quantile', topShare: 0.5 }, features: names }, table);
  expect(model.features).toEqual(names);
  expect(model.top[0].reasons).toContain('c1 (raises)');
});

test("an earlier run's outputs are no features, but the user's own scores are", async () => {
  const added = ['score', 'prediction', 'label', 'reason_1', 'reason_2', 'reason_3'].map(
    (end) => `i % 2 AS old_${end}`,
  );
  const table = customers(60, `u(x) AS credit_score, i % 3 AS segment, i % 2 AS y, ${added.join(', ')}`);
  const { model, warning } = await train({ target: 'y' }, table);
  expect(model.features).toEqual(['credit_score', 'segment']);
  expect(warning('earlier-outputs')).toContain('"old_label"');
});
