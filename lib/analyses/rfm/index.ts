import { findAll } from '../../core/sql/columns.js';
import { EVEN_SAMPLE } from '../../customers/describe-features.js';
import { expectNumber } from '../../customers/layout.js';
import type { Analysis } from '../analysis.js';
import type { RfmResult } from './result.js';
import { fitCutPoints, rfmColumns } from './scores.js';
import { RFM_GROUP, RFM_SCORES, rfmSchema } from './settings.js';
import { rfmAggregates, summariseRfm } from './summarise.js';

export type { RfmSettings } from './settings.js';
export { churnWindowOf, isSilentSql, silentAfterDays } from './silence.js';

const keys = { rfm: rfmSchema.optional().describe('The features that get 1-5 scores and named groups.') };
const warnings = { 'rfm-missing': 'doubt', 'rfm-skipped': 'doubt' } as const;
const COLUMNS = [...Object.values(RFM_SCORES), RFM_GROUP];

declare module '../../core/extensions.js' {
  interface Extensions {
    rfm: { keys: typeof keys; warnings: typeof warnings; result: { rfm?: RfmResult } };
  }
}

/** Scores from 1 to 5 for recency, frequency and monetary value, and the usual named groups. */
export const analysis: Analysis = {
  keys,
  warnings,
  namedFeatures: (recipe) => ({ rfm: Object.values(recipe.rfm ?? {}) }),
  columns(recipe, features) {
    for (const [measure, name] of Object.entries(recipe.rfm ?? {}))
      expectNumber(recipe, features, `rfm.${measure}`, name);
    return recipe.rfm ? COLUMNS : [];
  },
  earlierOutputs: (columns) => findAll(columns, COLUMNS),
  fitNeeds: ({ recipe }) => (recipe.rfm ? [EVEN_SAMPLE] : []),
  fit: fitCutPoints,
  score: rfmColumns,
  summaryNeeds: rfmAggregates,
  summarise: summariseRfm,
  savedFeatures: (result) => (result.rfm ? Object.values(result.run.recipe.rfm ?? {}) : []),
  report: () => import('./report.js'),
};
