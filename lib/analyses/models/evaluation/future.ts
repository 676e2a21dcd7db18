import { DAY_MS } from '../../../core/time.js';
import type { Split } from '../../../ml/evaluation/folds.js';
import { predictedClasses } from '../../../ml/evaluation/metrics.js';
import { classTotals, mean, pickAll, rowsWhere } from '../../../ml/evaluation/rows.js';
import { pickRows } from '../../../ml/sampling.js';
import type { Algorithm } from '../algorithms.js';
import { fitPredictor, predict } from '../predictor.js';
import type { FutureTest, ModelResult } from '../result.js';
import { FEWEST_OF_A_CLASS } from '../training/classes.js';
import { pickSample } from '../training/sample.js';
import type { Sample } from '../training/work-files.js';
import { effectiveRows } from './evaluate.js';
import { measure } from './measure.js';

/** A date matters when shuffling it costs this much of the headline metric. */
const MATTERS = 0.02;
const LATEST_SHARE = 0.2;
const MOST_ROWS = 30_000;

/** The customers with the latest of these are the youngest, not the next to come. */
const BIRTH = /birth|born|geburt|(^|[\s_])dob($|[\s_])/i;

/** Examples to learn from, and later ones to be judged on. */
export interface TimeSplit extends Pick<FutureTest, 'from' | 'feature'> {
  earlier: Sample;
  later: Sample;
}

/** Where the model relies on a date: its latest fifth of the examples, and those before. */
export function splitByDate(
  sample: Sample,
  [split]: Split[],
  importance: ModelResult['importance'],
): TimeSplit | undefined {
  const dates = sample.features.filter(({ kind, name }) => kind === 'timestamp' && !BIRTH.test(name));
  const feature = importance.find(
    (one) => one.importance >= MATTERS && dates.some(({ name }) => name === one.feature),
  )?.feature;
  if (feature === undefined) return undefined;
  const days = sample.columns[sample.features.findIndex(({ name }) => name === feature)];
  const sorted = days.filter((day) => !Number.isNaN(day)).sort();
  const quantile = sorted[Math.floor((1 - LATEST_SHARE) * sorted.length)];
  const from = quantile > sorted[0] ? quantile : sorted.find((day) => day > quantile);
  if (from === undefined) return undefined;

  // A customer with rows on both sides must still be on one only, so the usual split applies as well.
  const isTrained = new Uint8Array(days.length);
  for (const row of split.train) isTrained[row] = 1;
  const side = (isLater: boolean): Sample =>
    pickSample(
      sample,
      rowsWhere(
        days.length,
        (row) => days[row] >= from === isLater && (!sample.groups || isTrained[row] !== Number(isLater)),
      ),
    );
  return { feature, from: new Date(from * DAY_MS).toISOString().slice(0, 10), earlier: side(false), later: side(true) };
}

/** What a model that was trained on the earlier examples says of the later ones. */
export interface Forecast extends Omit<TimeSplit, 'earlier'> {
  outputs: Float64Array[];
}

/** Nothing if either side has too few examples. */
export function forecastOf(
  { earlier, ...rest }: TimeSplit,
  algorithms: Algorithm[],
  seed: number,
): Forecast | undefined {
  if (![earlier, rest.later].every(hasEnough)) return undefined;
  // Without class weights the outputs are chances as they stand. A calibration would know the later rate.
  const unweighted = algorithms.map((algorithm) => ({ ...algorithm, balancesClasses: false }));
  const rows = rowsWhere(Math.min(MOST_ROWS, earlier.targets.length));
  return { ...rest, outputs: [...predict(fitPredictor(earlier, rows, unweighted, seed), rest.later.columns)] };
}

/** How a forecast did on all the later examples, or on some of them. Nothing if those are too few. */
export function judgeForecast(
  { later, outputs: all, ...about }: Forecast,
  rows = rowsWhere(later.targets.length),
): FutureTest | undefined {
  const { classes } = later;
  const [outputs, targets] = [pickAll(all, rows), pickRows(later.targets, rows)];
  if (!hasEnough({ targets, classes })) return undefined;
  const predicted = classes > 0 ? predictedClasses(outputs) : outputs[0];
  const answers = { outputs, scores: outputs, predicted, targets };
  const { auc, accuracy, r2, interval = [0, 1] } = measure(answers, classes, effectiveRows(later, rows)).metrics;
  const rates = classes === 2 && { predictedRate: mean(outputs[0]), actualRate: mean(targets) };
  return { ...about, examples: targets.length, value: auc ?? accuracy ?? r2 ?? 0, interval, ...rates };
}

function hasEnough({ targets, classes }: Pick<Sample, 'targets' | 'classes'>): boolean {
  const counts = classes === 2 ? classTotals(targets, classes) : [targets.length / 2];
  return counts.every((count) => count >= FEWEST_OF_A_CLASS);
}
