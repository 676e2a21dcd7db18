import { Space, squaredDistance } from './points';

// Converged once at most this share of the points changes cluster: 1 in 20,000 no longer moves the inertia.
const CONVERGED_SHARE = 5e-5;

/**
 * Lloyd's iterations. Hamerly's bounds let most points be skipped without measuring a distance: `upper` is at least a
 * point's distance to its own centre, and `lower` at most its distance to any other.
 */
export class Lloyd {
  private readonly upper: StaticArray<f64>;
  private readonly lower: StaticArray<f64>;
  /** Per cluster: the weighted sum of its points, and their total weight. */
  private readonly sums: StaticArray<f64>;
  private readonly masses: StaticArray<f64>;
  /** Per cluster: how far its centre has just moved, and the farthest that any other has. */
  private readonly shifts: StaticArray<f64>;
  private readonly othersShifts: StaticArray<f64>;

  constructor(private readonly space: Space) {
    this.upper = new StaticArray<f64>(space.count);
    this.lower = new StaticArray<f64>(space.count);
    this.sums = new StaticArray<f64>(space.k * space.dimensions);
    this.masses = new StaticArray<f64>(space.k);
    this.shifts = new StaticArray<f64>(space.k);
    this.othersShifts = new StaticArray<f64>(space.k);
  }

  /** Moves the space's centres, and leaves each point's label and its distance from that centre. */
  iterate(mostSteps: i32): void {
    const space = this.space;
    for (let row = 0; row < space.count; row++) {
      this.assign(row);
      this.add(row, space.labels[row], space.weights[row]);
    }
    for (let step = 0; step < mostSteps; step++) {
      this.moveCentres();
      if (this.movePoints() <= CONVERGED_SHARE * space.count) break;
    }
    for (let row = 0; row < space.count; row++) space.nearest[row] = this.toOwnCentre(row);
  }

  /** Moves each centre to the mean of its points. */
  private moveCentres(): void {
    const space = this.space;
    for (let cluster = 0; cluster < space.k; cluster++) {
      let shift: f64 = 0;
      // A point weighs at least 1, so a smaller mass is the rounding error left in a cluster that has lost every point.
      for (let axis = 0; axis < space.dimensions && this.masses[cluster] > 0.5; axis++) {
        const mean = this.sums[cluster * space.dimensions + axis] / this.masses[cluster];
        const at = space.centre(cluster) + 8 * axis;
        shift += (mean - load<f64>(at)) * (mean - load<f64>(at));
        store<f64>(at, mean);
      }
      this.shifts[cluster] = sqrt(shift);
    }
    for (let own = 0; own < space.k; own++) {
      let most: f64 = 0;
      for (let other = 0; other < space.k; other++) if (other !== own) most = max(most, this.shifts[other]);
      this.othersShifts[own] = most;
    }
  }

  /** Returns how many have changed cluster. */
  private movePoints(): i32 {
    const space = this.space;
    const upper = this.upper;
    const lower = this.lower;
    let changed = 0;
    for (let row = 0; row < space.count; row++) {
      const label = space.labels[row];
      upper[row] += this.shifts[label];
      lower[row] -= this.othersShifts[label];
      if (upper[row] < lower[row]) continue;
      upper[row] = sqrt(this.toOwnCentre(row));
      if (upper[row] < lower[row]) continue;
      this.assign(row);
      if (space.labels[row] === label) continue;
      this.add(row, label, -space.weights[row]);
      this.add(row, space.labels[row], space.weights[row]);
      changed++;
    }
    return changed;
  }

  private assign(row: i32): void {
    this.space.assign(row);
    this.upper[row] = sqrt(this.space.nearest[row]);
    this.lower[row] = sqrt(this.space.second[row]);
  }

  private toOwnCentre(row: i32): f64 {
    const space = this.space;
    return squaredDistance(space.point(row), space.centre(space.labels[row]), space.dimensions);
  }

  private add(row: i32, cluster: i32, weight: f64): void {
    const dimensions = this.space.dimensions;
    const point = this.space.point(row);
    this.masses[cluster] += weight;
    for (let axis = 0; axis < dimensions; axis++) {
      this.sums[cluster * dimensions + axis] += weight * load<f64>(point + 8 * axis);
    }
  }
}
