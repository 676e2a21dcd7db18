import { expect, it } from 'vitest';
import { Random } from '../../../../lib/ml/random.js';
import { type Ensemble, ensembleScoring } from '../../../../lib/ml/trees/ensemble.js';
import { siftRows } from '../../../../lib/ml/trees/sift.js';
import { emptyTree, nodesOf } from '../../../../lib/ml/trees/tree.js';

const VALUES = [-Number.MAX_VALUE, -1, 0, 0.5, 2, Number.MAX_VALUE];
const { predict, explain } = ensembleScoring((sums) => sums);

function randomTree(random: Random, features: number, output: number, width: number) {
  const tree = emptyTree(output);
  const leaves = [0];
  for (let split = 0, splits = random.below(40); split < splits; split++) {
    tree.nodes.push(...leaves.splice(random.below(leaves.length), 1));
    tree.features.push(random.below(features));
    tree.thresholds.push(VALUES[random.below(VALUES.length)]);
    tree.missingLeft.push(random.below(2));
    leaves.push(2 * split + 1, 2 * split + 2);
  }
  tree.leafRows = leaves.map(() => 1 + random.below(9));
  tree.leafValues = Array.from({ length: leaves.length * width }, () => random.normal());
  return tree;
}

/** One row, one node at a time. */
function follow({ base, scale, trees }: Ensemble, row: number[], explained: number) {
  const [outputs, effects] = [[...base], row.map(() => 0)];
  for (const tree of trees) {
    const { splits, means } = nodesOf(tree);
    const expected = means[explained - tree.output];
    let node = 0;
    for (let split = splits[0]; split >= 0; split = splits[node]) {
      const feature = tree.features[split];
      const goesLeft = Number.isNaN(row[feature]) ? tree.missingLeft[split] : row[feature] <= tree.thresholds[split];
      const child = 2 * split + (goesLeft ? 1 : 2);
      if (expected) effects[feature] += scale * (expected[child] - expected[node]);
      node = child;
    }
    for (const [at, values] of means.entries()) outputs[tree.output + at] += scale * values[node];
  }
  return { outputs, effects };
}

// The cases share the walk's arrays, so each also meets what those before it left there.
it.each([
  { rows: 1030, features: 5, trees: 4, outputs: 1, width: 1 },
  { rows: 7, features: 2, trees: 4, outputs: 1, width: 1 },
  { rows: 3, features: 2, trees: 0, outputs: 1, width: 1 },
  { rows: 450, features: 200, trees: 20, outputs: 1, width: 1 },
  { rows: 50, features: 3, trees: 6, outputs: 3, width: 1 },
  { rows: 50, features: 4, trees: 3, outputs: 3, width: 3 },
])('rows get to the last bit what they would get alone: %j', ({ rows, features, trees, outputs, width }) => {
  const random = new Random(rows, features);
  const model = {
    classes: outputs > 1 ? outputs : 0,
    features,
    base: Array.from({ length: outputs }, () => random.normal()),
    scale: 0.3,
    trees: Array.from({ length: trees }, (_, at) => randomTree(random, features, (at * width) % outputs, width)),
  };
  const draw = (choose: () => number) => Float64Array.from({ length: rows }, choose);
  const columns = Array.from({ length: features }, () => draw(() => VALUES[random.below(7)] ?? Number.NaN));
  const classes = draw(() => random.below(outputs));
  const explained = explain(model, columns, () => classes);
  const rowOf = (lists: Float64Array[], row: number) => lists.map((list) => list[row]);
  expect(predict(model, columns)).toEqual(explained.outputs);
  for (const [row, label] of classes.entries()) {
    const actual = { outputs: rowOf(explained.outputs, row), effects: rowOf(explained.effects, row) };
    expect(actual).toEqual(follow(model, rowOf(columns, row), label));
  }
});

function boosted(random: Random, features: number, outputs: number, values = VALUES) {
  const trees = Array.from({ length: 19 }, (_, at) => randomTree(random, features, at % outputs, 1));
  for (const tree of trees) tree.thresholds = tree.thresholds.map(() => random.pick(values));
  return { classes: outputs > 1 ? outputs : 0, features, base: Array(outputs).fill(0), scale: 0.3, trees };
}

it.each([
  { rows: 2200, features: 5, outputs: 1, values: VALUES },
  { rows: 130, features: 40, outputs: 1, values: VALUES },
  { rows: 300, features: 1, outputs: 1, values: Array.from({ length: 254 }, (_, at) => at) },
  { rows: 1, features: 3, outputs: 14, values: VALUES },
])('sifting gives the outputs of walking to the last bit, and its effects: case %#', (given) => {
  const { rows, features, outputs, values } = given;
  const random = new Random(rows, features);
  const model = boosted(random, features, outputs, values);
  const zeros = (count: number) => Array.from({ length: count }, () => new Float64Array(rows));
  const columns = zeros(features).map((column) => column.map(() => random.pick([...values, Number.NaN, 1e9])));
  const [sums, effects] = [zeros(outputs), outputs === 1 ? zeros(features) : undefined];
  expect(siftRows(sums, model.trees, model.scale, columns, effects)).toBe(true);
  for (let row = 0; row < rows; row++) {
    const rowOf = (lists: Float64Array[]) => lists.map((list) => list[row]);
    const expected = follow(model, rowOf(columns), 0);
    expect(rowOf(sums)).toEqual(expected.outputs);
    for (const [at, effect] of rowOf(effects ?? []).entries()) expect(effect).toBeCloseTo(expected.effects[at], 13);
  }
});

it('leaves to the walk a feature with more thresholds than a byte has bins', () => {
  const thresholds = Array.from({ length: 5000 }, (_, at) => at);
  const { trees } = boosted(new Random(1), 1, 1, thresholds);
  const sums = new Float64Array(1);
  expect([siftRows([sums], trees, 1, [Float64Array.of(7)]), sums[0]]).toEqual([false, 0]);
});

it("a row's effects are the same to the last bit among few rows and among many", () => {
  const random = new Random(5);
  const model = boosted(random, 4, 1);
  const columns = Array.from({ length: 4 }, () => Float64Array.from({ length: 1500 }, () => random.pick(VALUES)));
  const firstRows = (lists: Float64Array[]) => lists.map((list) => list.slice(0, 20));
  const effectsOf = (given: Float64Array[]) => explain(model, given, ([output]) => output).effects;
  expect(effectsOf(firstRows(columns))).toEqual(firstRows(effectsOf(columns)));
});
