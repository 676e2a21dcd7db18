import { DATASET } from '../core/run/dataset.js';
import type { Run } from '../core/run/run.js';
import { WORKING_COLUMNS } from '../core/run/work-files.js';
import type { Database } from '../core/sql/database.js';
import { identifier, literal } from '../core/sql/quote.js';
import { sampleSize } from './limits.js';
import type { PartialAggregate } from './partial-aggregate.js';
import { type Population, populationOf } from './population.js';
import { inFirstShare, type Shuffle, shuffleKey, withMargin } from './shuffle.js';

// A stratified sample has an even sample of the customers, and the first few of every stratum, however rare. One row of
// each stratum carries the stratum's size in its partition, so counts by stratum are exact.

/** The purpose of the shuffle whose first customers are the even sample. */
export const SAMPLE = 'sample';
const FEWEST_OF_A_STRATUM = 100;
/** A STRUCT column: why a row was kept, and how many customers it stands for. */
const SAMPLED = WORKING_COLUMNS.sampled;

export interface SamplePlan {
  /** As that of a partial aggregate. */
  name: string;
  /** The even sample has about this many customers or more, if there are so many. */
  atLeast?: number;
  /** The columns that it needs beside the id. By default all. */
  columns?: readonly string[];
  /** SQL for whether a customer may be in the even sample. By default all may. */
  eligible?: string;
  /** SQL values that the customers of a stratum share, given the name of the partition's table. */
  strata?: (table: string) => string[];
}

/** Its `table` and `count` are those of the even sample. */
export interface StratifiedSample extends Population {
  /** The share of the eligible customers that is in the even sample. */
  share: number;
  /** A SQL table of the sampled customers of the stratum that meets a condition: at least a hundred, or all. */
  of: (stratum: string) => string;
  /** Every row kept. Which they are depends on the partitioning, so read them only to count, or in shuffled order. */
  kept: string;
  /** Counts the customers of whole strata in `kept`, in place of `count(*)`. */
  countSql: string;
}

/** A population that one task can hold is its own sample. */
export async function wholeSample(run: Run, db: Database, all: string, plan: SamplePlan): Promise<StratifiedSample> {
  const table = plan.columns ? identifier(`sample ${plan.name}`) : all;
  // Every query on the files would read the metadata of all their columns again.
  if (plan.columns) await db.run(`CREATE OR REPLACE TABLE ${table} AS SELECT ${keptSql(run, plan)} FROM ${all}`);
  const of = (stratum: string): string => `(FROM ${table} WHERE ${stratum})`;
  const even = await populationOf(run, db, plan.eligible ? of(plan.eligible) : table);
  return { ...even, share: 1, of, kept: table, countSql: 'count(*)' };
}

/** A partition assumes that the others are of its own size, and keeps somewhat more than its part of the sample. */
export async function sampleAggregate(run: Run, plan: SamplePlan): Promise<PartialAggregate> {
  const kept = withMargin(sizeOf(run, plan) / (await run.load(DATASET)).partitions);
  return aggregateAt(run, plan, `${literal(kept)} / sum(size) FILTER (eligible) OVER ()`);
}

export async function mergeSample(
  run: Run,
  db: Database,
  read: (partial: PartialAggregate) => Promise<string>,
  plan: SamplePlan,
): Promise<StratifiedSample> {
  const countSql = `coalesce(sum(${SAMPLED}.stands_for), 0)`;
  const guessed = await read(await sampleAggregate(run, plan));
  const { eligible, least } = await db.row<{ eligible: number; least: number | null }>(
    `SELECT ${countSql} AS eligible, min(${SAMPLED}.share) AS least FROM ${guessed} WHERE ${SAMPLED}.eligible`,
  );
  const share = Math.min(1, sizeOf(run, plan) / eligible);
  // Rows without an id are partitioned by their values, so one partition may be far larger, and have kept too few.
  const again = aggregateAt(run, { ...plan, name: `again/${plan.name}` }, literal(share));
  const kept = (least ?? 1) >= share ? guessed : await read(again);
  const shuffle = shuffleOf(run);
  const key = shuffleKey(shuffle, SAMPLE);
  const sampled = `${SAMPLED}.eligible AND ${inFirstShare(shuffle, SAMPLE, share)}`;
  const rows = (condition: string): string => `(SELECT * EXCLUDE (${SAMPLED}) FROM ${kept} WHERE ${condition})`;
  const last = (stratum: string): string =>
    `(SELECT min(${key}, ${FEWEST_OF_A_STRATUM})[-1] FROM ${kept} WHERE ${stratum})`;
  const of = (stratum: string): string => rows(`${stratum} AND (${sampled} OR ${key} <= ${last(stratum)})`);
  return { ...(await populationOf(run, db, rows(sampled), true)), share, of, kept, countSql };
}

function sizeOf(run: Run, { atLeast = 0 }: SamplePlan): number {
  return Math.max(sampleSize(run), atLeast);
}

function keptSql({ entity }: Run, { columns }: SamplePlan): string {
  return columns ? [entity, ...columns].map(identifier).join(', ') : '*';
}

function shuffleOf({ entity, recipe }: Run): Shuffle {
  return { entity, seed: recipe.seed, large: true };
}

function aggregateAt(run: Run, plan: SamplePlan, shareSql: string): PartialAggregate {
  const key = shuffleKey(shuffleOf(run), SAMPLE);
  const { name, eligible = 'true', strata } = plan;
  const select = (table: string): string => {
    const stratum = `hash(${[eligible, ...(strata?.(table) ?? [])].join(', ')})`;
    return `
      WITH placed AS NOT MATERIALIZED (
        SELECT ${keptSql(run, plan)}, {key: ${key}, stratum: ${stratum}, eligible: coalesce(${eligible}, false)} AS ${SAMPLED} FROM ${table}
      ), counted AS (
        SELECT stratum, eligible, count(*) AS size, min(key, ${FEWEST_OF_A_STRATUM}) AS firsts
        FROM (SELECT unnest(${SAMPLED}) FROM placed) GROUP BY ALL
      ), strata AS (
        SELECT stratum, size, firsts[1] AS first, firsts[-1] AS last, if(eligible, ${shareSql}, 0)::DOUBLE AS share
        FROM counted
      )
      SELECT placed.* EXCLUDE (${SAMPLED}),
             {eligible: ${SAMPLED}.eligible, share: strata.share,
              stands_for: if(${SAMPLED}.key = strata.first, strata.size, 0)} AS ${SAMPLED}
      FROM placed JOIN strata ON ${SAMPLED}.stratum = strata.stratum
      WHERE ${SAMPLED}.key <= strata.last OR ${SAMPLED}.key <= strata.share * ${literal(2 ** 64)}`;
  };
  return { name, select };
}
