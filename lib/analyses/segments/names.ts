import { wordsOf } from '../../customers/id-like.js';
import { contrastOf, type Preparation, toOriginalUnits } from './preparation.js';
import type { SavedSegment, Trait } from './saved.js';
import { NEAR_COPY } from './survey.js';
import { type Vocabulary, vocabularyOf } from './vocabulary.js';
import { type Position, SILENT, wordingOf } from './wording.js';

// In standard deviations from the mean of all customers.
const NOTABLE = 0.35;
const EXTREME = 2;
// A name from the run before is kept down to this share of those distances, so that it does not flicker.
const LEEWAY = 0.7;
const USUAL_TRAITS = 2;
const MOST_TRAITS = 4;
/** The report shows no more of a name. */
const MOST_CHARACTERS = 80;
/** Features that are named alike but for a number, such as one for each month, need correlate only this well. */
const IN_SERIES = 0.4;

type Named = Pick<SavedSegment, 'name' | 'traits' | 'centroid'>;

interface Context {
  vocabulary?: Vocabulary;
  /** Of two features, by their positions. */
  correlation?: (a: number, b: number) => number;
  /** Per centroid, the share of its customers who have gone silent. */
  silent?: readonly number[];
}

/**
 * Gives each centroid a name of its own from what sets it apart. One that has a predecessor keeps that one's name
 * while the name is true of it.
 */
export function nameSegments(
  preparation: readonly Preparation[],
  centroids: readonly number[][],
  predecessors: readonly (Named | undefined)[] = [],
  { vocabulary = vocabularyOf({}, []), correlation = () => 0, silent = [] }: Context = {},
): Named[] {
  const axisOf = (name: string): number => preparation.findIndex(({ feature }) => feature === name);
  const sameMeasure = ({ feature: a }: Trait, { feature: b }: Trait): boolean => {
    if (a === b || vocabulary.roleOf(a) || vocabulary.roleOf(b)) return a === b;
    const [one, other] = [a, b].map((feature) => wordsOf(vocabulary.wordsFor(feature)) || feature);
    const inSeries = one.replace(/\d+/g, '') === other.replace(/\d+/g, '');
    return one === other || correlation(axisOf(a), axisOf(b)) >= (inSeries ? IN_SERIES : NEAR_COPY);
  };

  const drafts = centroids.map((centroid, index) => {
    const contrasts = new Map(preparation.map((steps, axis) => [steps.feature, contrastOf(steps, centroid[axis])]));
    const positionIn = (feature: string): Position => {
      const steps = preparation[axisOf(feature)];
      const [value, typical] = [centroid[axisOf(feature)], steps.mean].map((at) => toOriginalUnits(steps, at));
      return { value, typical, contrast: contrasts.get(feature) ?? 0 };
    };
    const standing = { positionIn, silent: silent[index] ?? 0 };
    const hasLapsed = standing.silent > SILENT.mostly;
    const say = (traits: readonly Trait[], strictness?: number): string =>
      wordingOf(traits, vocabulary, standing, strictness);
    const before = predecessors[index];
    const holds =
      before &&
      stillTrue(before.traits, contrasts) &&
      [1, LEEWAY, 1 / LEEWAY].some((strictness) => before.name === say(before.traits, strictness));
    const inherited = holds ? before : undefined;
    const all = inherited?.traits ?? traitsOf(contrasts, vocabulary, sameMeasure);
    // The segment that spends most must not leave that word to one that spends less.
    const isSaid = (trait: Trait, at: number): boolean => at < USUAL_TRAITS || say([trait]).endsWith('spenders');
    return { centroid, say, hasLapsed, all, inherited, traits: inherited ? all : all.filter(isSaid) };
  });
  type Draft = (typeof drafts)[number];
  // Neither the order of the traits nor which of two near-copies is named tells a reader anything.
  const covers = (a: Draft, b: Draft): boolean =>
    a.traits.every((trait) => b.traits.some((other) => trait.level === other.level && sameMeasure(trait, other)));
  const areNamesakes = (a: Draft, b: Draft): boolean =>
    a.say(a.traits) === b.say(b.traits) || (a.hasLapsed === b.hasLapsed && covers(a, b) && covers(b, a));
  const namesakes = (draft: Draft): Draft[] => drafts.filter((other) => areNamesakes(draft, other));

  for (let length = USUAL_TRAITS + 1; length <= MOST_TRAITS; length++) {
    const clashing = drafts.filter((draft) => !draft.inherited && namesakes(draft).length > 1);
    for (const draft of clashing) {
      const longer = draft.all.filter((trait, at) => at < length || draft.traits.includes(trait));
      if (draft.say(longer).length <= MOST_CHARACTERS) draft.traits = longer;
    }
  }
  const names = drafts.map((draft) => {
    const alike = namesakes(draft).map(({ centroid }) => centroid);
    const name = draft.inherited?.name ?? draft.say(draft.traits);
    if (draft.inherited || alike.length === 1) return shortened(name);
    return shortened(`${name} (${tellApart(preparation, vocabulary, draft.centroid, alike)})`);
  });
  const seen = names.map((name) => name.toLowerCase().replace(/\s+/g, ' '));
  return drafts.map(({ centroid, traits }, index) => ({
    name: seen.indexOf(seen[index]) < index ? shortened(`${names[index]} #${index + 1}`) : names[index],
    traits,
    centroid,
  }));
}

