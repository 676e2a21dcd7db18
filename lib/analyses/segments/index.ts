import { RecipeError } from '../../core/errors.js';
import { findAll } from '../../core/sql/columns.js';
import { expectNumber } from '../../customers/layout.js';
import { METHODS } from '../../ml/clustering/methods.js';
import type { Analysis } from '../analysis.js';
import { preparationNeeds } from './moments.js';
import { prepareSegments } from './prepare.js';
import type { SegmentsResult } from './result.js';
import { storeSalesByCustomer, storeSalesBySegment } from './sales.js';
import { assignSegments, SEGMENT, SEGMENT_NAME, SEGMENT_PROBABILITY } from './saved.js';
import { MOST_FEATURES, segmentsSchema } from './settings.js';
import { segmentNeeds, summariseSegments } from './summarise.js';

export { segmentColour, segmentTag } from './report/tag.js';
export type { SegmentsResult } from './result.js';
export { SEGMENT } from './saved.js';

const keys = { segments: segmentsSchema.optional() };
const warnings = {
  'segments-changed': 'doubt',
  'segments-constant-feature': 'routine',
  'segments-defaults': 'routine',
  'segments-few-values': 'doubt',
  'segments-fewer': 'doubt',
  'segments-many-features': 'routine',
  'segments-no-clusters': 'routine',
  'segments-outlier': 'doubt',
  'segments-skipped': 'doubt',
  'segments-tiny': 'doubt',
  'segments-unstable': 'routine',
} as const;

declare module '../../core/extensions.js' {
  interface Extensions {
    segments: { keys: typeof keys; warnings: typeof warnings; result: { segments?: SegmentsResult } };
  }
}

/** Groups of customers who are alike. The states Sweep and ChooseSegments fit them. */
export const analysis: Analysis = {
  keys,
  warnings,
  namedFeatures: (recipe) => ({ 'segments.features': recipe.segments?.features }),
  columns(recipe, features) {
    if (!recipe.segments) return [];
    const { method = 'kmeans', features: listed = [] } = recipe.segments;
    for (const name of listed) expectNumber(recipe, features, 'segments.features', name);
    if (!METHODS[method].probabilistic) return [SEGMENT, SEGMENT_NAME];
    if (listed.length > MOST_FEATURES) {
      throw new RecipeError(
        `segments.features lists ${listed.length} features, and a mixture takes up to ${MOST_FEATURES}. List fewer, or use kmeans.`,
      );
    }
    return [SEGMENT, SEGMENT_NAME, SEGMENT_PROBABILITY];
  },
  earlierOutputs(columns) {
    const always = findAll(columns, [SEGMENT, SEGMENT_NAME]);
    return always.length > 0 ? [...always, ...findAll(columns, [SEGMENT_PROBABILITY])] : [];
  },
  afterFeatures: storeSalesByCustomer,
  fitNeeds: ({ recipe }, features) => (recipe.segments ? preparationNeeds(recipe.segments, features) : []),
  fit: async (run, db, customers) => ({ sweeps: await prepareSegments(run, db, customers) }),
  score: assignSegments,
  afterScoring: storeSalesBySegment,
  summaryNeeds: segmentNeeds,
  summarise: summariseSegments,
  savedFeatures: (result) => result.segments?.features ?? [],
  report: () => import('./report/section.js'),
};
