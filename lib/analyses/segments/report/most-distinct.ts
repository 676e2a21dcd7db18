import { type Figures, nounOf, population } from '../../../page/findings.js';
import { clip } from '../../../page/text.js';
import { entryOf } from '../../../page/values.js';
import { featureValue, featureWords } from './features.js';

/** A handful of outliers is always the most unusual segment, and no news. */
const LEAST_SHARE = 0.03;
/** In standard deviations. */
const LEAST_CONTRAST = 1;

/** The segment that is farthest from all customers in one feature, with the figures. */
export function mostDistinctSegment(result: Figures): string | undefined {
  const { groups = [], overall } = result.segments ?? {};
  const [most] = groups
    .filter(({ share }) => share >= LEAST_SHARE)
    .flatMap((group) =>
      Object.entries(group.contrasts).map(([feature, contrast]) => ({ group, feature, size: Math.abs(contrast) })),
    )
    .sort((a, b) => b.size - a.size);
  if (!most || most.size < LEAST_CONTRAST) return undefined;
  const { group, feature } = most;
  const [own, all] = [group.features, overall].map((centres) =>
    featureValue(result, feature, entryOf(centres, feature)?.mean),
  );
  return (
    `The ${population(result, group.size)} of segment ${group.segment} ("${clip(group.name)}") stand out most: ` +
    `they average ${own} in ${clip(featureWords(result, feature))}, against ${all} for all ${nounOf(result)}.`
  );
}
