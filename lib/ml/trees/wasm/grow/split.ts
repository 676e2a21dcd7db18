import { NO_FEATURE, Node } from './node';
import { COUNT, MOST_BINS, SUMS, WEIGHT } from './table';

/** A weight or gain below this share of its node's is only rounding error. */
const ROUNDING = 1e-11;

/** Gives a node its best split among the histograms that it is shown. */
export class SplitChooser {
  private node: Node = new Node(0, 0);
  private unsplitScore: f64 = 0;
  /** The score to beat. */
  private score: f64 = 0;
  /** The totals on the left so far of the second and later outputs, if any. */
  private readonly others: StaticArray<f64>;
  /** The bins of the current histogram that have any rows, apart from that of the missing values. */
  private readonly filled: StaticArray<i32> = new StaticArray<i32>(MOST_BINS);
  private filledCount: i32 = 0;

  /** `l2` is added to a leaf's weight, which pulls the value of a light leaf towards zero. */
  constructor(
    private readonly lanes: i32,
    readonly minLeafRows: f64,
    private readonly l2: f64,
  ) {
    this.others = new StaticArray<f64>(lanes);
  }

  start(node: Node): void {
    const totals = node.totals;
    let squares: f64 = 0;
    for (let lane = SUMS; lane < this.lanes; lane++) squares += totals[lane] * totals[lane];
    this.unsplitScore = squares / (totals[WEIGHT] + this.l2);
    this.score = this.unsplitScore * (1 + ROUNDING);
    this.node = node;
    node.feature = NO_FEATURE;
  }

  /** Tries every threshold of a histogram. False if none leaves enough rows on both sides. */
  consider(feature: i32, cells: StaticArray<f64>, missingBin: i32): bool {
    // In a small node most bins are empty, and a branch on each would be mispredicted.
    const filled = this.filled;
    let count = 0;
    for (let bin = 0, cell = 0, lanes = this.lanes; bin < missingBin; bin++, cell += lanes) {
      filled[count] = bin;
      count += i32(cells[cell + COUNT] > 0);
    }
    this.filledCount = count;
    const possible = this.scan(feature, cells, missingBin, false);
    const hasMissing = cells[missingBin * this.lanes + COUNT] > 0;
    return (hasMissing && this.scan(feature, cells, missingBin, true)) || possible;
  }

  private scan(feature: i32, cells: StaticArray<f64>, missingBin: i32, missingLeft: bool): bool {
    const totals = this.node.totals;
    const others = this.others;
    const filled = this.filled;
    const lanes = this.lanes;
    const l2 = this.l2;
    const leastCount = this.minLeafRows;
    const mostCount = totals[COUNT] - leastCount;
    const allWeight = totals[WEIGHT];
    const allSum = totals[SUMS];
    const leastWeight = allWeight * ROUNDING;
    // The totals on the left so far.
    const missing = missingBin * lanes;
    let count = missingLeft ? cells[missing + COUNT] : 0;
    let weight = missingLeft ? cells[missing + WEIGHT] : 0;
    let sum = missingLeft ? cells[missing + SUMS] : 0;
    for (let lane = SUMS + 1; lane < lanes; lane++) others[lane] = missingLeft ? cells[missing + lane] : 0;

    let bestScore = this.score;
    let best = -1;
    let possible = false;
    for (let at = 0, end = this.filledCount; at < end; at++) {
      const cell = filled[at] * lanes;
      count += cells[cell + COUNT];
      if (count > mostCount) break;
      weight += cells[cell + WEIGHT];
      sum += cells[cell + SUMS];
      let leftSquares = sum * sum;
      let rightSquares = (allSum - sum) * (allSum - sum);
      for (let lane = SUMS + 1; lane < lanes; lane++) {
        const left = others[lane] + cells[cell + lane];
        others[lane] = left;
        leftSquares += left * left;
        rightSquares += (totals[lane] - left) * (totals[lane] - left);
      }
      if (count < leastCount || weight <= leastWeight || allWeight - weight <= leastWeight) continue;
      possible = true;
      const score = leftSquares / (weight + l2) + rightSquares / (allWeight - weight + l2);
      if (score > bestScore) {
        bestScore = score;
        best = at;
      }
    }
    this.score = bestScore;
    if (best >= 0) this.keep(feature, cells, missingBin, best, missingLeft);
    return possible;
  }

  /** `last` is the place in `filled` of the last bin that goes left. */
  private keep(feature: i32, cells: StaticArray<f64>, missingBin: i32, last: i32, missingLeft: bool): void {
    const node = this.node;
    const filled = this.filled;
    const lanes = this.lanes;
    const missing = missingBin * lanes;
    for (let lane = 0; lane < lanes; lane++) {
      let total = missingLeft ? cells[missing + lane] : 0;
      for (let at = 0; at <= last; at++) total += cells[filled[at] * lanes + lane];
      node.left[lane] = total;
    }
    node.feature = feature;
    // The middle of any empty bins between the two sides, or the last bin if only missing values go right.
    node.bin = last + 1 < this.filledCount ? (filled[last] + filled[last + 1] - 1) >> 1 : missingBin - 1;
    // A missing value that training never met here follows the majority.
    node.missingLeft = cells[missing + COUNT] > 0 ? missingLeft : 2 * node.left[COUNT] > node.totals[COUNT];
    node.gain = this.score - this.unsplitScore;
  }
}
