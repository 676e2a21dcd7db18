export interface RfmResult {
  /** How the scores are given, in sentences. */
  method: string;
  /** The range of values that got each score. */
  scores: Record<'recency' | 'frequency' | 'monetary', { score: number; min: number; max: number; size: number }[]>;
  groups: {
    name: string;
    definition: string;
    size: number;
    share: number;
    monetaryShare: number;
    /** How many of them have not come for more than `silentAfterDays`. Earlier releases stored neither. */
    silent?: number;
  }[];
  silentAfterDays?: number;
  /** Customers by recency score and frequency score. */
  grid: { recency: number; frequency: number; group: string; size: number; meanMonetary: number | null }[];
}
