import { Kernel } from '../../core/kernel.js';
import type { Random } from '../random.js';
import type { BinnedColumn } from './bins.js';
import { emptyTree, MOST_LEAVES, type Tree } from './tree.js';

// A node's totals over its rows, each in a "lane": their count, their weight, and their weighted sum for each output.
export const COUNT = 0;
export const WEIGHT = 1;
export const SUMS = 2;

export interface TreeShape {
  leaves: number;
  depth?: number | undefined;
  minLeafRows: number;
  /** Added to a leaf's weight, which pulls the value of a light leaf towards zero. */
  l2: number;
}

/** How a forest's trees differ from boosted ones, which try every feature at every split and have one output. */
export interface ForestDraws {
  featuresPerSplit: number;
  random: Random;
  outputs: number;
  /** With several outputs, a row's amount adds to only one: that of its class. */
  outputOf?: Float64Array;
}

/** The exports of wasm/grow/index.ts. */
interface GrowExports {
  createTable(rows: number, outputs: number): void;
  /** `bins` leaves out that of the missing values. Returns where to put each row's. */
  addFeature(bins: number): number;
  signalAddress(): number;
  outputsAddress(): number;
  orderAddress(): number;
  /** For boosting, `featuresPerSplit` is 0. */
  createGrower(leaves: number, depth: number, minLeafRows: number, l2: number, featuresPerSplit: number): void;
  /** Returns the number of nodes. */
  grow(rows: number): number;
  /** The address of each node's `FIELDS`. */
  describeNodes(): number;
}

/** The numbers of a node. The root's parent and a leaf's feature are -1. `bin` is the last that goes left. */
const FIELDS = { parent: 0, start: 1, end: 2, feature: 3, bin: 4, missingLeft: 5, totals: 6 };

/** Grows trees on binned columns, in a kernel. Close it after the last. */
export class TreeGrower {
  /**
   * What the next tree fits: for each row a weight and then an amount. A leaf's value is the sum of its rows' amounts
   * over the sum of their weights.
   */
  readonly signal: Float32Array;
  readonly lanes: number;
  private readonly kernel: Kernel<GrowExports>;
  private readonly edges: number[][];
  private readonly order: Int32Array;
  /** Those of the last tree. */
  private nodes = new Float64Array(0);

  constructor(columns: BinnedColumn[], { leaves, depth, minLeafRows, l2 }: TreeShape, forest?: ForestDraws) {
    const kernel = new Kernel<GrowExports>('grow', { randomBelow: (limit: number) => forest?.random.below(limit) });
    const { exports } = kernel;
    const { outputs = 1, outputOf = [], featuresPerSplit = 0 } = forest ?? {};
    const rows = columns[0].bins.length;
    exports.createTable(rows, outputs);
    for (const { bins, edges } of columns) kernel.view(Uint8Array, exports.addFeature(edges.length), rows).set(bins);
    kernel.view(Int32Array, exports.outputsAddress(), rows).set(outputOf);
    const mostDepth = depth ?? Number.POSITIVE_INFINITY;
    exports.createGrower(Math.min(leaves, MOST_LEAVES), mostDepth, minLeafRows, l2, featuresPerSplit);
    this.kernel = kernel;
    this.lanes = SUMS + outputs;
    this.edges = columns.map(({ edges }) => edges);
    this.signal = kernel.view(Float32Array, exports.signalAddress(), 2 * rows);
    this.order = kernel.view(Int32Array, exports.orderAddress(), rows);
  }

  /** `rows` are in ascending order. `valuesOf` is called once for each leaf, and may ask the methods below about it. */
  grow(rows: Int32Array, output: number, valuesOf: (leaf: number) => number[]): Tree {
    const { kernel } = this;
    this.order.set(rows);
    const count = kernel.exports.grow(rows.length);
    this.nodes = kernel.view(Float64Array, kernel.exports.describeNodes(), count * (FIELDS.totals + this.lanes));

    const tree = emptyTree(output);
    for (let left = 1; left < count; left += 2) {
      const node = this.parentOf(left);
      const feature = this.wholeField(node, FIELDS.feature);
      tree.nodes.push(node);
      tree.features.push(feature);
      tree.thresholds.push(this.edges[feature][this.wholeField(node, FIELDS.bin)]);
      tree.missingLeft.push(this.wholeField(node, FIELDS.missingLeft));
    }
    for (let node = 0; node < count; node++) {
      if (this.wholeField(node, FIELDS.feature) >= 0) continue;
      tree.leafRows.push(this.totalOf(node, COUNT));
      tree.leafValues.push(...valuesOf(node));
    }
    return tree;
  }

  totalOf(node: number, lane: number): number {
    return this.nodes[node * (FIELDS.totals + this.lanes) + FIELDS.totals + lane];
  }

  /** The root is node 0, and has none. */
  parentOf(node: number): number {
    return this.wholeField(node, FIELDS.parent);
  }

  rowsOf(leaf: number): Int32Array {
    return this.order.subarray(this.wholeField(leaf, FIELDS.start), this.wholeField(leaf, FIELDS.end));
  }

  close(): void {
    this.kernel.close();
  }

  private wholeField(node: number, field: number): number {
    return this.nodes[node * (FIELDS.totals + this.lanes) + field] | 0;
  }
}
