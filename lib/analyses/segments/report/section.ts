import type { Result } from '../../../core/result/result.js';
import { counted } from '../../../core/wording.js';
import { nounOf, population } from '../../../page/findings.js';
import { amount, figure, fixed, isNumber } from '../../../page/format.js';
import { type Content, type Html, html, within } from '../../../page/html.js';
import { labelOf } from '../../../page/labels.js';
import { abreast, card, columnName, leftOut, note, stats } from '../../../page/parts.js';
import { type Column, table } from '../../../page/table.js';
import { clip, sentence } from '../../../page/text.js';
import { entryOf, largest } from '../../../page/values.js';
import type { RankedSection } from '../../analysis.js';
import { defaultsInWords } from '../defaults.js';
import type { SegmentGroup, SegmentsResult } from '../result.js';
import { centresOf, segmentCard } from './cards.js';
import { segmentScatter, sweepCharts } from './charts.js';
import { featureWords } from './features.js';
import { isRevenue } from './outcomes.js';
import { segmentTag } from './tag.js';

export { findings } from './findings.js';
export { charts } from './overview.js';

const MOST_NAMED = 6;
const MOST_CELLS = 600;
/** In standard deviations: a contrast of this size gets the full colour. */
const FULL_CONTRAST = 1.5;

export function section(result: Result, bytes: number): RankedSection | undefined {
  const { segments } = result;
  if (!segments) return undefined;
  const body = cards(result, segments, bytes * 0.03);
  return { id: 'segments', title: 'Segments', rank: 40, body, method: method(result, segments) };
}

function cards(result: Result, segments: SegmentsResult, bytes: number): Html {
  const shown = within(
    bytes,
    segments.groups,
    (group) => segmentCard(result, segments, group),
    (rest) => leftOut(counted(rest.length, 'more segment')),
  );
  const { recipe } = result.run;
  const noun = nounOf(result);
  return html`${note([
    `Each card sets a segment's ${centresOf(result)[0] === 'mean' ? 'average' : 'typical'} figures against those of all ${noun}.`,
    recipe.value && !isRevenue(result) && ` Value is its share of the ${clip(featureWords(result, recipe.value))}.`,
    !segments.hasClusters &&
      ` The ${noun} form no natural clusters, so those near a border could be in either segment.`,
    !recipe.labels &&
      segments.features.some((name) => /\d/.test(name)) &&
      ' For plainer names, give the features labels in the recipe.',
  ])}<div class="tiles${[2, 4].includes(segments.k) && ' even'}">${shown}</div>`;
}

function method(result: Result, segments: SegmentsResult): Content {
  const { recipe } = result.run;
  const done = segments.defaults ? defaultsInWords(segments.defaults, (feature) => clip(labelOf(recipe, feature))) : [];
  return [
    card('What sets them apart', [means(result, segments), done.length > 0 && note(done.join(' '))]),
    card('How well they separate', [
      html`<p>${sentence(segments.reason)}</p>`,
      quality(result, segments),
      abreast(segmentScatter(result, segments), sweepCharts(segments)),
    ]),
  ];
}

function means(result: Result, { features: all, groups, overall, sample }: SegmentsResult): Content {
  const contrastOf = (group: SegmentGroup, feature: string): number => entryOf(group.contrasts, feature) ?? 0;
  const features = largest(all, Math.min(50, Math.floor(MOST_CELLS / (groups.length + 1))), (feature) =>
    Math.max(...groups.map((group) => Math.abs(contrastOf(group, feature)))),
  );
  const [main, other] = centresOf(result);
  const centre = (centres: SegmentGroup['features'], feature: string): Html => {
    const own = entryOf(centres, feature);
    return html`${amount(own?.[main])}<small>${amount(own?.[other])}</small>`;
  };
  const columns = groups.map(
    (group): Column<string> => ({
      title: html`${segmentTag(group.segment)}${groups.length <= MOST_NAMED && html`<small class="wide">${clip(group.name)}</small>`}`,
      kind: 'figure',
      cell: (feature) => centre(group.features, feature),
      shade: (feature) => contrastOf(group, feature) / FULL_CONTRAST,
    }),
  );
  return [
    table('Means by segment', features, [
      { title: 'Feature', cell: (feature) => columnName(labelOf(result.run.recipe, feature)) },
      ...columns,
      { title: 'All', kind: 'figure', cell: (feature) => centre(overall, feature) },
    ]),
    note([
      `Each segment's ${main}, with its ${other} under it. Blue is above the level of all ${nounOf(result)}, and orange below.`,
      isNumber(sample) &&
        ` The medians are from a sample of ${population(result, sample)}, as is where else a segment differs.`,
    ]),
    features.length < all.length &&
      leftOut(`${counted(all.length - features.length, 'more feature')}, which differ less`),
  ];
}

function quality(result: Result, segments: SegmentsResult): Html {
  const { silhouette, silhouetteSample, silhouetteSquared, stability, inertia, logLikelihood, sample } = segments;
  return stats([
    {
      label: 'Silhouette',
      value: fixed(silhouette, 3),
      detail: `Euclidean, on ${population(result, silhouetteSample)}`,
    },
    {
      label: 'Squared silhouette',
      value: fixed(silhouetteSquared, 3),
      detail: `as Spark reports it; ${isNumber(sample) ? `on ${population(result, sample)}` : 'exact'}`,
    },
    isNumber(stability) && { label: 'Stability', value: fixed(stability, 2), detail: 'adjusted Rand index; 1 is best' },
    { label: 'Inertia', value: figure(inertia), detail: 'squared distances to the centres' },
    isNumber(logLikelihood) && {
      label: 'Log-likelihood',
      value: fixed(logLikelihood, 3),
      detail: 'of the mixture, on average',
    },
  ]);
}
