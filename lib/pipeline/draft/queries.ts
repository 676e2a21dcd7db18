import type { Query } from '../../analyses/queries/index.js';
import { ROW_NUMBER } from '../../core/recipe/schema.js';
import { identifier } from '../../core/sql/quote.js';
import { capitalise } from '../../page/text.js';
import { entryOf } from '../../page/values.js';
import { type Column, isNumber, uniqueNames } from '../../reading/columns.js';
import type { Reading } from '../../reading/reading.js';
import { type DraftedFeatures, descriptiveColumns } from './features.js';
import { labelsOf } from './labels.js';

type Named = [name: string, query: Query];

const MOST_BREAKDOWNS = 3;

/** A few queries that suit the file. Those that read `events` do so a partition at a time. */
export function draftQueries(known: Reading, features: DraftedFeatures): Map<string, Query> {
  const { customer, target, unit } = known;
  const { categories, numbers } = descriptiveColumns(known);
  const customers = customer ? `count(DISTINCT ${customer.column.sql})` : 'count(*)';
  const breakdowns = categories.slice(0, MOST_BREAKDOWNS);
  const noun = unit === 'sale' || unit === 'row' ? 'rows' : 'customers';
  const queries = breakdowns.map((category) => countBy(category, noun, customers));
  if (target && (isNumber(target) || target.type === 'boolean')) {
    queries.push(...breakdowns.slice(0, 1).map((category) => averageBy(category, target)));
  } else if (target) {
    queries.push(countBy(target, noun, customers));
  }
  const figureOver =
    features.value ??
    (unit === 'event' ? features.measures?.find((name) => /^frequency/.test(name)) : numbers.at(0)?.name);
  if (figureOver && unit !== 'sale') {
    const label = entryOf(labelsOf(features) ?? {}, figureOver) ?? figureOver;
    queries.push(topCustomers(customer?.column.name ?? ROW_NUMBER, figureOver, label, unit === 'event'));
  }
  const unique = uniqueNames();
  return new Map(queries.map(([name, query]) => [unique(name), query]));
}

function countBy({ name, sql, words }: Column, noun: string, customers: string): Named {
  const count = uniqueNames([name])(noun);
  return [
    `${noun}_by_${words}`,
    {
      title: `${capitalise(noun)} by ${name}`,
      perPartition: `SELECT ${sql}, ${customers} AS ${count} FROM events GROUP BY 1`,
      sql: `SELECT ${sql}, sum(${count}) AS ${count} FROM partials GROUP BY 1 ORDER BY 2 DESC, 1`,
      chart: 'bar',
    },
  ];
}

function averageBy(category: Column, target: Column): Named {
  const [total, count, average] = ['total', 'counted', 'average'].map(uniqueNames([category.name]));
  return [
    `average_by_${category.words}`,
    {
      title: `Average ${target.name} by ${category.name}`,
      perPartition: `SELECT ${category.sql}, sum(${target.sql}::DOUBLE) AS ${total}, count(${target.sql}) AS ${count}\nFROM events GROUP BY 1\n`,
      sql: `SELECT ${category.sql}, sum(${total}) / sum(${count}) AS ${average} FROM partials GROUP BY 1 ORDER BY 2 DESC, 1`,
      chart: 'bar',
    },
  ];
}

function topCustomers(entity: string, figureOver: string, label: string, isFeature: boolean): Named {
  const topOf = (table: string): string =>
    `SELECT ${table === 'events' ? 'DISTINCT ' : ''}${identifier(entity)}, ${identifier(figureOver)} FROM ${table} ORDER BY 2 DESC, 1 LIMIT 10`;
  const steps = { perPartition: topOf(isFeature ? 'customers' : 'events'), sql: topOf('partials') };
  return ['top_customers', { title: `Top ten by ${label}`, ...steps, chart: 'bar' }];
}
