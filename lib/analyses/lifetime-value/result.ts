import { z } from 'zod';

const compared = z.object({ predicted: z.number(), actual: z.number(), before: z.number() });

/** A model fitted without the last `days`, against what the customers known by then did in those days. */
const holdoutSchema = z.object({
  /** The first day held out. */
  from: z.string(),
  days: z.int(),
  customers: z.int(),
  /** What all figures but `orders` count. `before` is always the same figure for as many days before `from`. */
  measure: z.enum(['value', 'orders']),
  total: compared,
  orders: compared,
  /** Running totals, up to so many days into the period. */
  overTime: z.array(compared.extend({ days: z.int() })),
  /** Means per customer. The first tenth has the highest forecasts. */
  tenths: z.array(compared),
  /** Root mean squared errors per customer: of the forecast, and of repeating the period before. */
  error: z.number(),
  errorOfBefore: z.number(),
});
export type Holdout = z.infer<typeof holdoutSchema>;

/** The total that a model fitted before `from` forecast for the next `days`, and what came, in the holdout's `measure`. */
const totalTestSchema = z.object({ from: z.string(), days: z.int(), predicted: z.number(), actual: z.number() });
export type TotalTest = z.infer<typeof totalTestSchema>;

export interface Range {
  low: number;
  high: number;
}

export const evaluationSchema = z.object({
  verdict: z.enum(['useful', 'weak', 'no-signal', 'untested']),
  /** Why that verdict, in sentences. */
  reason: z.string(),
  holdout: holdoutSchema.optional(),
  /** The latest first, which is the holdout's. Absent from what earlier releases stored. */
  tests: z.array(totalTestSchema).optional(),
  /** The days that the data covered when the model was fitted. */
  historyDays: z.int(),
  /** Set when the model was fitted and tested on a sample: its number of customers. */
  sampleSize: z.int().optional(),
});
export type Evaluation = z.infer<typeof evaluationSchema>;

export interface LifetimeValueResult extends Evaluation {
  model: string;
  horizonDays: number;
  /** `alpha` is in days. */
  parameters: { r: number; alpha: number; a: number; b: number; p?: number; q?: number; gamma?: number };
  /** The sums of `alive`, `expected_orders` and `expected_value` over all customers. */
  expectedAlive: number;
  expectedOrders: number;
  expectedValue?: number;
  /** Where the tests put `expectedValue`, or without money `expectedOrders`. Absent when there was no test. */
  range?: Range;
}
