export const NO_FEATURE = -1;

/** A node of the tree that is being grown. The next tree uses the same objects. */
export class Node {
  parent: i32 = 0;
  depth: i32 = 0;
  /** Its rows' places in the table's `order`. */
  start: i32 = 0;
  end: i32 = 0;
  readonly totals: StaticArray<f64>;

  /** Its best split so far. `bin` is the last that goes left, and `left` has the totals of those rows. */
  feature: i32 = NO_FEATURE;
  bin: i32 = 0;
  missingLeft: bool = false;
  readonly left: StaticArray<f64>;
  /** How much the weighted squared error falls. On indicators of classes, that is the fall in Gini impurity. */
  gain: f64 = 0;
  isDivided: bool = false;

  constructor(
    readonly id: i32,
    lanes: i32,
  ) {
    this.totals = new StaticArray<f64>(lanes);
    this.left = new StaticArray<f64>(lanes);
  }

  get rows(): i32 {
    return this.end - this.start;
  }
}
