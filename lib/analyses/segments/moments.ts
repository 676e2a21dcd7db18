import { findColumn, kindOf, type SqlColumn } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { type Moments, momentsOf, type PowerSums, powerSumsSql } from '../../core/sql/moments.js';
import { cappedNumberSql } from '../../core/sql/numbers.js';
import { literal } from '../../core/sql/quote.js';
import { stacked } from '../../core/sql/stacked.js';
import type { Customers, Need } from '../../customers/customers.js';
import { EVEN_SAMPLE, type FeatureTable } from '../../customers/describe-features.js';
import type { PartialAggregate } from '../../customers/partial-aggregate.js';
import { logSql, type Shaping, shapedSql } from './preparation.js';
import { type SegmentSettings, transformOf } from './settings.js';

/** The deviation is 0 when the values differ by no more than rounding. */
export type Spread = Pick<Moments, 'min' | 'max' | 'mean'> & { deviation: number };

const ROUNDING = 1e-13;

/** What `learnPreparation` will ask of the customers. Which numbers it will use by default is not known yet. */
export function preparationNeeds(settings: SegmentSettings, columns: readonly SqlColumn[]): Need[] {
  const named = settings.features?.map((name) => ({ name }));
  const features = columns
    .slice(1)
    .filter(({ name, type }) => (named ? findColumn(named, name) : kindOf(type) === 'number'))
    .map(({ name }) => name);
  const forFills = settings.fill === 'mean' ? [sumsOf(features, false)] : [];
  const forScaling = scalesBySample(settings) ? [] : [sumsOf(features, settings.transform === 'log')];
  return [EVEN_SAMPLE, ...(features.length > 0 ? [...forFills, ...forScaling] : [])];
}

/**
 * A partition cannot know where values will be clipped, nor which will be logged. Once its tails are cut off or pulled
 * in, a sample measures a feature well.
 */
function scalesBySample(settings: SegmentSettings): boolean {
  return settings.clip > 0 || transformOf(settings) === 'auto';
}

/** Over all customers, of the values as they are. */
export async function rawSpreads(db: Database, customers: Customers, features: readonly string[]): Promise<Spread[]> {
  return (await readSums(db, await customers.aggregate(sumsOf(features, false)), features)).map(spreadOf);
}

/** Of the values once they are filled, clipped and logged, with the number of customers that this is measured on. */
export async function shapedSpreads(
  db: Database,
  customers: FeatureTable,
  shapings: readonly Shaping[],
  settings: SegmentSettings,
): Promise<{ spreads: Spread[]; count: number }> {
  const features = shapings.map(({ feature }) => feature);
  if (scalesBySample(settings)) {
    const { table, count } = customers.even;
    const sums = sumsSql(
      features,
      table,
      shapings.map((shaping) => shapedSql(shaping, shaping.feature)),
    );
    return { spreads: (await readSums(db, sums, features)).map(spreadOf), count };
  }
  const known = await readSums(db, await customers.aggregate(sumsOf(features, settings.transform === 'log')), features);
  const missing = known.map((bins) => bins.reduce((rest, { count }) => rest - count, customers.count));
  const blanks = shapings.map((shaping) => shapedSql(shaping, 'blank'));
  const fills = sumsSql(features, '(SELECT NULL AS blank)', blanks, `${literal(missing)}[position + 1]`);
  const filled = await readSums(db, fills, features);
  return { spreads: known.map((bins, at) => spreadOf([...bins, ...filled[at]])), count: customers.count };
}

function sumsOf(features: readonly string[], log: boolean): PartialAggregate {
  const value = (name: string): string => (log ? logSql(cappedNumberSql(name)) : cappedNumberSql(name));
  const select = (table: string): string => `FROM ${sumsSql(features, table, features.map(value))}`;
  return { name: log ? 'log-moments' : 'moments', select };
}

/** A SQL table of each `feature` with the sums of its SQL value. Sums that were stored ahead may be of more features. */
function sumsSql(features: readonly string[], table: string, values: readonly string[], times?: string): string {
  return `(SELECT ${literal(features)}[position + 1] AS feature, * FROM (${powerSumsSql(stacked(table, values), times)}))`;
}

async function readSums(db: Database, table: string, features: readonly string[]): Promise<PowerSums[][]> {
  const rows = await db.rows<PowerSums & { feature: string }>(`FROM ${table}`);
  return features.map((name) => rows.filter(({ feature }) => feature === name));
}

function spreadOf(bins: PowerSums[]): Spread {
  const { min, max, mean, stddev = 0 } = momentsOf(bins);
  const isConstant = max - min <= ROUNDING * Math.max(Math.abs(min), Math.abs(max));
  return isConstant ? { min, max, mean: min, deviation: 0 } : { min, max, mean, deviation: stddev };
}
