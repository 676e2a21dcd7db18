// Scores many rows on many small trees, as boosting grows them, in a kernel. A value becomes a byte: its bin among the
// trees' thresholds. One instruction then tests sixteen rows. A row has a "lane" for each output and for each feature's
// effect, and a leaf adds to all lanes at once. So the work grows with a tree's splits and the model's features, where
// that of walk.ts grows only with a tree's depth.
import { Kernel } from '../../core/kernel.js';
import { sum } from '../../core/sum.js';
import type { Columns } from '../learner.js';
import { nodesOf, type Tree } from './tree.js';

/** The exports of wasm/sift/index.ts, which says what goes at each address. */
interface SiftExports {
  /** Forgets the trees before. */
  start(features: number, lanes: number, trees: number, splits: number, rows: number): void;
  edgesAddress(): number;
  splitsAddress(): number;
  firstsAddress(): number;
  amountsAddress(): number;
  columnAddress(column: number): number;
  sift(rows: number): void;
}

const EDGES = 256;
const LANES_AT_ONCE = 12;
const ROWS_AT_ONCE = 2048;

/** Beyond these, walking is as quick, or a number outgrows its byte. `amounts` are nodes times lanes. */
const MOST = { splits: 64, lanes: 60, features: 128, thresholds: EDGES - 2, amounts: 2 ** 21 };
/** Below these, getting ready takes longer than it saves. */
const FEWEST = { trees: 10, rows: 1000 };

/** It never waits, so one kernel serves all. */
let kernel: Kernel<SiftExports> | undefined;

/** An effect's last bits depend on the method, so for effects the choice must not depend on the size of a partition. */
export function isWorthSifting(trees: number, rows: number, withEffects: boolean): boolean {
  return trees >= FEWEST.trees && (withEffects || rows >= FEWEST.rows);
}

/** As `addTrees`, but does nothing and returns false unless the trees are small enough. */
export function siftRows(
  outputs: Float64Array[],
  trees: Tree[],
  scale: number,
  columns: Columns,
  effects?: Float64Array[],
): boolean {
  if (trees.some(({ nodes }) => nodes.length > MOST.splits)) return false;
  const thresholds = thresholdsOf(trees);
  const features = [...thresholds.keys()];
  const sums = [...outputs, ...(effects ? features.map((feature) => effects[feature]) : [])];
  const mostThresholds = Math.max(...[...thresholds.values()].map(({ length }) => length));
  const lanes = LANES_AT_ONCE * Math.ceil(sums.length / LANES_AT_ONCE);
  const splits = sum(trees.map(({ nodes }) => nodes.length));
  const amountCount = lanes * (2 * splits + trees.length);
  if (features.length > MOST.features || mostThresholds > MOST.thresholds) return false;
  if (lanes > MOST.lanes || amountCount > MOST.amounts) return false;

  kernel ??= new Kernel<SiftExports>('sift');
  const sifter = kernel;
  sifter.exports.start(features.length, lanes, trees.length, splits, ROWS_AT_ONCE);
  loadSplits(sifter, trees, splits, thresholds);
  const amounts = sifter.view(Float64Array, sifter.exports.amountsAddress(), amountCount).fill(0);
  const laneOf = (feature: number): number => outputs.length + features.indexOf(feature);
  writeAmounts(amounts, trees, scale, lanes, effects && laneOf);

  const given = [...features.map((feature) => columns[feature]), ...sums];
  for (let first = 0; first < outputs[0].length; first += ROWS_AT_ONCE) {
    const rows = Math.min(ROWS_AT_ONCE, outputs[0].length - first);
    const inKernel = (column: number): Float64Array =>
      sifter.view(Float64Array, sifter.exports.columnAddress(column), rows);
    for (const [column, values] of given.entries()) inKernel(column).set(values.subarray(first, first + rows));
    sifter.exports.sift(rows);
    for (const [lane, values] of sums.entries()) values.set(inKernel(features.length + lane), first);
  }
  return true;
}

/** By feature that the trees split on, its distinct thresholds in ascending order. */
function thresholdsOf(trees: Tree[]): Map<number, Float64Array> {
  const found = new Map<number, Set<number>>();
  for (const { features, thresholds } of trees) {
    for (const [split, feature] of features.entries()) {
      found.set(feature, (found.get(feature) ?? new Set<number>()).add(thresholds[split]));
    }
  }
  return new Map([...found].map(([feature, own]) => [feature, Float64Array.from(own).sort()]));
}

function loadSplits(
  sifter: Kernel<SiftExports>,
  trees: Tree[],
  count: number,
  thresholds: Map<number, Float64Array>,
): void {
  const { exports } = sifter;
  const [features, edgesByPlace] = [[...thresholds.keys()], [...thresholds.values()]];
  const edges = sifter.view(Float64Array, exports.edgesAddress(), EDGES * features.length);
  edges.fill(Number.POSITIVE_INFINITY);
  for (const [place, own] of edgesByPlace.entries()) edges.set(own, EDGES * place);

  const splits = sifter.view(Uint8Array, exports.splitsAddress(), 4 * count);
  const firsts = sifter.view(Int32Array, exports.firstsAddress(), 2 * (trees.length + 1)).fill(0);
  let before = 0;
  for (const [index, tree] of trees.entries()) {
    for (let split = 0; split < tree.nodes.length; split++, before++) {
      const place = features.indexOf(tree.features[split]);
      splits[4 * before] = tree.nodes[split];
      splits[4 * before + 1] = 2 * place + (tree.missingLeft[split] ? 0 : 1);
      splits[4 * before + 2] = edgesByPlace[place].indexOf(tree.thresholds[split]);
      splits[4 * before + 3] = 2 * split + 1;
    }
    firsts[2 * index + 2] = before;
    firsts[2 * index + 3] = 2 * before + index + 1;
  }
}

/** For each node its values and, if features have lanes, the effects of the splits on the way to it. */
function writeAmounts(
  amounts: Float64Array,
  trees: Tree[],
  scale: number,
  lanes: number,
  laneOf?: (feature: number) => number,
): void {
  let root = 0;
  for (const tree of trees) {
    const { means } = nodesOf(tree);
    const [expected] = means;
    for (let child = 1; laneOf && child < expected.length; child++) {
      const split = (child - 1) >> 1;
      const [from, to] = [root + lanes * tree.nodes[split], root + lanes * child];
      for (let lane = 0; lane < lanes; lane++) amounts[to + lane] = amounts[from + lane];
      amounts[to + laneOf(tree.features[split])] += scale * (expected[child] - expected[tree.nodes[split]]);
    }
    for (const [at, values] of means.entries()) {
      for (let node = 0; node < values.length; node++)
        amounts[root + lanes * node + tree.output + at] = scale * values[node];
    }
    root += lanes * expected.length;
  }
}
