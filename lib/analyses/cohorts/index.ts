import { z } from 'zod';
import { PERIODS } from '../../page/periods.js';
import type { Analysis } from '../analysis.js';
import { storeCounts } from './counts.js';
import type { CohortsResult } from './result.js';
import { summariseCohorts } from './summarise.js';

const keys = {
  cohorts: z
    .strictObject({
      period: z
        .enum(PERIODS)
        .optional()
        .describe("By default one that suits the data's span and the customers' rhythm."),
    })
    .optional()
    .describe('Follows customers from the period in which they began. Needs entity and time.'),
};
const warnings = { 'cohorts-cut': 'doubt', 'cohorts-skipped': 'doubt' } as const;

declare module '../../core/extensions.js' {
  interface Extensions {
    cohorts: { keys: typeof keys; warnings: typeof warnings; result: { cohorts?: CohortsResult } };
  }
}

/** Whether customers come back: retention and revenue by first period, and who is new, retained, returned or lapsed. */
export const analysis: Analysis = {
  keys,
  warnings,
  afterFeatures: storeCounts,
  summarise: summariseCohorts,
  report: () => import('./report/section.js'),
};
