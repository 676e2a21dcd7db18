import type { Run } from '../../../core/run/run.js';
import type { Split } from '../../../ml/evaluation/folds.js';
import type { Outputs } from '../../../ml/evaluation/metrics.js';
import { pickAll, placeAll } from '../../../ml/evaluation/rows.js';
import { pickRows } from '../../../ml/sampling.js';
import { type Threshold, thresholdFor } from '../decision.js';
import { type Assessment, assessOutputs, blankOutputs, choosingRows, effectiveRows } from '../evaluation/evaluate.js';
import { headlineOf } from '../evaluation/measure.js';
import { meanOf, PLUS } from '../predictor.js';
import { outputsFile, type PlannedModel, type Sample } from './work-files.js';

/** The mean of two algorithms is slower to score with, so it must gain this much, and more on few rows. */
const MEAN_MUST_GAIN = { always: 0.005, onOneRow: 0.25 };
/** A forest's deep trees double the time of training and of scoring, so a mean with one must gain this much more. */
const FOREST_MUST_GAIN = 0.005;

/** What could be saved: an algorithm with its best settings, or the mean of two. */
export interface Candidate extends Assessment {
  name: string;
  /** Of the trials that it is made of. */
  places: number[];
  outputs: Outputs;
}

/** A model's examples, as they are divided, and how each trial did. */
export interface Contest {
  planned: PlannedModel;
  sample: Sample;
  splits: Split[];
  assessments: Assessment[];
}

/** Each algorithm, with the settings that did best in validation. */
export async function candidatesOf(run: Run, { planned, sample, splits, assessments }: Contest): Promise<Candidate[]> {
  const { name: model, trials } = planned;
  const outputsOf = (place: number): Promise<Outputs> => run.loadBinary(outputsFile(model, place));
  const candidates: Candidate[] = [];
  for (const name of new Set(trials.map(({ algorithm }) => algorithm))) {
    const own = [...trials.keys()].filter((place) => trials[place].algorithm === name);
    const best = firstBest(own, (place) => assessments[place].merit);
    const about = { name, places: [best], coefficients: assessments[own[0]].coefficients };
    if (own.length === 1 || splits.length === 1) {
      candidates.push({ ...assessments[best], ...about, outputs: await outputsOf(best) });
      continue;
    }
    // With folds there is no test set, and the best of many figures is lucky. So each fold is predicted by the trial
    // that did best on the other four.
    const [tried, outputs] = [await Promise.all(own.map(outputsOf)), blankOutputs(sample)];
    for (const { validation, test } of splits) {
      placeAll(
        pickAll(
          firstBest(tried, (one) => headlineOn(sample, one, validation)),
          test,
        ),
        test,
        outputs,
      );
    }
    candidates.push({
      ...assessOutputs(sample, splits, outputs, thresholdFor(run.recipe, model)),
      ...about,
      outputs,
    });
  }
  return candidates;
}

/** The mean of the leader and another candidate, if one is clearly better in validation than the leader alone. */
export function betterMean(
  { sample, splits }: Contest,
  leader: Candidate,
  all: Candidate[],
  threshold?: Threshold,
): Candidate | undefined {
  const rows = choosingRows(splits, sample.targets.length);
  const means = all
    .filter((other) => other !== leader)
    .map((other) => {
      const pair = all.filter((one) => one === leader || one === other);
      const outputs = meanOf(pair.map((one) => one.outputs));
      const cost = pair.some(({ name }) => name === 'forest') ? FOREST_MUST_GAIN : 0;
      return { pair, outputs, merit: headlineOn(sample, outputs, rows) - cost };
    });
  const { pair, outputs, merit } = firstBest(means, (mean) => mean.merit);
  const gain = Math.max(MEAN_MUST_GAIN.always, MEAN_MUST_GAIN.onOneRow / Math.sqrt(effectiveRows(sample, rows)));
  if (merit < Math.max(leader.merit, headlineOn(sample, leader.outputs, rows)) + gain) return undefined;
  const [name, places] = [pair.map((one) => one.name).join(PLUS), pair.flatMap((one) => one.places)];
  return { ...assessOutputs(sample, splits, outputs, threshold), name, places, outputs };
}

export function firstBest<Item>(items: readonly Item[], meritOf: (item: Item) => number): Item {
  const merits = items.map(meritOf);
  return items[merits.indexOf(Math.max(...merits))];
}

function headlineOn({ targets, classes }: Sample, outputs: Outputs, rows: Int32Array): number {
  return headlineOf(pickAll(outputs, rows), pickRows(targets, rows), classes);
}
