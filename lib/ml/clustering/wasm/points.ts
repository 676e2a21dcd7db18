/** Points and centres, each one after another, with every point's assignment. The numbers are addresses. */
export class Space {
  readonly values: usize;
  readonly centres: usize;
  readonly weights: StaticArray<f64>;
  /** Per point: its nearest centre, and the squared distances to that one and to the runner-up. */
  readonly labels: StaticArray<i32>;
  readonly nearest: StaticArray<f64>;
  readonly second: StaticArray<f64>;

  constructor(
    readonly count: i32,
    readonly dimensions: i32,
    readonly k: i32,
  ) {
    this.values = heap.alloc(8 * count * dimensions);
    this.centres = heap.alloc(8 * k * dimensions);
    this.weights = new StaticArray<f64>(count);
    this.labels = new StaticArray<i32>(count);
    this.nearest = new StaticArray<f64>(count);
    this.second = new StaticArray<f64>(count);
  }

  point(row: i32): usize {
    return this.values + 8 * row * this.dimensions;
  }

  centre(cluster: i32): usize {
    return this.centres + 8 * cluster * this.dimensions;
  }

  /** A tie goes to the first centre. */
  assign(row: i32): void {
    const point = this.point(row);
    let label = 0;
    let nearest = Infinity;
    let second = Infinity;
    for (let cluster = 0; cluster < this.k; cluster++) {
      const distance = squaredDistance(point, this.centre(cluster), this.dimensions);
      if (distance < nearest) {
        second = nearest;
        nearest = distance;
        label = cluster;
      } else if (distance < second) second = distance;
    }
    this.labels[row] = label;
    this.nearest[row] = nearest;
    this.second[row] = second;
  }
}

/** To the last bit what ../points.ts gives. */
export function squaredDistance(a: usize, b: usize, dimensions: i32): f64 {
  let sum: f64 = 0;
  let at = 0;
  for (; at + 24 < 8 * dimensions; at += 32) {
    const low = squares(v128.load(a + at), v128.load(b + at));
    const high = squares(v128.load(a + at, 16), v128.load(b + at, 16));
    const ofLow = f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
    sum += ofLow + f64x2.extract_lane(high, 0) + f64x2.extract_lane(high, 1);
  }
  for (; at < 8 * dimensions; at += 8) {
    const difference = load<f64>(a + at) - load<f64>(b + at);
    sum += difference * difference;
  }
  return sum;
}

function squares(a: v128, b: v128): v128 {
  const differences = f64x2.sub(a, b);
  return f64x2.mul(differences, differences);
}
