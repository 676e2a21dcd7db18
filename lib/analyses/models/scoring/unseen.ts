import type { Database } from '../../../core/sql/database.js';
import { literal } from '../../../core/sql/quote.js';
import { counted, listed } from '../../../core/wording.js';
import type { Customers } from '../../../customers/customers.js';
import type { PartialAggregate } from '../../../customers/partial-aggregate.js';
import type { ModelFeature } from '../feature-values.js';
import { textSql } from '../target.js';

const NAMED_CATEGORIES = 3;

interface UnseenAggregate extends PartialAggregate {
  feature: string;
}

/** Per text feature of a model, the customers by category that training never saw. */
export function unseenAggregates(
  model: string,
  features: readonly ModelFeature[],
  columnOf: (feature: string) => string,
): UnseenAggregate[] {
  return features.flatMap((feature, at) => {
    if (feature.kind !== 'text') return [];
    const counts = (table: string): string => `
      SELECT text, count(*) AS size FROM (SELECT ${textSql(columnOf(feature.name))} AS text FROM ${table})
      WHERE text NOT IN (SELECT unnest(${literal(['', ...feature.categories])})) GROUP BY text`;
    const select = (table: string, most: number): string => firstValues(`(${counts(table)})`, most);
    return { name: `unseen/${model}/${at}`, feature: feature.name, select };
  });
}

/** The aggregate in words and the customers that it counts, if it has any category. */
export async function describeUnseen(
  db: Database,
  customers: Customers,
  unseen: UnseenAggregate,
): Promise<{ words: string; rows: number } | undefined> {
  const counts = await customers.aggregate(unseen);
  const commonest = await db.rows<{ text: string; categories: number; rows: number; hasMore: boolean }>(`
    SELECT text, count(text) OVER () AS categories, sum(size) OVER () AS "rows", bool_or(text IS NULL) OVER () AS "hasMore"
    FROM (${firstValues(counts, customers.mostGroups)})
    QUALIFY text IS NOT NULL ORDER BY size DESC, text LIMIT ${NAMED_CATEGORIES}`);
  if (commonest.length === 0) return undefined;
  const [{ categories, rows, hasMore }] = commonest;
  const values = `${hasMore ? 'over ' : ''}${counted(categories, 'value')}`;
  const examples = listed(commonest.map(({ text }) => `"${text.slice(0, 40)}"`));
  const words = `${values} of "${unseen.feature}" in ${counted(rows, 'row')} (${categories > commonest.length ? 'such as ' : ''}${examples})`;
  return { words, rows };
}

/**
 * Sums the sizes of the alphabetically first values, and those of all others under NULL. Each of the first N values
 * overall is among the first N of any partition that has it, so their sizes are exact.
 */
function firstValues(counts: string, most: number): string {
  return `
    SELECT if(place <= ${most}, text, NULL) AS text, sum(size)::BIGINT AS size
    FROM (SELECT *, dense_rank() OVER (ORDER BY text NULLS LAST) AS place FROM ${counts}) GROUP BY 1`;
}
