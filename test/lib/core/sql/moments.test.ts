import fc from 'fast-check';
import { expect, it } from 'vitest';
import { momentsOf, powerSums, powerSumsSql } from '../../../../lib/core/sql/moments.js';
import { literal } from '../../../../lib/core/sql/quote.js';
import { testRun } from '../../../support/run.js';

async function summing() {
  const db = await testRun().openDatabase();
  return (values: number[], times = 1) =>
    db.rows(
      powerSumsSql(`(SELECT 0 AS position, unnest(${literal([...values, null])}::DOUBLE[]) AS value)`, literal(times)),
    );
}

it.each([
  { values: [], expected: { count: 0, mean: 0 } },
  { values: [0.1], expected: { count: 1, mean: 0.1 } },
  { values: [0.1, 0.1, 0.1], expected: { mean: 0.1, stddev: 0, variance: 0 } },
  { values: [-255, 0, 255], expected: { min: -255, max: 255, mean: 0, stddev: 255 } },
  { values: [1e15 + 1, 1e15 + 2, 1e15 + 3], expected: { mean: 1e15 + 2, variance: 1 } },
  { values: [1e30, 3, -1e30], expected: { mean: 1 } },
  { values: [-(2 ** 1000), 0, 2 ** 1000], expected: { stddev: 2 ** 1000, variance: undefined } },
  { values: [5e-324, 1e-323, 1.5e-323], expected: { mean: 1e-323, stddev: 5e-324 } },
])('gives the exact moments of $values', async ({ values, expected }) => {
  expect(momentsOf(await (await summing())(values))).toMatchObject(expected);
});

it('gives the same bits however the values are ordered, split or counted', async () => {
  const sums = await summing();
  const numbers = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0));
  const property = fc.asyncProperty(numbers, numbers, async (a, b) => {
    const inParts = [...(await sums(b, 2)), ...(await sums(a.toReversed()))];
    expect(momentsOf(inParts)).toEqual(momentsOf(await sums([...b, ...a, ...b])));
    const times = Float64Array.from([...a.map(() => 1), ...b.map(() => 2)]);
    expect(momentsOf(powerSums(Float64Array.from([...a, ...b]), times))).toEqual(momentsOf(inParts));
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});
