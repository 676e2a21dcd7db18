import type { Run } from '../../core/run/run.js';
import { attachParts, partKey, saveTable } from '../../core/run/tables.js';
import { findColumn } from '../../core/sql/columns.js';
import type { Database } from '../../core/sql/database.js';
import { numberSql } from '../../core/sql/numbers.js';
import { byId, identifier, literal } from '../../core/sql/quote.js';
import { SCORED } from '../../customers/customers.js';
import type { CustomersLayout } from '../../customers/layout.js';
import { partitionsPart } from '../../customers/shuffle.js';
import { exact } from '../../ledger/money.js';
import { usableSales } from '../../ledger/purchases.js';
import { dateOf, historiesTable, noOrderSql, type Span, spanOf } from '../lifetime-value/index.js';
import { leavingLabels, outputNames } from '../models/index.js';
import { modelReasonsSql, silenceSql } from './reasons.js';
import { longGoneAfter, possibleRisks, type Risk } from './risks.js';

export const MOST_LISTED = 10_000;
/** Below this risk, a large customer who buys as ever would be listed for their size alone. */
export const LEAST_RISK = 0.02;
export const BEST_FIRST = `at_stake DESC, ${byId('id')}`;

/** What the list for a risk is worked out from. */
export interface Basis {
  risk: Risk;
  /** The feature that is taken for the usual value. Without one, that comes from the purchases. */
  value?: string;
  /** Set when the customers' histories are known, and are of purchases or of the activity that the risk is about. */
  span?: Span;
  /** What a history counts. */
  event: 'order' | 'activity';
}

/** Nothing if this run has no money to put to the risk. */
export async function basisOf(run: Run, db: Database, risk: Risk): Promise<Basis | undefined> {
  const hasSales = Boolean(await usableSales(run, db));
  // Beside a label, the recipe's time may be anything, such as the day of signing up.
  const span = hasSales || risk.kind !== 'label' ? await spanOf(run) : undefined;
  if (hasSales && span) return { risk, span, event: 'order' };
  const { value } = run.recipe;
  return value && (span || risk.kind === 'label') ? { risk, value, span, event: 'activity' } : undefined;
}

export function candidatesFolder({ kind, model = '' }: Risk): string {
  return `contacts/${kind}-${model}`;
}

/**
 * Stores a partition's best contacts for each possible risk, since Gather is where the verdicts of the models are
 * known. Every row also has the `count` and `total` of all the partition's contacts, and its `partition`.
 */
export async function storeCandidates(
  run: Run,
  db: Database,
  partition: number,
  layout: CustomersLayout,
): Promise<void> {
  for (const risk of possibleRisks(run.recipe)) {
    const basis = await basisOf(run, db, risk);
    const chance = risk.model
      ? `customer.${identifier(outputNames(risk.model).score)}`
      : await noOrderSql(run, risk.days, 'customer', 'history');
    if (!basis || !chance) continue;
    // A first order is no habit, and a few quick orders are not stretched over days that have yet to pass.
    const pace = `history.repeats * history.spend * ${risk.days} / greatest(history.age, ${risk.days})`;
    const worthContacting = `(
      SELECT *, round(${chance}, 4) AS risk, round(${basis.value ? 'value' : pace}, 2) AS usual_value,
             round(risk * usual_value, 2) AS at_stake
      FROM ${await customersOf(run, db, partition, basis, layout)}
      WHERE NOT has_left AND ${isDueSql(basis)} AND risk >= ${LEAST_RISK} AND at_stake > 0)`;
    const select = `
      SELECT id, risk, usual_value, at_stake, ${detailsSql(run, basis, layout)}, totals.*, ${partition} AS partition
      FROM (FROM ${worthContacting} ORDER BY ${BEST_FIRST} LIMIT ${await partitionsPart(run, MOST_LISTED)}),
           (SELECT count(*) AS count, sum(${exact('at_stake')}) AS total FROM ${worthContacting}) AS totals`;
    await saveTable(run, db, partKey(candidatesFolder(risk), partition), select);
  }
}

/** A partition's `id`, `value` and `has_left`. Its other columns are in the STRUCTs `customer` and `history`. */
async function customersOf(
  run: Run,
  db: Database,
  partition: number,
  { value, span }: Basis,
  { columnOf }: CustomersLayout,
): Promise<string> {
  await attachParts(run, db, 'scored', SCORED, [partition]);
  const hasLeft = leavingLabels(run.recipe).map(({ hasLeftSql }) => hasLeftSql(columnOf));
  // A feature may have any name, such as that of a column of the histories, so each side is packed.
  const packed = 'struct_pack(*COLUMNS(*))';
  const scored = `(
    SELECT ${identifier(run.entity)} AS id, ${value ? numberSql(columnOf(value)) : 'NULL'} AS value,
           ${hasLeft.join(' OR ') || 'false'} AS has_left, ${packed} AS customer
    FROM scored)`;
  if (!span) return scored;
  return `${scored} POSITIONAL JOIN (SELECT ${packed} AS history FROM ${await historiesTable(run, db, { partition })})`;
}

/** Overdue by their own habit, and not long gone. A label's risk is not about the next order. */
function isDueSql({ risk, span }: Basis): string {
  if (!span) return 'true';
  const { gaps, least, most } = longGoneAfter(risk);
  const gap = 'history.last_day / greatest(1, history.repeats)';
  const [soonest, latest] = [risk.kind === 'label' ? '0' : gap, `least(${most}, greatest(${least}, ${gaps} * ${gap}))`];
  return `history.age - history.last_day BETWEEN ${soonest} AND ${latest}`;
}

function detailsSql({ recipe }: Run, { risk, span, event }: Basis, { kept, added }: CustomersLayout): string {
  const ifAdded = (name: string, type: string): string =>
    `${findColumn(added, name) ? `customer.${name}` : 'NULL'}::${type} AS ${name}`;
  // The silence says the same in better words.
  const features = kept.slice(1).filter(({ source }) => !span || source.toLowerCase() !== 'recency');
  const reasons = [
    ...(span ? [silenceSql('history', event)] : []),
    ...(risk.model ? modelReasonsSql(recipe, risk.model, features, 'customer') : []),
  ];
  const lastPurchase = span
    ? `${literal(dateOf(span.last))}::DATE - (history.age - history.last_day)::INTEGER`
    : 'NULL';
  return `
    ${ifAdded('segment', 'INTEGER')}, ${ifAdded('segment_name', 'VARCHAR')},
    (${lastPurchase})::DATE AS last_purchase, concat_ws('; ', NULL, ${reasons.join(', ') || 'NULL'}) AS reasons`;
}
