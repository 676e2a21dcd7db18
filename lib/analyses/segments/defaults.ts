import { z } from 'zod';
import { listed, quoted } from '../../core/wording.js';

const REASONS = {
  id: 'ids',
  code: 'codes',
  leak: 'leaks of a target',
  excluded: 'what a model excludes',
  flag: 'flags',
  sparse: 'features that are mostly missing or nearly constant',
};

/** What was done to the features of a recipe that lists none. */
export const defaultsSchema = z.object({
  leftOut: z.array(
    z.object({ feature: z.string(), why: z.enum(['id', 'code', 'leak', 'excluded', 'flag', 'sparse']) }),
  ),
  /** Years, counts of devices and the like, which are left out too. Earlier releases did not store it. */
  background: z.array(z.string()).optional(),
  logged: z.array(z.string()),
  /** Each group counts as one feature. */
  nearCopies: z.array(z.array(z.string())),
});
export type Defaults = z.infer<typeof defaultsSchema>;
export type LeftOut = Defaults['leftOut'][number];

const MOST_NAMED = 6;

/** A sentence for each thing that was done. */
export function defaultsInWords(
  { leftOut, background = [], logged, nearCopies }: Defaults,
  nameOf = (feature: string): string => feature,
): string[] {
  const named = (features: string[]): string => quoted(features.map(nameOf), MOST_NAMED);
  const dropped = Object.entries(REASONS).flatMap(([reason, words]) => {
    const features = leftOut.filter(({ why }) => why === reason).map(({ feature }) => feature);
    return features.length > 0 ? `${words} (${named(features)})` : [];
  });
  if (background.length > 0) dropped.push(`numbers that are not about spending or use (${named(background)})`);
  const copies = nearCopies.map((group) => `(${named(group)})`);
  return [
    dropped.length > 0 && `The segments leave out ${listed(dropped)}.`,
    logged.length > 0 &&
      `Long tails go through a logarithm, so that a few large values do not decide: ${named(logged)}.`,
    copies.length > 0 && `Features that say nearly the same count as one: ${listed(copies, MOST_NAMED)}.`,
  ].filter((sentence) => sentence !== false);
}
