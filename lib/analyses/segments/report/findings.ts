import {
  answers,
  doubts,
  type Figures,
  facts,
  nounOf,
  population,
  type RankedFinding,
} from '../../../page/findings.js';
import { isNumber, percent } from '../../../page/format.js';
import { clip } from '../../../page/text.js';
import { entryOf } from '../../../page/values.js';
import { usefulChurnModel } from '../../models/index.js';
import { LEAST_STABILITY, type SegmentGroup } from '../result.js';
import { SILENT } from '../wording.js';
import { featureWords } from './features.js';
import { mostDistinctSegment } from './most-distinct.js';
import { isRevenue, outcomeOf } from './outcomes.js';

/** A segment stands out when its share of the value is this far from its share of the people. */
const NOTABLE_GAP = 0.03;
const NOTABLE_RISK_GAP = 0.1;
/** A target's rate stands out when it is this many standard errors, and this share, above that of all. */
const [BEYOND_CHANCE, NOTABLE_RISE] = [3, 0.25];

export function findings(result: Figures): RankedFinding[] {
  const outcome = segmentWithOutcome(result);
  const unstable = instability(result);
  return [
    ...doubts([unstable]),
    ...facts(20, leadingSegment(result)),
    // A log of orders or events has better advice than a whole segment: its list of contacts.
    ...(outcome && !unstable && !result.run.recipe.time
      ? answers('action', 30, [
          `Look first at the ${population(result, outcome.group.size)} in ${segmentName(outcome.group)} of customers.csv: ${outcome.rate}.`,
        ])
      : facts(21, [outcome && `In ${segmentName(outcome.group)}, ${outcome.rate}.`])),
    ...facts(22, [!unstable && !result.run.recipe.time && mostDistinctSegment(result)]),
    ...facts(45, segmentAtRisk(result)),
  ];
}

/** `segment 2 ("Frequent big spenders")` */
function segmentName({ segment, name }: SegmentGroup): string {
  return `segment ${segment} ("${clip(name)}")`;
}

function instability(result: Figures): string | false {
  const stability = result.segments?.stability;
  return (
    isNumber(stability) &&
    stability < LEAST_STABILITY &&
    `The segments are unstable: another sample of the same ${nounOf(result)} would be grouped differently, so do not build much on them.`
  );
}

function leadingSegment(result: Figures): string[] {
  const groups = result.segments?.groups ?? [];
  if (groups.length === 0) return [];
  const { recipe } = result.run;
  const worth = isRevenue(result) ? 'revenue' : recipe.value && clip(featureWords(result, recipe.value));
  const excess = ({ share, valueShare = 0 }: SegmentGroup): number => valueShare - share;
  const [richest] = groups.toSorted((a, b) => excess(b) - excess(a));
  if (worth && isNumber(richest.valueShare)) {
    if (groups.every((group) => Math.abs(excess(group)) < NOTABLE_GAP)) {
      return [`No segment stands out in ${worth}: each brings about as much as its size would suggest.`];
    }
    return [
      `Segment ${richest.segment}, "${clip(richest.name)}", is ${percent(richest.share)} of ${nounOf(result)} and ${isRevenue(result) ? 'brings' : 'accounts for'} ${percent(richest.valueShare)} of the ${worth}.`,
    ];
  }
  const [biggest] = groups.toSorted((a, b) => b.size - a.size);
  return [
    `The largest of ${groups.length} segments, "${clip(biggest.name)}", holds ${percent(biggest.share)} of ${nounOf(result)}.`,
  ];
}

/** The segment in which the first yes-or-no target that differs between them is really most common. */
function segmentWithOutcome(result: Figures): { group: SegmentGroup; rate: string } | undefined {
  const binary = Object.keys(result.models).filter((name) => result.models[name].task === 'binary');
  const found = binary.flatMap((name) => {
    const [most] = (result.segments?.groups ?? [])
      .flatMap((group) => {
        const outcome = outcomeOf(result, group, name);
        return outcome ? { group, ...outcome } : [];
      })
      .sort((a, b) => b.own - a.own);
    if (!most) return [];
    const { group, words, isPossession, own, overall, known } = most;
    const error = Math.sqrt((overall * (1 - overall)) / known);
    if (own - overall <= Math.max(BEYOND_CHANCE * error, NOTABLE_RISE * Math.min(overall, 1 - overall))) return [];
    const rate = isPossession ? `${percent(own)} have ${words}` : `the rate of "${words}" is ${percent(own)}`;
    return { group, rate: `${rate}, against ${percent(overall)} of all ${nounOf(result)}` };
  });
  return found[0];
}

/** That a lapsed segment is at risk goes without saying, so this is about those who are still there. */
function segmentAtRisk(result: Figures): string[] {
  const name = usefulChurnModel(result) ?? '';
  const groups = result.segments?.groups ?? [];
  const active = groups.filter(({ silent = 0 }) => silent <= SILENT.mostly);
  const risks = active
    .flatMap((group) => {
      const risk = entryOf(group.scores, name);
      return isNumber(risk) ? [{ ...group, risk }] : [];
    })
    .sort((a, b) => b.risk - a.risk);
  const [most, least] = [risks[0], risks.at(-1)];
  if (!most || !least || most.risk - least.risk < NOTABLE_RISK_GAP) return [];
  const opening = active.length < groups.length ? 'Lapsed segments aside, the' : 'The';
  return [
    `${opening} risk of leaving is highest in ${segmentName(most)}: ${percent(most.risk)} on average, against ${percent(least.risk)} in segment ${least.segment}.`,
  ];
}
