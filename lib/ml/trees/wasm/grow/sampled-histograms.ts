import { Histograms } from './histograms';
import { randomBelow } from './host';
import { Node } from './node';
import { SplitChooser } from './split';
import { addPair, COUNT, Feature, MOST_BINS, SUMS, signalOf, Table, WEIGHT } from './table';

/** For a forest: each node builds its histograms anew, for a few features drawn at random. */
export class SampledHistograms implements Histograms {
  private readonly cells: StaticArray<f64>;
  /** The features that vary. Each node draws from them by a partial Fisher-Yates shuffle. */
  private readonly varying: i32[] = [];

  constructor(
    private readonly table: Table,
    private readonly featuresPerSplit: i32,
  ) {
    this.cells = new StaticArray<f64>(MOST_BINS * table.lanes);
    for (let feature = 0; feature < table.features.length; feature++) {
      if (varies(table.features[feature].bins)) this.varying.push(feature);
    }
  }

  start(root: Node): void {
    const table = this.table;
    root.totals[COUNT] = root.rows;
    for (let at = 0; at < root.end; at++) {
      const row = table.order[at];
      root.totals[WEIGHT] += table.signal[2 * row];
      root.totals[SUMS + table.outputOf[row]] += table.signal[2 * row + 1];
    }
  }

  divide(_parent: Node, _left: Node, _right: Node): void {}

  search(node: Node, chooser: SplitChooser): void {
    const varying = this.varying;
    // A feature that cannot split this node does not use up a draw.
    for (let drawn = 0, tried = 0; drawn < varying.length && tried < this.featuresPerSplit; drawn++) {
      const other = this.featuresPerSplit < varying.length ? drawn + randomBelow(varying.length - drawn) : drawn;
      const chosen = varying[other];
      varying[other] = varying[drawn];
      varying[drawn] = chosen;
      const feature = this.table.features[chosen];
      this.count(node, feature);
      if (chooser.consider(chosen, this.cells, feature.missingBin)) tried++;
    }
  }

  private count(node: Node, feature: Feature): void {
    const cells = this.cells;
    const bins = feature.bins;
    const lanes = this.table.lanes;
    const order = this.table.order;
    const signal = this.table.signal;
    const outputOf = this.table.outputOf;
    memory.fill(changetype<usize>(cells), 0, 8 * lanes * (feature.missingBin + 1));
    for (let at = node.start, end = node.end; at < end; at++) {
      const row = order[at];
      const cell = i32(bins[row]) * lanes;
      cells[cell + COUNT] += 1;
      if (lanes === SUMS + 1) addPair(changetype<usize>(cells) + 8 * (cell + WEIGHT), signalOf(signal, row));
      else {
        cells[cell + WEIGHT] += signal[2 * row];
        cells[cell + SUMS + outputOf[row]] += signal[2 * row + 1];
      }
    }
  }
}

function varies(bins: StaticArray<u8>): bool {
  for (let row = 1; row < bins.length; row++) if (bins[row] !== bins[0]) return true;
  return false;
}
