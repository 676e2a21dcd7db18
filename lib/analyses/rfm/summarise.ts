import type { Run } from '../../core/run/run.js';
import type { Database } from '../../core/sql/database.js';
import { cappedNumberSql } from '../../core/sql/numbers.js';
import type { Customers } from '../../customers/customers.js';
import type { CustomersLayout, ScoredCustomers } from '../../customers/layout.js';
import type { PartialAggregate } from '../../customers/partial-aggregate.js';
import { definitionOf, groupOf, RFM_GROUPS } from './groups.js';
import type { RfmResult } from './result.js';
import { readRfm } from './scores.js';
import { RFM_MEASURES, RFM_SCORES, type RfmMeasure } from './settings.js';
import { isSilentSql, silentAfterDays } from './silence.js';

const SCORES = [1, 2, 3, 4, 5];

interface Cell {
  recency: number | null;
  frequency: number | null;
  size: number;
  silent: number;
  total: number;
  mean: number | null;
}

/** If the run has RFM scores: per three scores, the customers, the silent ones, their amounts, and the range of each measure. */
export async function rfmAggregates(run: Run, { columnOf }: CustomersLayout): Promise<PartialAggregate[]> {
  const saved = await readRfm(run);
  if (!saved) return [];
  const value = (measure: RfmMeasure): string => cappedNumberSql(columnOf(saved[measure].feature));
  const measures = RFM_MEASURES.map(
    (measure) =>
      `${RFM_SCORES[measure].name} AS ${measure}, min(${value(measure)}) AS min_${measure}, max(${value(measure)}) AS max_${measure}`,
  );
  const select = (table: string): string => `
    SELECT ${measures.join(', ')}, count(*) AS size, sum(${isSilentSql(run.recipe, columnOf(saved.recency.feature))}) AS silent,
           sum(${value('monetary')}) AS total, count(${value('monetary')}) AS amounts
    FROM ${table} GROUP BY r_score, f_score, m_score`;
  return [{ name: 'rfm', select }];
}

export async function summariseRfm(run: Run, db: Database, scored: ScoredCustomers): Promise<{ rfm?: RfmResult }> {
  const [partial] = await rfmAggregates(run, scored);
  if (!partial) return {};
  await db.run(`CREATE OR REPLACE TABLE rfm AS FROM ${await scored.aggregate(partial)}`);
  const ranges = (measure: RfmMeasure): Promise<RfmResult['scores'][RfmMeasure]> =>
    db.rows(`
      SELECT ${measure} AS score, min(min_${measure}) AS min, max(max_${measure}) AS max, sum(size) AS size
      FROM rfm WHERE score IS NOT NULL GROUP BY score ORDER BY score`);
  const cells = await db.rows<Cell>(`
    SELECT recency, frequency, sum(size) AS size, coalesce(sum(silent), 0) AS silent,
           coalesce(sum(total), 0) AS total, sum(total) / sum(amounts) AS mean
    FROM rfm GROUP BY ALL ORDER BY ALL`);

  const sum = (some: Cell[], figure: 'size' | 'silent' | 'total'): number =>
    some.reduce((all, cell) => all + cell[figure], 0);
  const [customers, total] = [sum(cells, 'size'), sum(cells, 'total')];
  const ungrouped = cells.filter(({ recency, frequency }) => recency === null || frequency === null);
  if (ungrouped.length > 0) {
    const count = sum(ungrouped, 'size').toLocaleString('en-US');
    run.warn(
      'rfm-missing',
      `For want of a recency or frequency, there is no RFM group for ${count} of the ${run.recipe.noun}.`,
    );
  }

  const rfm = {
    method: methodOf(run, scored),
    scores: {
      recency: await ranges('recency'),
      frequency: await ranges('frequency'),
      monetary: await ranges('monetary'),
    },
    groups: RFM_GROUPS.map((group, position) => {
      const own = cells.filter(({ recency, frequency }) => groupOf(recency ?? 0, frequency ?? 0) === position);
      const size = sum(own, 'size');
      const monetaryShare = total > 0 ? sum(own, 'total') / total : 0;
      return {
        name: group.name,
        definition: definitionOf(group),
        size,
        share: size / customers,
        monetaryShare,
        silent: sum(own, 'silent'),
      };
    }),
    silentAfterDays: silentAfterDays(run.recipe),
    grid: SCORES.flatMap((recency) =>
      SCORES.map((frequency) => {
        const cell = cells.find((found) => found.recency === recency && found.frequency === frequency);
        const group = RFM_GROUPS[groupOf(recency, frequency)].name;
        return { recency, frequency, group, size: cell?.size ?? 0, meanMonetary: cell?.mean ?? null };
      }),
    ),
  };
  return { rfm };
}

function methodOf(run: Run, { sampleSize }: Customers): string {
  const { noun } = run.recipe;
  const own = sampleSize ? `a sample of about ${sampleSize.toLocaleString('en-US')}` : 'all';
  const population = run.plan.scoring ? `the ${noun} of the run that saved them` : `${own} ${noun}`;
  return (
    `Recency, frequency and monetary value each score 1 to 5, with cut points at the quintiles of ${population}. ` +
    'A 5 is best: the most recent, the most frequent, the highest value. ' +
    'Equal values always score the same, so a score can hold more or less than a fifth. ' +
    'The group follows from the recency and frequency scores.'
  );
}
