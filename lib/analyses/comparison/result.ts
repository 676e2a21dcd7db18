export interface Change {
  before: number;
  after: number;
}

/** The population stability index of each feature, largest first. */
export type Drift = { feature: string; psi: number; level: 'stable' | 'moderate' | 'large' }[];

/** This run against the one before it. */
export interface Comparison {
  previous: { id: string; startedAt: string; address: string };
  /** Rows kept. */
  rows: Change;
  entities: Change & { joined: number; left: number };
  drift: Drift;
  /** Set when either run has over a million customers: about how many of such a run `drift` is measured on. */
  driftSample?: number;
  /** `amongActive` is set for a churn model that both runs judged on the customers who were still active. */
  models: Record<
    string,
    Change & { metric: string; amongActive?: Change; verdictBefore: string; verdictAfter: string }
  >;
  /** Customers by their segment then and now. A null is a customer who is in only one of the runs. */
  moves?: { from: number | null; to: number | null; size: number }[];
  /** The names that the segments had then, by number. */
  previousSegments?: { segment: number; name: string }[];
}
