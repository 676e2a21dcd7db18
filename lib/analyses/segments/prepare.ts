import type { Run } from '../../core/run/run.js';
import type { Database } from '../../core/sql/database.js';
import { readNumbers } from '../../core/sql/typed-arrays.js';
import type { FeatureTable } from '../../customers/describe-features.js';
import { shuffled } from '../../customers/population.js';
import { countDistinct, fromColumns } from '../../ml/clustering/points.js';
import { defaultsInWords } from './defaults.js';
import { type Selection, selectFeatures } from './features.js';
import { learnPreparation } from './learn-preparation.js';
import { coordinateSql } from './preparation.js';
import type { SegmentSettings } from './settings.js';
import { silenceSql } from './silence.js';
import { POINTS, SETUP, SILENCE } from './work-files.js';

export const LARGEST_SWEPT_K = 10;
const MOST_TRAINING_ROWS = 200_000;
const MOST_TRAINING_VALUES = 2_000_000;

/** Learns how to prepare the features, and draws the sample to cluster. Returns the number of Sweep tasks. */
export async function prepareSegments(run: Run, db: Database, customers: FeatureTable): Promise<number> {
  const { count } = customers;
  const { segments } = run.recipe;
  if (!segments) return 0;

  if (count < 2) return skip(run, `they need at least two ${run.recipe.noun}, and the input has ${count}`);
  const selection = await selectFeatures(run, db, customers, segments);
  if (selection.features.length === 0) return skip(run, 'no feature is a number, other than ids, codes and targets');
  return prepareSample(run, db, customers, selection, segments);
}

async function prepareSample(
  run: Run,
  db: Database,
  customers: FeatureTable,
  { features, defaults, descriptors }: Selection,
  settings: SegmentSettings,
): Promise<number> {
  const { noun } = run.recipe;
  const preparation = await learnPreparation(run, db, customers, features, settings);
  if (preparation.length === 0) return skip(run, `no feature differs between the ${noun}`);
  const rows = Math.min(MOST_TRAINING_ROWS, Math.floor(MOST_TRAINING_VALUES / preparation.length));
  const coordinates = preparation.map((steps) => coordinateSql(steps));
  const numbers = customers.features.filter(({ kind }) => kind === 'number').map(({ name }) => name);
  const silence = silenceSql(run.recipe, numbers) ?? '0::DOUBLE';
  const [isSilent, ...axes] = await readNumbers(
    db,
    shuffled(customers.even, 'segments', [silence, ...coordinates], rows),
  );
  const sample = fromColumns(axes);

  const asked = settings.k === 'auto' ? 0 : settings.k;
  const distinct = countDistinct(sample, Math.max(LARGEST_SWEPT_K, asked));
  if (distinct < 2) return skip(run, `nearly all ${noun} are alike`);
  if (distinct < asked) {
    run.warn(
      'segments-fewer',
      `segments.k is ${asked}, but the features take only ${distinct} distinct sets of values, so there are ${distinct} segments.`,
    );
  }
  const k = settings.k === 'auto' ? 'auto' : Math.min(asked, distinct);
  const largest = k === 'auto' || settings.curves ? Math.min(LARGEST_SWEPT_K, distinct) : 1;
  const sweep = Array.from({ length: largest - 1 }, (_, index) => index + 2);
  const done = defaults ? defaultsInWords(defaults) : [];
  if (done.length > 0) run.warn('segments-defaults', `${done.join(' ')} To decide otherwise, set segments.features.`);
  const { method = 'kmeans' } = settings;
  await run.saveBinary(POINTS, sample);
  await run.saveBinary(SILENCE, { isSilent });
  await run.save(SETUP, { method, preparation, defaults, descriptors, customers: customers.count, k, sweep });
  return sweep.length;
}

function skip(run: Run, why: string): number {
  run.warn('segments-skipped', `There are no segments: ${why}.`);
  return 0;
}
