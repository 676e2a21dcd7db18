import { findColumn } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { numberSql } from '../../core/sql/numbers.js';
import { identifier } from '../../core/sql/quote.js';
import { stacked } from '../../core/sql/stacked.js';
import type { CustomersLayout } from '../../customers/layout.js';
import type { Population } from '../../customers/population.js';
import type { Difference } from './result.js';
import type { Descriptors, SavedSegments } from './saved.js';

/** In standard deviations, or for shares Cohen's h, which is on the same scale: 60% against 50% is 0.2. */
const LEAST_EFFECT = 0.2;
/** In standard errors. Many columns and values are tried, so the usual 2 would let chance through. */
const BEYOND_CHANCE = 3.5;
const LEAST_SHARE_GAP = 0.05;
/** Of each kind, so that many numbers which follow the segments' own features do not crowd out the categories. */
const MOST_DIFFERENCES = 5;
const MOST_CHARACTERS = 200;

/** A segment's figure for a column, or for one of its values. */
interface Measured {
  segment: number;
  at: number;
  value: string | null;
  own: number;
  overall: number;
  effect: number;
  /** The customers that `own` is over, in the segment and in all. */
  size: number;
  total: number;
}

/** The saved descriptors that these customers have: data to score may lack some. */
export function descriptorsIn({ kept, columnOf }: CustomersLayout, { descriptors }: SavedSegments): Descriptors {
  const present = (names: string[] = []): string[] => names.filter((name) => findColumn(kept, columnOf(name)));
  return { categories: present(descriptors?.categories), numbers: present(descriptors?.numbers) };
}

/** Gives, for a segment, where it differs from all customers in the columns that did not shape it, the most first. */
export async function findDifferences(
  db: Database,
  { table }: Population,
  { columnOf }: CustomersLayout,
  { categories, numbers }: Descriptors,
): Promise<(segment: number) => Difference[]> {
  const features = [...categories, ...numbers];
  const texts = categories.map((feature) => `left(${identifier(columnOf(feature))}::VARCHAR, ${MOST_CHARACTERS})`);
  const values = numbers.map((feature) => numberSql(columnOf(feature)));
  const measured = [
    ...(texts.length > 0 ? await db.rows<Measured>(sharesSql(stacked(table, texts, ['segment']))) : []),
    ...(values.length > 0 ? await db.rows<Measured>(meansSql(stacked(table, values, ['segment']), texts.length)) : []),
  ];
  // What a segment has more of says more than what it lacks, so of a column's values those come first.
  const rank = ({ effect }: Measured): number => (effect > 0 ? 1000 + effect : -effect);
  // Rounded, so that the last digits of a sum do not decide between equals.
  const size = ({ effect }: Measured): number => Math.round(Math.abs(effect) * 1e6);
  const notable = measured.filter(isNotable).sort((a, b) => rank(b) - rank(a));
  const isOfKind = (row: Measured) => (other: Measured) => (row.value === null) === (other.value === null);
  return (segment) =>
    notable
      .filter((row) => row.segment === segment)
      .filter((row, index, rows) => rows.findIndex(({ at }) => at === row.at) === index)
      .sort((a, b) => size(b) - size(a) || a.at - b.at)
      .filter((row, index, rows) => rows.slice(0, index).filter(isOfKind(row)).length < MOST_DIFFERENCES)
      .map(({ at, value, own, overall }) => ({ feature: features[at], value: value ?? undefined, own, overall }));
}

function isNotable({ effect, size, total }: Measured): boolean {
  // The segment is a part of all, so the two differ less by chance than separate samples would.
  const error = Math.sqrt(1 / size - 1 / total);
  return size < total && Math.abs(effect) >= Math.max(LEAST_EFFECT, BEYOND_CHANCE * error);
}

/** Shares are of all of a segment's customers, with or without a value. */
function sharesSql(cells: string): string {
  return `
    WITH counts AS (
      SELECT position, segment, value, count(*) AS n FROM ${cells} GROUP BY ALL
    ), sizes AS (
      SELECT segment, sum(n) AS size, sum(sum(n)) OVER () AS total FROM counts WHERE position = 0 GROUP BY segment
    ), common AS (
      SELECT position, value, sum(n) AS n FROM counts JOIN sizes USING (segment) WHERE value IS NOT NULL
      GROUP BY position, value HAVING max(n / size) >= ${LEAST_SHARE_GAP}
    ), shares AS (
      SELECT position, segment, value, coalesce(counts.n, 0) / size AS own, common.n / total AS overall, size, total
      FROM sizes CROSS JOIN common LEFT JOIN counts USING (position, segment, value)
    )
    SELECT position AS at, segment, value, own, overall, 2 * (asin(sqrt(own)) - asin(sqrt(overall))) AS effect, size, total
    FROM shares WHERE abs(own - overall) >= ${LEAST_SHARE_GAP} ORDER BY value`;
}

/** `first` is the place of the first of these columns among all descriptors. */
function meansSql(cells: string, first: number): string {
  return `
    WITH known AS (FROM ${cells} WHERE value IS NOT NULL),
         everybody AS (
           SELECT position, avg(value) AS overall, stddev_pop(value) AS deviation, count(*) AS total
           FROM known GROUP BY position HAVING min(value) < max(value)
         )
    SELECT ${first} + position AS at, segment, NULL::VARCHAR AS value, own, overall, (own - overall) / deviation AS effect, size, total
    FROM (SELECT position, segment, avg(value) AS own, count(*) AS size FROM known GROUP BY ALL) JOIN everybody USING (position)
    WHERE deviation > 0`;
}
