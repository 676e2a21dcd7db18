import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { identifier, literal } from '../../core/sql/quote.js';
import { FEATURES } from '../../customers/customers.js';
import { partitionsPart, shuffledBy } from '../../customers/shuffle.js';
import { purchasesTable } from '../../ledger/purchases.js';
import { dateOf, historiesTable, historySql, purchaseDays, type Span } from './histories.js';

// The models are fitted and tested on a sample, which each partition draws its part of while it has the purchases.

const SAMPLE = 'lifetime-sample';
/** Plenty for seven parameters, and it keeps the fit's time the same for any population. */
export const SAMPLE_SIZE = 50_000;
const STEPS = 6;

/** The end of the data that is held out. */
export interface HeldOut {
  /** The last day before it. */
  cutoff: number;
  days: number;
  /** The days into it at which running totals are compared, the last being all of them. */
  steps: number[];
}

/** As many days as the horizon, but at most half of the data. */
export function heldOutOf({ first, last }: Span, horizonDays: number): HeldOut {
  const days = Math.min(horizonDays, Math.floor((last - first + 1) / 2));
  const steps = Array.from({ length: STEPS }, (_, step) => Math.ceil((days * (step + 1)) / STEPS));
  return { cutoff: last - days, days, steps: [...new Set(steps)] };
}

/**
 * Stores a row per sampled customer, with three STRUCT columns: the history `now`, the history in the `past` that ends
 * at the cutoff, and what was bought `later`. The last two have running totals, `orders_<step>` and `value_<step>`.
 */
export async function storeSample(run: Run, db: Database, partition: number, heldOut: HeldOut): Promise<void> {
  const { cutoff, days, steps } = heldOut;
  const id = identifier(run.entity);
  await attachParts(run, db, 'stored_features', FEATURES, [partition]);
  await db.run(`
    CREATE TABLE lifetime_sample AS
    FROM (SELECT ${id} AS customer FROM stored_features) POSITIONAL JOIN ${await historiesTable(run, db, { partition })}
    WHERE repeats IS NOT NULL ORDER BY ${inShuffle(run)} LIMIT ${await partitionsPart(run, SAMPLE_SIZE)}`);

  const only = `${id}::VARCHAR IN (SELECT customer FROM lifetime_sample)`;
  // Worked out anew, since a refund after the cutoff must not reach back to an order before it.
  const past = await purchasesTable(run, db, { asOf: `${dateOf(cutoff + 1)} 00:00:00`, hideFuture: true, only });
  const later = `(FROM ${await purchasesTable(run, db)} WHERE time >= ${literal(dateOf(cutoff + 1))}::DATE AND ${only})`;
  const totalsAfter = (start: number): string[] =>
    steps.map((step) => {
      const within = `FILTER (day > ${literal(start)} AND day <= ${literal(start + step)})`;
      return `count(*) ${within} AS orders_${step}, round(sum(net) ${within}, 6) AS value_${step}`;
    });
  const perCustomer = (purchases: string, aggregates: string[]): string =>
    `(SELECT customer, ${aggregates.join(', ')} FROM ${purchaseDays(run, purchases)} GROUP BY customer)`;
  const select = `
    SELECT customer, now, past, later FROM lifetime_sample AS now
    LEFT JOIN ${perCustomer(past, [historySql(cutoff), ...totalsAfter(cutoff - days)])} AS past USING (customer)
    LEFT JOIN ${perCustomer(later, totalsAfter(cutoff))} AS later USING (customer)`;
  await saveTable(run, db, partKey(SAMPLE, partition), select);
}

/** A SQL table of the whole sample, in an order that does not depend on the partitions. */
export async function mergeSample(run: Run, db: Database): Promise<string> {
  await attachParts(run, db, SAMPLE, SAMPLE);
  await db.run(`
    CREATE TABLE lifetime_sample AS FROM ${identifier(SAMPLE)} ORDER BY ${inShuffle(run)} LIMIT ${SAMPLE_SIZE}`);
  return 'lifetime_sample';
}

function inShuffle({ recipe }: Run): string {
  return shuffledBy({ entity: 'customer', seed: recipe.seed, large: true }, SAMPLE);
}
