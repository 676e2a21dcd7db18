import { Histograms } from './histograms';
import { NO_FEATURE, Node } from './node';
import { SplitChooser } from './split';
import { MOST_BINS, Table } from './table';

/** Grows trees on binned columns, always taking next the split that gains most. */
export class Grower {
  /** The first `count` are the tree. Its split `i` has made nodes `2i + 1` (left) and `2i + 2`. */
  readonly nodes: Node[] = [];
  count: i32 = 0;
  /** The leaves that can be split, by rising gain. */
  private readonly queue: Node[] = [];
  private readonly spareRows: StaticArray<i32>;
  /** For the split being made: 1 for each bin that goes left. */
  private readonly goesLeft: StaticArray<u8> = new StaticArray<u8>(MOST_BINS);

  constructor(
    private readonly table: Table,
    private readonly histograms: Histograms,
    private readonly chooser: SplitChooser,
    private readonly mostLeaves: i32,
    private readonly mostDepth: f64,
  ) {
    this.spareRows = new StaticArray<i32>(table.rows);
  }

  /** On the first `rows` of the table's `order`. */
  grow(rows: i32): void {
    this.count = 0;
    this.queue.length = 0;
    const root = this.addNode(-1, 0, 0, rows);
    root.totals.fill(0);
    this.histograms.start(root);
    this.offer(root);

    while (this.queue.length > 0) {
      const node = this.queue.pop();
      node.isDivided = true;
      const middle = this.partition(node);
      const left = this.addNode(node.id, node.depth + 1, node.start, middle);
      const right = this.addNode(node.id, node.depth + 1, middle, node.end);
      for (let lane = 0; lane < this.table.lanes; lane++) {
        left.totals[lane] = node.left[lane];
        right.totals[lane] = node.totals[lane] - node.left[lane];
      }
      if ((this.count + 1) / 2 >= this.mostLeaves) break;
      if (this.canSplit(left) || this.canSplit(right)) this.histograms.divide(node, left, right);
      this.offer(left);
      this.offer(right);
    }
  }

  private addNode(parent: i32, depth: i32, start: i32, end: i32): Node {
    if (this.count === this.nodes.length) this.nodes.push(new Node(this.count, this.table.lanes));
    const node = this.nodes[this.count++];
    node.parent = parent;
    node.depth = depth;
    node.start = start;
    node.end = end;
    node.isDivided = false;
    return node;
  }

  private canSplit(node: Node): bool {
    return node.depth < this.mostDepth && node.rows >= 2 * this.chooser.minLeafRows;
  }

  /** Finds the node's best split, and if it has one, gives it its place in the queue. */
  private offer(node: Node): void {
    if (!this.canSplit(node)) return;
    this.chooser.start(node);
    this.histograms.search(node, this.chooser);
    if (node.feature === NO_FEATURE) return;
    const queue = this.queue;
    let low = 0;
    for (let high = queue.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (queue[middle].gain < node.gain) low = middle + 1;
      else high = middle;
    }
    queue.push(node);
    queue.copyWithin(low + 1, low);
    queue[low] = node;
  }

  /** Puts the rows that go left first, keeping the order on each side. Returns where the others start. */
  private partition(node: Node): i32 {
    const order = this.table.order;
    const spareRows = this.spareRows;
    const feature = this.table.features[node.feature];
    const bins = feature.bins;
    const goesLeft = this.goesLeft.fill(1).fill(0, node.bin + 1);
    goesLeft[feature.missingBin] = u8(node.missingLeft);
    let left = node.start;
    // Branchless: each row is written to both sides, and only the side that it belongs to advances.
    for (let at = left, end = node.end; at < end; at++) {
      const row = order[at];
      order[left] = row;
      spareRows[at - left] = row;
      left += goesLeft[bins[row]];
    }
    memory.copy(changetype<usize>(order) + 4 * left, changetype<usize>(spareRows), 4 * (node.end - left));
    return left;
  }
}
