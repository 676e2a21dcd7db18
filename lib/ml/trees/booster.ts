import type { Examples } from '../learner.js';
import { rowWeights, scaleToOne, targetColumns, weightedMean } from '../outputs.js';
import type { Random } from '../random.js';
import { binColumns } from './bins.js';
import { shorten } from './decimals.js';

import { SUMS, TreeGrower, type TreeShape, WEIGHT } from './grow.js';

import type { Tree } from './tree.js';

/** A Newton step in log-odds overshoots where a class is rare or nearly certain, so it is cut off here. */
const LARGEST_STEP = 4;
/** Keeps log-odds and steps finite where a class has no examples. */
const LEAST_SHARE = 1e-9;

/** A model that is being boosted on some of the rows. */
export interface Boost {
  trees: Tree[];
  /** Grows a tree for each output, and returns them. */
  addRound(): Tree[];
}

/** Gradient boosting by Newton steps, on squared error or log loss. The table is binned once for all its models. */
export class Booster {
  /** The best constant for each output. */
  readonly base: number[];
  /** The row weights, scaled to a mean of 1 so that `l2` means the same whatever their unit. */
  readonly weights: Float64Array;
  private readonly wanted: Float64Array[];
  private readonly grower: TreeGrower;

  constructor(
    private readonly examples: Examples,
    private readonly settings: TreeShape & { learningRate: number },
    random: Random,
  ) {
    const given = rowWeights(examples);
    const mean = given.reduce((sum, weight) => sum + weight, 0) / given.length;
    this.weights = mean === 1 ? given : given.map((weight) => weight / mean);
    this.wanted = targetColumns(examples);
    this.base = this.wanted.map((column) => linkOf(weightedMean(column, given), examples.classes));
    this.grower = new TreeGrower(binColumns(examples.columns, random), settings);
  }

  /** `rows` are in ascending order. */
  start(rows: Int32Array): Boost {
    const { classes, targets } = this.examples;
    // For classes these are odds, which a leaf multiplies: that spares an exponential for each row in each round.
    const estimates = this.base.map((base) =>
      new Float64Array(targets.length).fill(classes > 0 ? Math.exp(base) : base),
    );

    const trees: Tree[] = [];
    const addRound = (): Tree[] => {
      if (classes > 2) scaleToOne(estimates);
      const round = estimates.map((column, output) => {
        if (classes > 0) this.setLogLossGradients(this.wanted[output], column);
        else this.setSquaredErrorGradients(targets, column);
        return this.grower.grow(rows, output, (leaf) => {
          const value = this.leafValue(leaf);
          if (classes > 0) multiplyAt(column, Math.exp(value), this.grower.rowsOf(leaf));
          else addAt(column, value, this.grower.rowsOf(leaf));
          return [value];
        });
      });
      trees.push(...round);
      return round;
    };
    return { trees, addRound };
  }

  close(): void {
    this.grower.close();
  }

  /** A row's weight in the signal is the second derivative of its loss, and its amount is minus the first. */
  private setSquaredErrorGradients(targets: Float64Array, estimates: Float64Array): void {
    const { weights } = this;
    const { signal } = this.grower;
    for (let row = 0; row < targets.length; row++) {
      signal[2 * row] = weights[row];
      signal[2 * row + 1] = weights[row] * (targets[row] - estimates[row]);
    }
  }

  /** With two classes, `odds` are those of class 1. With more, they are already scaled to probabilities. */
  private setLogLossGradients(wanted: Float64Array, odds: Float64Array): void {
    const { weights } = this;
    const { signal } = this.grower;
    const isBinary = this.examples.classes === 2;
    for (let row = 0; row < wanted.length; row++) {
      const probability = isBinary ? 1 - 1 / (1 + odds[row]) : odds[row];
      signal[2 * row] = weights[row] * (probability * (1 - probability) + LEAST_SHARE);
      signal[2 * row + 1] = weights[row] * (wanted[row] - probability);
    }
  }

  private leafValue(leaf: number): number {
    const step = this.grower.totalOf(leaf, SUMS) / (this.grower.totalOf(leaf, WEIGHT) + this.settings.l2);
    const limit = this.examples.classes > 0 ? LARGEST_STEP : Number.POSITIVE_INFINITY;
    return shorten(this.settings.learningRate * Math.max(-limit, Math.min(limit, step)));
  }
}

function linkOf(mean: number, classes: number): number {
  if (classes === 0) return mean;
  const share = Math.max(LEAST_SHARE, Math.min(1 - LEAST_SHARE, mean));
  return Math.log(classes > 2 ? share : share / (1 - share));
}

function addAt(values: Float64Array, amount: number, rows: Int32Array): void {
  for (let at = 0; at < rows.length; at++) values[rows[at]] += amount;
}

function multiplyAt(values: Float64Array, factor: number, rows: Int32Array): void {
  for (let at = 0; at < rows.length; at++) values[rows[at]] *= factor;
}
