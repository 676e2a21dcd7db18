import type { Dated, Period } from '../../page/periods.js';

export interface CohortsResult {
  period: Period;
  /** The median number of days from one of a customer's active days to their next. Absent where few came back. */
  usualGapDays?: number;
  /** What makes a customer active in a period: an order, or without `sales` any kept row. */
  activity: 'orders' | 'rows';
  /** Oldest first. A period in which nobody began has none. */
  groups: Cohort[];
  /** One for every period of the data. */
  flows: Flow[];
  /** By periods since the first, for as long as any cohort is old enough. Incomplete periods are left out. */
  meanRetention: MeanRetention[];
  /** The same without the cohort of the data's first period, which includes the customers from before. */
  laterRetention: MeanRetention[];
}

/** The customers who were first active in one period. */
export interface Cohort extends Dated {
  size: number;
  /** By periods since the first, from 0. Past 300 periods of data, a cohort is followed for only a part of them. */
  active: number[];
  /** Net revenue in the same periods, with `sales`. */
  revenue?: number[];
}

export interface Flow extends Dated {
  new: number;
  /** Active in this period and the one before. */
  retained: number;
  /** Active in this period and an earlier one, but not the one before. */
  returned: number;
  /** Active in the period before, but not in this one. */
  lapsed: number;
}

export interface MeanRetention {
  /** The share of `customers` who were active. */
  share: number;
  /** The size of the cohorts that are old enough. */
  customers: number;
}
