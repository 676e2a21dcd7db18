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
const MOST_TESTS = 4;
const YEAR = 365;

/** The end of the data that is held out. */
export interface HeldOut {
  /** The last day before it. */
  cutoff: number;
  days: number;
  /** The days into it at which running totals are compared, the last being all of them. */
  steps: number[];
  /** The cutoffs of further tests of as many days, the latest first. */
  earlierCutoffs: number[];
}

/** As many days as the horizon, but at most half of the data. */
export function heldOutOf({ first, last }: Span, horizonDays: number): HeldOut {
  const days = Math.min(horizonDays, Math.floor((last - first + 1) / 2));
  const steps = Array.from({ length: STEPS }, (_, step) => Math.ceil((days * (step + 1)) / STEPS));
  const daysBack = Array.from({ length: MOST_TESTS - 1 }, (_, test) => (test + 2) * days);
  // Each test needs as many days to learn from as it forecasts.
  const fits = (back: number): boolean => days > 0 && last - back - first + 1 >= days;
  // The season that comes next is best tested by the same days a year ago.
  if (MOST_TESTS * days < YEAR - days / 2 && fits(YEAR)) daysBack[daysBack.length - 1] = YEAR;
  const earlierCutoffs = daysBack.filter(fits).map((back) => last - back);
  return { cutoff: last - days, days, steps: [...new Set(steps)], earlierCutoffs };
}

/**
 * Stores a row per sampled customer, with three STRUCT columns: the history `now`, the history in the `past` that ends
 * at the cutoff, and what was bought `later`. The last two have running totals, `orders_<step>` and `value_<step>`.
 * For each earlier cutoff, `past_<n>` and `later_<n>` follow, with only the totals of all days.
 */
export async function storeSample(run: Run, db: Database, partition: number, heldOut: HeldOut): Promise<void> {
  const { cutoff, days, steps, earlierCutoffs } = heldOut;
  const id = identifier(run.entity);
  await attachParts(run, db, 'stored_features', FEATURES, [partition]);
  await db.run(`
    CREATE TABLE lifetime_sample AS
    FROM (SELECT ${id} AS customer FROM stored_features) POSITIONAL JOIN ${await historiesTable(run, db, { partition })}
    WHERE repeats IS NOT NULL ORDER BY ${inShuffle(run)} LIMIT ${await partitionsPart(run, SAMPLE_SIZE)}`);

  const only = `${id}::VARCHAR IN (SELECT customer FROM lifetime_sample)`;
  // Worked out anew, since a refund after the cutoff must not reach back to an order before it.
  const past = await purchasesTable(run, db, { asOf: `${dateOf(cutoff + 1)} 00:00:00`, hideFuture: true, only });
  const today = `(FROM ${await purchasesTable(run, db)} WHERE ${only})`;
  await db.run(`CREATE TABLE lifetime_days AS FROM ${purchaseDays(run, today)}`);
  const totalsAfter = (start: number, lengths: number[]): string[] =>
    lengths.map((step) => {
      const within = `FILTER (day > ${literal(start)} AND day <= ${literal(start + step)})`;
      return `count(*) ${within} AS orders_${step}, round(sum(net) ${within}, 6) AS value_${step}`;
    });
  const perCustomer = (from: string, aggregates: string[]): string =>
    `(SELECT customer, ${aggregates.join(', ')} FROM ${from} GROUP BY customer)`;
  const structs = [
    ['past', perCustomer(purchaseDays(run, past), [historySql(cutoff), ...totalsAfter(cutoff - days, steps)])],
    ['later', perCustomer('lifetime_days', totalsAfter(cutoff, steps))],
    // These take today's purchases, with all their refunds: reading the rows again for each would cost more than it tells.
    ...earlierCutoffs.flatMap((earlier, test) => [
      [`past_${test}`, perCustomer(`lifetime_days WHERE day <= ${literal(earlier)}`, [historySql(earlier)])],
      [`later_${test}`, perCustomer('lifetime_days', totalsAfter(earlier, [days]))],
    ]),
  ];
  const select = `
    SELECT customer, now, ${structs.map(([name]) => name).join(', ')} FROM lifetime_sample AS now
    ${structs.map(([name, table]) => `LEFT JOIN ${table} AS ${name} USING (customer)`).join('\n')}`;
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
