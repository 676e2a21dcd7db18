import type { Period } from '../../page/periods.js';

export type Side = 'before' | 'after';

/**
 * Why the net revenue from known customers changed, from the period before the last complete one to that one. `factors`
 * adds up to `after` less `before`, and so does `customers`.
 */
export interface SalesChange {
  period: Period;
  /** The first days of the two periods. */
  starts: Record<Side, string>;
  before: number;
  after: number;
  counts: Record<Side, { customers: number; orders: number }>;
  /** The parts that are due to the number of customers, the orders of each, and the mean value of an order. */
  factors: { customers: number; frequency: number; orderValue: number };
  customers: {
    /** From those whose first order is in the later period. */
    new: number;
    /** From those who ordered in it after a gap. */
    returned: number;
    /** The rises of those who ordered in both. */
    grew: number;
    /** Their falls, as a negative number. */
    shrank: number;
    /** What those who ordered only in the earlier period spent then, as a negative number. */
    lapsed: number;
  };
  /** The customer whose spending moved most in the direction of the whole. */
  largest: { id: string; change: number };
}
