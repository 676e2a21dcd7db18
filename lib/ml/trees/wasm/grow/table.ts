// A histogram has a cell for each bin of a feature. A cell holds totals over the rows in that bin, each in a "lane":
// their count, their weight, and their weighted sum for each output. A node's own totals are laid out as one cell.
export const COUNT = 0;
export const WEIGHT = 1;
export const SUMS = 2;

/** A bin is a byte. */
export const MOST_BINS = 256;

export class Feature {
  constructor(
    /** The bin of each row. */
    readonly bins: StaticArray<u8>,
    /** The bin of the missing values, which follows the others and so is also their number. */
    readonly missingBin: i32,
  ) {}
}

/** What trees are grown on. */
export class Table {
  readonly features: Feature[] = [];
  /**
   * For each row a weight and then an amount. A leaf's value is the sum of its rows' amounts over the sum of their
   * weights. Reading them from memory is much of the work, so they are interleaved 32-bit floats.
   */
  readonly signal: StaticArray<f32>;
  /** With several outputs, a row's amount adds to only one: that of its class. */
  readonly outputOf: StaticArray<i32>;
  /** The rows of the tree that is being grown. Those of a node lie together, in ascending order. */
  readonly order: StaticArray<i32>;

  constructor(
    readonly rows: i32,
    readonly lanes: i32,
  ) {
    this.signal = new StaticArray<f32>(2 * rows);
    this.outputOf = new StaticArray<i32>(rows);
    this.order = new StaticArray<i32>(rows);
  }
}

/** A row's weight and amount, as a vector that one instruction adds to two lanes. */
export function signalOf(signal: StaticArray<f32>, row: i32): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(changetype<usize>(signal) + 8 * row));
}

export function addPair(address: usize, pair: v128): void {
  v128.store(address, f64x2.add(v128.load(address), pair));
}
