import { distinctOf } from '../../../ml/distinct.js';
import { dependences } from '../../../ml/evaluation/dependence.js';
import { firstRows } from '../../../ml/evaluation/groups.js';
import { mean } from '../../../ml/evaluation/rows.js';
import { ownAuc } from '../../../ml/evaluation/single-feature.js';
import { pickRows } from '../../../ml/sampling.js';
import type { ModelFeature } from '../feature-values.js';
import { isNamedAfterOutcome } from './leak-names.js';
import { hasTellingPlaceholder, hasTellingValues, isFilledOnlyFor } from './leak-patterns.js';
import type { Sample } from './work-files.js';

const ROWS = { dependence: 5000, signs: 20_000 };
/** How much of the target one feature may explain. A number's past is often a fair guide to it, so its limits are higher. */
const DEPENDENCE = { classes: 0.8, number: 0.99, doubtfulNumber: 0.95 };
/** A copy of the target with 5% flipped has 0.95. A yes-or-no column cannot come as near to that by honest means. */
const OWN_AUC = { any: 0.93, twoValues: 0.88 };
/** Of several classes, one with a smaller share than this adds too little to the accuracy to flatter it. */
const LARGE_CLASS = 0.05;

const GIVES_AWAY = 'nearly gives away the answer';

interface Suspicion {
  /** What was seen, to follow the feature's name in a sentence. */
  sign: string;
  /** Whether more speaks against the feature than its strength. An honest balance or income can be as strong as a leak. */
  isLikelyLeak: boolean;
}
export type Suspect = Suspicion & { feature: string };

/** What is predicted: the column's name, and its classes if it has any. */
export interface Outcome {
  column?: string;
  classNames?: string[];
}

/** One class against the rest. `isMember` is 1 or 0 for each row. */
interface Answer {
  name: string;
  isMember: Float64Array;
  isLarge: boolean;
}

/** The features that may have been written after the outcome. Twins count once, or any value would look pure. */
export function findSuspects(sample: Sample, { column, classNames = [] }: Outcome): Suspect[] {
  const { columns, targets, classes, features, groups } = sample;
  const rows = firstRows(targets.length, groups).subarray(0, ROWS.signs);
  const labels = pickRows(targets, rows);
  const answers = classNames.map((name, label): Answer => {
    const isMember = labels.map((target) => Number(target === label));
    return { name, isMember, isLarge: classes === 2 || mean(isMember) >= LARGE_CLASS };
  });

  return features.flatMap((feature, at) => {
    const values = pickRows(columns[at], rows);
    const found = classes === 0 ? againstNumber(values, labels) : againstClasses(feature, values, labels, answers);
    if (!found) return [];
    // Last year's spend is named like this year's and is honest, so the name of a number to predict is no sign.
    const isNamedSo = !found.isLikelyLeak && isNamedAfterOutcome(feature.name, classes === 0 ? undefined : column);
    const suspicion = isNamedSo ? { sign: `${found.sign}, and is named like a result`, isLikelyLeak: true } : found;
    return { feature: feature.name, ...suspicion };
  });
}

function againstNumber(values: Float64Array, targets: Float64Array): Suspicion | undefined {
  const explained = dependenceOf(values, targets, 0);
  if (explained < DEPENDENCE.doubtfulNumber) return undefined;
  // At the higher limit it is the target itself, in another unit.
  return { sign: GIVES_AWAY, isLikelyLeak: explained >= DEPENDENCE.number };
}

/** The signs that count against a feature come first, and those of mere strength last. */
function againstClasses(
  { kind }: ModelFeature,
  values: Float64Array,
  labels: Float64Array,
  answers: Answer[],
): Suspicion | undefined {
  const isBinary = answers.length === 2;
  const isFlag = distinctOf(values).counts.length <= 2;
  const isCategory = kind === 'text' || isFlag;
  const determines = (targets: Float64Array, classes: number): boolean =>
    dependenceOf(values, targets, classes) >= DEPENDENCE.classes ||
    (isFlag && classes === 2 && ownAuc(values, kind === 'text', targets) >= OWN_AUC.twoValues);
  const large = answers.filter(({ isLarge }) => isLarge);
  const givesAwayAll = determines(labels, answers.length);
  const givenAway = isBinary || givesAwayAll ? undefined : large.find(({ isMember }) => determines(isMember, 2));
  const strength = givesAwayAll ? GIVES_AWAY : givenAway && `${GIVES_AWAY} "${givenAway.name}"`;
  // Categories that match the answer value for value are the answer under another name.
  if (strength && isCategory) return { sign: strength, isLikelyLeak: true };

  const isFilled = values.map((value) => Number(kind === 'text' ? value !== 0 : !Number.isNaN(value)));
  const filledFor = large.find(({ isMember }) => isFilledOnlyFor(isFilled, isMember));
  if (filledFor)
    return { sign: `is filled in almost only where the answer is "${filledFor.name}"`, isLikelyLeak: true };
  const markedFor = kind !== 'text' && large.find(({ isMember }) => hasTellingPlaceholder(values, isMember));
  if (markedFor) {
    return { sign: `gives away the answer "${markedFor.name}" by where it is zero or empty`, isLikelyLeak: true };
  }

  const told = answers.find(({ isMember }) => hasTellingValues(values, isMember));
  const telling = told && `has values that come almost only with the answer "${told.name}"`;
  // Of several classes, a part of one may honestly have a category to itself, as the largest firms all take one plan.
  if (telling && isCategory && isBinary) return { sign: telling, isLikelyLeak: true };
  const ranksAlone = isBinary && ownAuc(values, kind === 'text', labels) >= OWN_AUC.any;
  const sign = strength ?? (ranksAlone ? GIVES_AWAY : telling);
  return sign ? { sign, isLikelyLeak: false } : undefined;
}

function dependenceOf(values: Float64Array, targets: Float64Array, classes: number): number {
  return dependences([values.subarray(0, ROWS.dependence)], targets.subarray(0, ROWS.dependence), classes)[0];
}