/** One for each measure, the strongest first. Having lapsed comes before all, since it changes what the rest means. */
function traitsOf(
  contrasts: ReadonlyMap<string, number>,
  { roleOf }: Vocabulary,
  sameMeasure: (a: Trait, b: Trait) => boolean,
): Trait[] {
  const strength = ([feature, contrast]: [string, number]): number =>
    contrast > 0 && roleOf(feature) === 'recency' ? Number.MAX_VALUE : Math.abs(contrast);
  const notable = [...contrasts].filter(([, contrast]) => Math.abs(contrast) >= NOTABLE);
  const traits: Trait[] = [];
  for (const [feature, contrast] of notable.sort((a, b) => strength(b) - strength(a))) {
    const side = contrast > 0 ? 'high' : 'low';
    const trait: Trait = { feature, level: Math.abs(contrast) >= EXTREME ? `very ${side}` : side };
    if (traits.length < MOST_TRAITS && !traits.some((other) => sameMeasure(trait, other))) traits.push(trait);
  }
  return traits;
}

function stillTrue(traits: readonly Trait[], contrasts: ReadonlyMap<string, number>): boolean {
  if (traits.length === 0) return [...contrasts.values()].every((contrast) => Math.abs(contrast) < NOTABLE / LEEWAY);
  return traits.every(({ feature, level }) => {
    const towards = (contrasts.get(feature) ?? 0) * (level.endsWith('high') ? 1 : -1);
    return towards >= LEEWAY * (level.startsWith('very') ? EXTREME : NOTABLE);
  });
}

/** The centroid's value of the feature in which the centroids that are `alike` differ most, in digits that show it. */
function tellApart(
  preparation: readonly Preparation[],
  { wordsFor }: Vocabulary,
  centroid: number[],
  alike: readonly number[][],
): string {
  const spreads = preparation.map((steps, axis) => {
    const contrasts = alike.map((other) => contrastOf(steps, other[axis]));
    return Math.max(...contrasts) - Math.min(...contrasts);
  });
  const axis = spreads.indexOf(Math.max(...spreads));
  const text = (of: number[], digits: number): string =>
    toOriginalUnits(preparation[axis], of[axis]).toLocaleString('en-US', { maximumSignificantDigits: digits });
  const digits = [3, 4, 5, 6].find((most) => new Set(alike.map((other) => text(other, most))).size === alike.length);
  return `${wordsFor(preparation[axis].feature)} about ${text(centroid, digits ?? 3)}`;
}

/** The middle goes, since the end is what tells namesakes apart. */
function shortened(name: string): string {
  if (name.length <= MOST_CHARACTERS) return name;
  const half = MOST_CHARACTERS / 2;
  // A character of two code units is not cut in two.
  return `${name.slice(0, half - 1)}…${name.slice(-half)}`.replace(/[\ud800-\udbff]?…[\udc00-\udfff]?/, '…');
}
