import type { Figures } from '../../../page/findings.js';
import { figure, isNumber, percent } from '../../../page/format.js';
import { clip } from '../../../page/text.js';
import { entryOf } from '../../../page/values.js';
import type { SegmentGroup } from '../result.js';
import { thingsCounted } from '../vocabulary.js';
import { featureWords } from './features.js';

/** What a model's target really is in a segment, beside what it is among all customers. */
interface ShownOutcome {
  words: string;
  /** Whether `words` can follow "have", as in "47% have 1 or more Premium sessions". */
  isPossession?: boolean;
  own: number;
  overall: number;
  /** The customers that `own` is over. */
  known: number;
  format: (value: number) => string;
}

/** The rate of the positive class, the mean of a number, or of several classes the one that the segment has most above all. */
export function outcomeOf(result: Figures, group: SegmentGroup, name: string): ShownOutcome | undefined {
  const [own, all] = [group.outcomes, result.segments?.outcomes].map((outcomes) => entryOf(outcomes, name));
  const model = entryOf(result.models, name);
  const target = entryOf(result.run.recipe.models, name)?.target;
  const column = typeof target === 'object' ? 'column' in target && target.column : target;
  if (!own || !all || !model || !column) return undefined;
  const words = clip(featureWords(result, column));
  const { known } = own;

  if (model.task === 'regression' || isNumber(model.targetThreshold)) {
    if (!isNumber(own.mean) || !isNumber(all.mean)) return undefined;
    const means = { own: own.mean, overall: all.mean, known };
    if (model.task === 'regression') return { ...means, words: `${words}, on average`, format: figure };
    const things = thingsCounted(words);
    const least = `${figure(model.targetThreshold)} or more`;
    return {
      ...means,
      words: things ? `${least} ${things}` : `${words} of ${least}`,
      isPossession: true,
      format: percent,
    };
  }
  if (!own.shares || !all.shares) return undefined;
  const sharesOf = (value: string): { own: number; overall: number } => ({
    own: entryOf(own.shares, value) ?? 0,
    overall: entryOf(all.shares, value) ?? 0,
  });
  const excess = (value: string): number => sharesOf(value).own - sharesOf(value).overall;
  const [commonest] = Object.keys(own.shares).sort((a, b) => excess(b) - excess(a));
  const value = (model.task === 'binary' && model.classes?.[1]) || commonest;
  const goesWithoutSaying = model.task === 'binary' && /^(1(\.0)?|true|yes|y)$/i.test(value);
  return { ...sharesOf(value), known, words: goesWithoutSaying ? words : `${words}: ${clip(value)}`, format: percent };
}

/** Whether the segments' shares of the value are their shares of the net sales, and so can be called revenue. */
export function isRevenue({ segments }: Figures): boolean {
  return (segments?.groups ?? []).every(
    ({ valueShare, sales }) =>
      isNumber(valueShare) && isNumber(sales?.share) && Math.abs(valueShare - sales.share) < 1e-3,
  );
}
