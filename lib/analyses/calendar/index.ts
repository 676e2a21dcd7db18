import type { Analysis } from '../analysis.js';
import { storeRhythm } from './rhythm.js';

export { activitySql } from './activity.js';
export { type Rhythm, rhythmOf } from './rhythm.js';

/**
 * Finds the period that suits the customers' rhythm, and the days on which the business is closed. It has no result of
 * its own: the analyses that count by period do so for every candidate in each partition, and ask it in Gather.
 */
export const analysis: Analysis = { afterFeatures: storeRhythm };
