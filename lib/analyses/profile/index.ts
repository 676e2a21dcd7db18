import type { Analysis } from '../analysis.js';
import { PROFILE, type ProfileResult } from './result.js';

import { summariseTables } from './summarise.js';

export { PROFILE } from './result.js';

const warnings = {
  'constant-column': 'routine',
  'duplicate-rows': 'routine',
  'id-like-column': 'routine',
  'mostly-missing-column': 'routine',
} as const;

declare module '../../core/extensions.js' {
  interface Extensions {
    profile: { warnings: typeof warnings; result: ProfileResult };
  }
}

/** The statistics of each column of the input. The states Summarise and Profile work them out. */
export const analysis: Analysis = {
  warnings,
  summariseRows: summariseTables,
  collect: (run) => run.load(PROFILE),
  report: () => import('./report/section.js'),
};
