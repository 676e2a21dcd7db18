import type { FutureTest, Metrics, ModelResult } from '../result.js';

export type ReasonedVerdict = Pick<ModelResult, 'verdict' | 'reason' | 'heldBackBy'>;
type Judged = Pick<ModelResult, 'task' | 'baseline'> & Partial<ModelResult> & { isChurn?: boolean };

/**
 * A signal stands this many standard errors above chance. Two would not do: the best of several algorithms is taken,
 * and folds share training rows, so their figures spread further than those of independent rows.
 */
const ERRORS = 3.5;
/** The same for a gain in log loss, which chance can bring by way of any class. */
const ERRORS_IN_LOG_LOSS = 4;

/** Under these a model has no signal, however many examples there are. */
export const LEAST_SIGNAL = { auc: 0.55, accuracy: 0, r2: 0.02 };

/** From these a model can be useful. */
const USEFUL = { auc: 0.65, r2: 0.25 };
/** The tenth with the highest churn scores must hold this many times the leavers of a random tenth. */
const LEAST_LIFT = 1.15;
/** A fall on later examples that is smaller than this is not worth a word. */
const NOTABLE_FALL = 0.03;

/** The rule that docs/models.md states. `rows` is how many independent customers the figures are about. */
export function verdictOn(best: Metrics, model: Judged, rows: number): ReasonedVerdict {
  if (model.task === 'binary')
    return inFuture(onAuc(best, model, rows), best.auc, model, [LEAST_SIGNAL.auc, USEFUL.auc]);
  if (model.task === 'regression') return inFuture(onR2(best, rows), best.r2, model, [LEAST_SIGNAL.r2, USEFUL.r2]);
  const { accuracy: majority = 0 } = model.baseline;
  const limits = [majority, majority + (1 - majority) / 5];
  return inFuture(onAccuracy(best, model.baseline, rows), best.accuracy, model, limits);
}

/** Whether a model did worse on later examples than its headline figure, by more than chance. */
export function fellInFuture(future: FutureTest | undefined, headline = 0): future is FutureTest {
  return future !== undefined && future.interval[1] < headline && future.value < headline - NOTABLE_FALL;
}

/** A model that clearly does worse on later examples is judged by those. */
function inFuture(
  judged: ReasonedVerdict,
  headline: number | undefined,
  { future, task }: Judged,
  [weak, useful]: number[],
): ReasonedVerdict {
  if (!future || judged.verdict === 'no-signal') return judged;
  const figure = withInterval(future.value, future.interval, task === 'multiclass' ? percent : decimal);
  const later = future.feature
    ? `the rows whose "${future.feature}" is ${future.from} or later`
    : `the time from ${future.from}`;
  const reason = `${judged.reason} Trained on what came before and tested on ${later}, it gives ${figure}`;
  const verdict = future.value < weak ? 'no-signal' : 'weak';
  if (!fellInFuture(future, headline) || future.value >= useful || verdict === judged.verdict) {
    return { ...judged, reason: `${reason}.` };
  }
  return { verdict, heldBackBy: 'future', reason: `${reason}, and the verdict goes by that.` };
}

