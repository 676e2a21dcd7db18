import { type WorkFile, workFile } from '../../core/run/work-files.js';
import type { Points } from '../../ml/clustering/points.js';
import type { Trial } from '../../ml/clustering/trial.js';
import type { SavedSegments } from './saved.js';

/** What Prepare leaves for Sweep and ChooseSegments, when there are segments to fit. */
export interface Setup extends Pick<SavedSegments, 'method' | 'preparation' | 'defaults' | 'descriptors'> {
  customers: number;
  /** The recipe's k, lowered to the number of distinct customers. */
  k: number | 'auto';
  /** The k of each Sweep task. */
  sweep: number[];
}
export const SETUP = workFile<Setup>('segments/setup.json');

export function trialFile(k: number): WorkFile<Trial> {
  return workFile(`segments/trials/${k}.json`);
}

/** The training sample, shuffled. */
export const POINTS = workFile<Points>('segments/points.bin');

/** For each of the points: 1 if that customer is known to have gone silent. */
export const SILENCE = workFile<{ isSilent: Float64Array }>('segments/silence.bin');
