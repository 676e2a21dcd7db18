import { type Interval, shareInterval } from './intervals.js';

/**
 * Rows of two classes by falling score, an entry per distinct score. `hits` and `falseAlarms` count the positive and
 * the negative rows that have at least that score.
 */
export interface Ranking {
  scores: Float64Array;
  hits: Float64Array;
  falseAlarms: Float64Array;
  positives: number;
  negatives: number;
}

/** `targets` are 1 for a positive row and 0 for a negative one. */
export function rank(scores: Float64Array, targets: Float64Array): Ranking {
  // Each class is sorted on its own and the two are merged: a sort of plain numbers is many times faster.
  const rows = scores.length;
  const apart = new Float64Array(rows);
  let [positives, firstNegative] = [0, rows];
  for (let row = 0; row < rows; row++) apart[targets[row] ? positives++ : --firstNegative] = scores[row];
  const ofPositives = apart.subarray(0, positives).sort().reverse();
  const ofNegatives = apart.subarray(positives).sort().reverse();
  const negatives = rows - positives;

  const [distinct, hits, falseAlarms] = [new Float64Array(rows), new Float64Array(rows), new Float64Array(rows)];
  let [hit, alarm, size] = [0, 0, 0];
  for (; hit + alarm < rows; size++) {
    const isPositive = alarm === negatives || (hit < positives && ofPositives[hit] > ofNegatives[alarm]);
    const score = isPositive ? ofPositives[hit++] : ofNegatives[alarm++];
    while (hit < positives && ofPositives[hit] === score) hit++;
    while (alarm < negatives && ofNegatives[alarm] === score) alarm++;
    distinct[size] = score;
    hits[size] = hit;
    falseAlarms[size] = alarm;
  }
  return {
    scores: distinct.subarray(0, size),
    hits: hits.subarray(0, size),
    falseAlarms: falseAlarms.subarray(0, size),
    positives,
    negatives,
  };
}

/** The area under the ROC curve, and DeLong's estimate of its variance. */
export function areaUnderRoc({ hits, falseAlarms, positives, negatives }: Ranking): { auc: number; variance: number } {
  // A row's placement is the share of the other class that it is ranked correctly against. The AUC is the mean
  // placement, and its variance comes from the placements' squares in each class.
  let [sum, positiveSquares, negativeSquares] = [0, 0, 0];
  for (let at = 0, hitsBefore = 0, alarmsBefore = 0; at < hits.length; at++) {
    const negativesBelow = 1 - (alarmsBefore + falseAlarms[at]) / (2 * negatives);
    const positivesAbove = (hitsBefore + hits[at]) / (2 * positives);
    sum += (hits[at] - hitsBefore) * negativesBelow;
    positiveSquares += (hits[at] - hitsBefore) * negativesBelow ** 2;
    negativeSquares += (falseAlarms[at] - alarmsBefore) * positivesAbove ** 2;
    hitsBefore = hits[at];
    alarmsBefore = falseAlarms[at];
  }
  const auc = sum / positives;
  const spread = (squares: number, count: number): number => (squares / count - auc ** 2) / Math.max(1, count - 1);
  return { auc, variance: Math.max(0, spread(positiveSquares, positives) + spread(negativeSquares, negatives)) };
}

export function rankingMetrics(ranking: Ranking): { auc: number; prAuc: number; interval: Interval } {
  const { hits, falseAlarms, positives, negatives } = ranking;
  const { auc, variance } = areaUnderRoc(ranking);
  // Wilson's interval needs a sample size: the one at which a share has this variance. A perfect ranking has no
  // variance, so it gets the size of its smaller class.
  const sampleSize = variance > 1e-15 ? (auc * (1 - auc)) / variance : Math.min(positives, negatives);
  let precisions = 0;
  for (let at = 0, before = 0; at < hits.length; before = hits[at++]) {
    precisions += ((hits[at] - before) * hits[at]) / (hits[at] + falseAlarms[at]);
  }
  return { auc, prAuc: precisions / positives, interval: shareInterval(auc, sampleSize) };
}

/** The threshold with the highest F1. It lies midway between two scores, or is 0 if all rows should be positive. */
export function bestF1Threshold({ scores, hits, falseAlarms, positives }: Ranking): number {
  let [best, bestF1] = [0, -1];
  for (let at = 0; at < hits.length; at++) {
    const f1 = (2 * hits[at]) / (hits[at] + falseAlarms[at] + positives);
    if (f1 > bestF1) [best, bestF1] = [at, f1];
  }
  return best + 1 < scores.length ? (scores[best] + scores[best + 1]) / 2 : 0;
}

/** The threshold that flags about as many rows as are positive. It lies midway between two scores. */
export function sameCountThreshold({ scores, hits, falseAlarms, positives }: Ranking): number {
  const missAt = (at: number): number => Math.abs(hits[at] + falseAlarms[at] - positives);
  let best = 0;
  while (best + 1 < scores.length && missAt(best + 1) < missAt(best)) best++;
  return best + 1 < scores.length ? (scores[best] + scores[best + 1]) / 2 : 0;
}