function onAuc({ auc = 0, interval = [0, 1], confusion = [] }: Metrics, model: Judged, rows: number): ReasonedVerdict {
  const [negatives, positives] = confusion.map(([a, b]) => a + b);
  const all = negatives + positives;
  const errorByChance = Math.sqrt(((all + 1) / (12 * negatives * positives)) * (all / rows));
  const figure = `An AUC of ${withInterval(auc, interval, decimal)}`;
  if (auc < LEAST_SIGNAL.auc) return { verdict: 'no-signal', reason: `${figure} is about what guessing gives, 0.5.` };
  if (auc - 0.5 < ERRORS * errorByChance)
    return byChance(figure, `only ${Math.min(negatives, positives)} of the rarer class`);

  const [top] = model.curves?.lift ?? [];
  if (model.isChurn && top && top.lift < LEAST_LIFT && positives > negatives) {
    const reason = `${figure} is of little use, since ${percent(positives / all)} leave anyway: the tenth with the highest scores holds ${percent(top.captured)} of them, hardly more than any tenth.`;
    return { verdict: 'weak', heldBackBy: 'nearly-all-positive', reason };
  }
  const single = model.singleFeatureBaseline;
  if (single && single.auc > interval[1]) {
    const reason = `${figure} is less than "${single.feature}" gives alone, ${decimal(single.auc)}.`;
    return { verdict: 'weak', heldBackBy: 'single-feature', reason };
  }
  const rivals = [
    { name: 'The time since the last activity', auc: model.recencyBaseline?.auc ?? 0 },
    { name: `"${single?.feature}"`, auc: single?.auc ?? 0 },
  ];
  const rival = rivals.find((one) => one.auc >= interval[0]);
  const aside = rival ? ` ${rival.name} alone does about as well, with ${decimal(rival.auc)}.` : '';
  return auc >= USEFUL.auc && interval[0] >= 0.6
    ? { verdict: 'useful', reason: `${figure} is well above the 0.5 of guessing.${aside}` }
    : { verdict: 'weak', reason: `${figure} beats the 0.5 of guessing, but by too little to rely on.${aside}` };
}

function onAccuracy(
  { accuracy = 0, interval = [0, 1], logLoss = 0 }: Metrics,
  baseline: Metrics,
  rows: number,
): ReasonedVerdict {
  const { accuracy: majority = 0, logLoss: lossByShares = 0 } = baseline;
  const errorsRemoved = (share: number): number => (share - majority) / (1 - majority);
  const figure = `An accuracy of ${withInterval(accuracy, interval, percent)}`;
  const rival = `the ${percent(majority)} of always answering the commonest class`;
  const isClear = accuracy - majority >= ERRORS * Math.sqrt((majority * (1 - majority)) / rows);
  if (isClear && errorsRemoved(accuracy) >= 0.2 && errorsRemoved(interval[0]) >= 0.1) {
    return { verdict: 'useful', reason: `${figure} is well above ${rival}.` };
  }
  // With one large class, a real signal can show in the probabilities and never change the likeliest class.
  const gain = lossByShares - logLoss;
  if (gain >= 0.01 * lossByShares && 2 * rows * gain >= ERRORS_IN_LOG_LOSS ** 2) {
    return {
      verdict: 'weak',
      reason: `${figure} gains too little on ${rival} to rely on, though the scores carry a signal.`,
    };
  }
  return { verdict: 'no-signal', reason: `${figure} is not clearly better than ${rival}.` };
}

function onR2({ r2 = 0, interval = [0, 1] }: Metrics, rows: number): ReasonedVerdict {
  const figure = `An R² of ${withInterval(r2, interval, decimal)}`;
  if (r2 < LEAST_SIGNAL.r2)
    return { verdict: 'no-signal', reason: `${figure} is no better than always answering the mean.` };
  if (r2 * rows < ERRORS ** 2) return byChance(figure, `only ${Math.round(rows)} in all`);
  return r2 >= USEFUL.r2 && interval[0] >= 0.1
    ? { verdict: 'useful', reason: `${figure} is well above the 0 of always answering the mean.` }
    : { verdict: 'weak', reason: `${figure} beats always answering the mean, but by too little to rely on.` };
}

function byChance(figure: string, count: string): ReasonedVerdict {
  return {
    verdict: 'no-signal',
    heldBackBy: 'few-examples',
    reason: `${figure} could be chance with so few examples: it was tested on ${count}.`,
  };
}

function withInterval(value: number, [low, high]: [number, number], format: (value: number) => string): string {
  return `${format(value)} (95% interval ${format(low)} to ${format(high)})`;
}

function decimal(value: number): string {
  return value.toFixed(3);
}

function percent(share: number): string {
  return `${(share * 100).toFixed(1)}%`;
}
