import { doubts, type Figures, facts, nounOf, type RankedFinding } from '../../../page/findings.js';
import { isNumber, percent } from '../../../page/format.js';
import { labelOf } from '../../../page/labels.js';
import { clip } from '../../../page/text.js';
import { entryOf } from '../../../page/values.js';
import { usefulChurnModel } from '../../models/index.js';
import { LEAST_STABILITY, type SegmentGroup } from '../result.js';
import { isRevenue, outcomeOf } from './outcomes.js';

/** A segment stands out when its share of the value is this far from its share of the people. */
const NOTABLE_GAP = 0.03;
const NOTABLE_RISK_GAP = 0.1;
/** A target's rate stands out when it is this many standard errors, and this share, above that of all. */
const [BEYOND_CHANCE, NOTABLE_RISE] = [3, 0.25];

export function findings(result: Figures): RankedFinding[] {
  return [
    ...doubts(segmentCautions(result)),
    ...facts(20, segmentFacts(result)),
    ...facts(21, segmentWithOutcome(result)),
    ...facts(45, segmentAtRisk(result)),
  ];
}

/** A recipe that fixes k asks for a division, so the lack of natural clusters is then a fact and not a caution. */
function isFixedK({ run }: Figures): boolean {
  return typeof run.recipe.segments?.k === 'number';
}

function segmentCautions(result: Figures): string[] {
  const { segments } = result;
  if (!segments) return [];
  const noun = nounOf(result);
  const blend = !segments.hasClusters && !isFixedK(result);
  const unstable = isNumber(segments.stability) && segments.stability < LEAST_STABILITY;
  return [
    blend &&
      `The ${noun} form no natural clusters: the ${segments.k} segments are a way to divide them up, not separate kinds.`,
    unstable &&
      `The segments are unstable: another sample of the same ${noun} would be grouped differently, so do not build much on them.`,
  ].filter((text) => text !== false);
}

function segmentFacts(result: Figures): string[] {
  const blend = result.segments?.hasClusters === false && isFixedK(result);
  const borders = blend ? ' The segments run into each other: the data has no natural clusters.' : '';
  return leadingSegment(result).map((text) => text + borders);
}

function leadingSegment(result: Figures): string[] {
  const groups = result.segments?.groups ?? [];
  if (groups.length === 0) return [];
  const { recipe } = result.run;
  const worth = isRevenue(result) ? 'revenue' : recipe.value && `value (${clip(labelOf(recipe, recipe.value))})`;
  const excess = ({ share, valueShare = 0 }: SegmentGroup): number => valueShare - share;
  const [richest] = groups.toSorted((a, b) => excess(b) - excess(a));
  if (worth && isNumber(richest.valueShare)) {
    if (groups.every((group) => Math.abs(excess(group)) < NOTABLE_GAP)) {
      return [`No segment stands out in ${worth}: each brings about as much as its size would suggest.`];
    }
    return [
      `Segment ${richest.segment}, "${clip(richest.name)}", is ${percent(richest.share)} of ${nounOf(result)} and brings ${percent(richest.valueShare)} of the ${worth}.`,
    ];
  }
  const [biggest] = groups.toSorted((a, b) => b.size - a.size);
  return [
    `The largest of ${groups.length} segments, "${clip(biggest.name)}", holds ${percent(biggest.share)} of ${nounOf(result)}.`,
  ];
}

/** The segment in which the first yes-or-no target that differs between them is really most common. */
function segmentWithOutcome(result: Figures): string[] {
  const binary = Object.keys(result.models).filter((name) => result.models[name].task === 'binary');
  const texts = binary.flatMap((name) => {
    const [most] = (result.segments?.groups ?? [])
      .flatMap((group) => {
        const outcome = outcomeOf(result, group, name);
        return outcome ? { group, ...outcome } : [];
      })
      .sort((a, b) => b.own - a.own);
    if (!most) return [];
    const { group, words, own, overall, known } = most;
    const error = Math.sqrt((overall * (1 - overall)) / known);
    if (own - overall <= Math.max(BEYOND_CHANCE * error, NOTABLE_RISE * Math.min(overall, 1 - overall))) return [];
    return `Segment ${group.segment}, "${clip(group.name)}", has the highest rate of "${words}": ${percent(own)}, against ${percent(overall)} of all ${nounOf(result)}.`;
  });
  return texts.slice(0, 1);
}

function segmentAtRisk(result: Figures): string[] {
  const name = usefulChurnModel(result) ?? '';
  const risks = (result.segments?.groups ?? [])
    .flatMap((group) => {
      const risk = entryOf(group.scores, name);
      return isNumber(risk) ? [{ ...group, risk }] : [];
    })
    .sort((a, b) => b.risk - a.risk);
  const [most, least] = [risks[0], risks.at(-1)];
  if (!most || !least || most.risk - least.risk < NOTABLE_RISK_GAP) return [];
  return [
    `The risk of leaving is highest in segment ${most.segment}, "${clip(most.name)}": ${percent(most.risk)} on average, against ${percent(least.risk)} in segment ${least.segment}.`,
  ];
}
