import { Histograms } from './histograms';
import { Node } from './node';
import { SplitChooser } from './split';
import { addPair, COUNT, MOST_BINS, SUMS, signalOf, Table, WEIGHT } from './table';

// Most of boosting's time is spent in this file. It builds histograms from a block of rows, four features at a time:
// their bins fit in one 32-bit word, and their histograms in the processor's L1 cache.
const BLOCK_ROWS = 4096;
const LANES = 3;
/** The bytes of two doubles, and of such a pair for each bin of a feature. */
const PAIR = 16;
const PAIRS_OF_FEATURE = PAIR * MOST_BINS;

/** The weight and amount of each row of the block. */
const signals = heap.alloc(PAIR * BLOCK_ROWS);
/** For each bin of a group's features, a tally (see `countBlock`) and the sum of the amounts. All zero between uses. */
const pairs = changetype<usize>(new StaticArray<u8>(4 * PAIRS_OF_FEATURE));

/**
 * For boosting: histograms of every feature at every node, with one output. Only the smaller child of a split is
 * counted; the larger child's histogram is the parent's minus the smaller one's.
 */
export class FullHistograms implements Histograms {
  /** For each group of four features, a word for each row. */
  private readonly groups: StaticArray<u32>[] = [];
  /** Where each feature's histogram starts among a node's cells, and after the last their length. */
  private readonly starts: i32[] = [0];
  /** The cells of the leaves, and after them spare ones. A larger child takes over its parent's. */
  private readonly cells: StaticArray<f64>[] = [];
  private used: i32 = 0;
  /** By node, its place in `cells`. */
  private readonly places: i32[] = [];

  constructor(private readonly table: Table) {
    for (let feature = 0; feature < table.features.length; feature++) {
      if (feature % 4 === 0) this.groups.push(new StaticArray<u32>(table.rows));
      const words = this.groups[feature / 4];
      const bins = table.features[feature].bins;
      for (let row = 0; row < bins.length; row++) words[row] |= u32(bins[row]) << (8 * (feature % 4));
      this.starts.push(this.starts[feature] + LANES * (table.features[feature].missingBin + 1));
    }
  }

  start(root: Node): void {
    this.used = 0;
    this.places.length = 0;
    this.places.push(0);
    const cells = this.count(root);
    for (let at = 0; at < this.starts[1]; at++) root.totals[at % LANES] += cells[at];
  }

  divide(parent: Node, left: Node, right: Node): void {
    const smaller = left.rows < right.rows ? left : right;
    this.places.length = right.id + 1;
    this.places[left.id] = this.places[parent.id];
    this.places[right.id] = this.places[parent.id];
    const rest = this.cells[this.places[parent.id]];
    const counted = this.count(smaller);
    for (let at = 0, end = rest.length; at < end; at++) rest[at] -= counted[at];
  }

  search(node: Node, chooser: SplitChooser): void {
    const cells = changetype<usize>(this.cells[this.places[node.id]]);
    for (let feature = 0; feature < this.table.features.length; feature++) {
      const own = changetype<StaticArray<f64>>(cells + 8 * this.starts[feature]);
      chooser.consider(feature, own, this.table.features[feature].missingBin);
    }
  }

  private count(node: Node): StaticArray<f64> {
    if (this.used === this.cells.length) this.cells.push(new StaticArray<f64>(this.starts[this.starts.length - 1]));
    this.places[node.id] = this.used;
    const cells = this.cells[this.used++];
    memory.fill(changetype<usize>(cells), 0, 8 * cells.length);
    for (let start = node.start; start < node.end; start += BLOCK_ROWS) {
      this.countBlock(cells, start, min(node.end, start + BLOCK_ROWS));
    }
    return cells;
  }

  private countBlock(cells: StaticArray<f64>, start: i32, end: i32): void {
    // A tally packs a count and a weight into one number: each row adds its weight plus `unit`, which exceeds all the
    // weights together. Dividing by `unit` gives the count, with the weight as remainder. A row is then one addition.
    const total = gatherSignals(this.table, start, end);
    const unit = total > 0 ? 2 ** ceil(Math.log2(2 * total)) : 1;
    for (let group = 0; group < this.groups.length; group++) {
      tally(this.groups[group], this.table.order, start, end, unit);
      for (let place = 0; place < 4; place++) this.moveTallies(cells, 4 * group + place, unit);
    }
  }

  private moveTallies(cells: StaticArray<f64>, feature: i32, unit: f64): void {
    let pair = pairs + PAIRS_OF_FEATURE * (feature % 4);
    if (feature >= this.table.features.length) {
      v128.store(pair, f64x2.splat(0));
      return;
    }
    const perUnit = 1 / unit;
    for (let cell = this.starts[feature], end = this.starts[feature + 1]; cell < end; cell += LANES, pair += PAIR) {
      const count = trunc(load<f64>(pair) * perUnit);
      cells[cell + COUNT] += count;
      cells[cell + WEIGHT] += load<f64>(pair) - count * unit;
      cells[cell + SUMS] += load<f64>(pair, 8);
      v128.store(pair, f64x2.splat(0));
    }
  }
}

/** Returns the total weight. */
function gatherSignals(table: Table, start: i32, end: i32): f64 {
  const order = table.order;
  const signal = table.signal;
  let total = f64x2.splat(0);
  for (let at = start, to = signals; at < end; at++, to += PAIR) {
    const pair = signalOf(signal, order[at]);
    v128.store(to, pair);
    total = f64x2.add(total, pair);
  }
  return f64x2.extract_lane(total, 0);
}

function tally(words: StaticArray<u32>, order: StaticArray<i32>, start: i32, end: i32, unit: f64): void {
  const first = pairs;
  const onWeight = f64x2(unit, 0);
  for (let at = start, from = signals; at < end; at++, from += PAIR) {
    // Each byte of the word is a bin.
    const word = words[order[at]];
    const pair = f64x2.add(v128.load(from), onWeight);
    addPair(first + PAIR * (word & 0xff), pair);
    addPair(first + PAIR * ((word >> 8) & 0xff) + PAIRS_OF_FEATURE, pair);
    addPair(first + PAIR * ((word >> 16) & 0xff) + 2 * PAIRS_OF_FEATURE, pair);
    addPair(first + PAIR * (word >> 24) + 3 * PAIRS_OF_FEATURE, pair);
  }
}
