import type { Run } from '../../core/run/run.js';
import { findColumn } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { quoted } from '../../core/wording.js';
import type { Feature, FeatureTable } from '../../customers/describe-features.js';
import { leakedFeatures, targetColumn } from '../models/index.js';
import { isBackground, isSpendingOrUse } from './background.js';
import type { Defaults, LeftOut } from './defaults.js';
import type { Descriptors } from './saved.js';
import { MOST_FEATURES, type SegmentSettings, transformOf } from './settings.js';
import { nearCopies, type Surveyed, surveyNumbers } from './survey.js';

export interface ChosenFeature {
  feature: string;
  /** Set if its long tail goes through a logarithm. */
  logUnit?: number;
  /** How many features, with itself, share the weight of one. */
  copies: number;
}

export interface Selection {
  features: ChosenFeature[];
  defaults?: Defaults;
  descriptors: Descriptors;
}

const MOST_DESCRIPTORS = 50;
/** Flags and sparse features are left out only if so many others remain. */
const FEWEST_MEASURES = 2;

/** Decides which features shape the segments and how, and which only describe them. */
export async function selectFeatures(
  run: Run,
  db: Database,
  customers: FeatureTable,
  settings: SegmentSettings,
): Promise<Selection> {
  const targets = Object.values(run.recipe.models).map((model) => ({ name: targetColumn(model) ?? '' }));
  const usable = customers.features.filter(
    ({ name, idLike, isEarlierOutput }) => !idLike && !isEarlierOutput && !findColumn(targets, name),
  );
  const listed = settings.features?.map((name) => findColumn(customers.features, name)?.name ?? name);
  const numeric = usable.filter(({ name, kind }) => kind === 'number' && !listed?.includes(name));
  const numbers = await surveyNumbers(
    db,
    customers,
    numeric.map(({ name }) => name),
  );
  const chosen = listed
    ? { features: [...new Set(listed)].map((feature) => ({ feature, copies: 1 })) }
    : await byDefault(run, db, customers, numbers, transformOf(settings) === 'auto');
  const unused = usable.filter(({ name }) => !chosen.features.some(({ feature }) => feature === name));
  return { ...chosen, descriptors: descriptorsOf(unused, numbers) };
}

async function byDefault(
  run: Run,
  db: Database,
  customers: FeatureTable,
  numbers: readonly Surveyed[],
  automatic: boolean,
): Promise<Omit<Selection, 'descriptors'>> {
  const earlier = customers.features.filter(({ isEarlierOutput }) => isEarlierOutput);
  if (earlier.length > 0) {
    run.warn(
      'earlier-outputs',
      `The segments leave out what an earlier run added to the input: ${quoted(earlier, 3)}.`,
    );
  }
  const ids = customers.features.filter(({ kind, idLike }) => kind === 'number' && idLike);
  const leftOut: LeftOut[] = ids.map(({ name }) => ({ feature: name, why: 'id' }));
  const leaks = await leakedFeatures(run, db, customers);
  const excluded = Object.values(run.recipe.models).flatMap(({ exclude = [] }) => exclude.map((name) => ({ name })));
  const leaveOut = (from: readonly Surveyed[], faultOf: (feature: Surveyed) => LeftOut['why'] | false): Surveyed[] =>
    from.filter((feature) => {
      const why = faultOf(feature);
      if (why) leftOut.push({ feature: feature.name, why });
      return !why;
    });
  const honest = leaveOut(numbers, ({ name, isCode }) => {
    if (findColumn(excluded, name)) return 'excluded';
    return leaks.includes(name) ? 'leak' : isCode && 'code';
  });
  const weakness = ({ isFlag, isSparse }: Surveyed): LeftOut['why'] | false => (isFlag ? 'flag' : isSparse && 'sparse');
  const measures = honest.filter((feature) => varies(feature) && !weakness(feature));
  const strong = automatic && measures.length >= FEWEST_MEASURES ? leaveOut(honest, weakness) : honest;
  const background = automatic ? backgroundAmong(strong) : [];
  const kept = strong.filter(({ name }) => !background.includes(name));

  const spare = kept.splice(MOST_FEATURES);
  if (spare.length > 0) {
    run.warn(
      'segments-many-features',
      `The segments use the first ${MOST_FEATURES} numeric features and leave out ${quoted(spare, 3)}. ` +
        'Name those that matter in segments.features.',
    );
  }
  const groups = automatic ? nearCopies(kept) : [];
  const features = kept.map(({ name, logUnit }) => ({
    feature: name,
    logUnit: automatic ? logUnit : undefined,
    copies: groups.find((group) => group.includes(name))?.length ?? 1,
  }));
  const logged = features.filter(({ logUnit }) => logUnit).map(({ feature }) => feature);
  return { features, defaults: { leftOut, background, logged, nearCopies: groups } };
}

/** The features that only describe the segments, because others say what customers spend and do. */
function backgroundAmong(features: readonly Surveyed[]): string[] {
  const background = features.filter(isBackground);
  const others = features.filter((one) => !background.includes(one) && varies(one));
  const areEnough = others.length >= FEWEST_MEASURES || others.some(({ name }) => isSpendingOrUse(name));
  return areEnough ? background.map(({ name }) => name) : [];
}

function varies({ values, median }: Surveyed): boolean {
  return values.some((value) => Math.abs(value - median) > 0);
}

function descriptorsOf(unused: readonly Feature[], numbers: readonly Surveyed[]): Descriptors {
  const isCategory = ({ name, kind }: Feature): boolean => {
    const number = findColumn(numbers, name);
    return number ? number.isCode || number.isFlag : kind === 'text' || kind === 'boolean';
  };
  const first = (features: Feature[]): string[] => features.slice(0, MOST_DESCRIPTORS).map(({ name }) => name);
  return {
    categories: first(unused.filter(isCategory)),
    numbers: first(unused.filter((feature) => feature.kind === 'number' && !isCategory(feature))),
  };
}
