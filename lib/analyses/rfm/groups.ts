type Scores = [lowest: number, highest: number];

interface RfmGroup {
  name: string;
  recency: Scores;
  frequency: Scores;
  /** Scores only compare customers with each other, so this does too: on a week of data nobody bought "long ago". */
  meaning: string;
}

/** The usual map of the 25 pairs of recency and frequency scores. */
export const RFM_GROUPS: readonly RfmGroup[] = [
  { name: 'Champions', recency: [5, 5], frequency: [4, 5], meaning: 'The most recent, with more orders than most' },
  {
    name: 'Loyal customers',
    recency: [3, 4],
    frequency: [4, 5],
    meaning: 'Among the most frequent, but not the most recent',
  },
  {
    name: 'Potential loyalists',
    recency: [4, 5],
    frequency: [2, 3],
    meaning: 'More recent than most, with some orders',
  },
  {
    name: 'New customers',
    recency: [5, 5],
    frequency: [1, 1],
    meaning: 'The most recent, with the fewest orders',
  },
  { name: 'Promising', recency: [4, 4], frequency: [1, 1], meaning: 'More recent than most, with the fewest orders' },
  { name: 'Need attention', recency: [3, 3], frequency: [3, 3], meaning: 'Middling in both recency and frequency' },
  { name: 'About to sleep', recency: [3, 3], frequency: [1, 2], meaning: 'Middling in recency, with few orders' },
  { name: 'Cannot lose', recency: [1, 2], frequency: [5, 5], meaning: 'Less recent, with the most orders' },
  { name: 'At risk', recency: [1, 2], frequency: [3, 4], meaning: 'Less recent, with some orders' },
  { name: 'Hibernating', recency: [1, 2], frequency: [1, 2], meaning: 'Less recent, with few orders' },
];

/** The position in `RFM_GROUPS`; NaN when a score is. */
export function groupOf(recency: number, frequency: number): number {
  const position = RFM_GROUPS.findIndex((group) => holds(group.recency, recency) && holds(group.frequency, frequency));
  return position < 0 ? Number.NaN : position;
}

export function definitionOf({ recency, frequency, meaning }: RfmGroup): string {
  const span = ([lowest, highest]: Scores): string => (lowest === highest ? `${lowest}` : `${lowest}–${highest}`);
  return `${meaning}: recency score ${span(recency)}, frequency score ${span(frequency)}.`;
}

function holds(scores: Scores, score: number): boolean {
  return score >= scores[0] && score <= scores[1];
}
