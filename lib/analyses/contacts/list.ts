import type { Result } from '../../core/result/result.js';
import type { Run } from '../../core/run/run.js';
import { attachParts } from '../../core/run/tables.js';
import type { Database } from '../../core/sql/database.js';
import { exportCsv } from '../../core/sql/export.js';
import { identifier } from '../../core/sql/quote.js';
import { counted } from '../../core/wording.js';
import { leavingLabels } from '../models/index.js';
import { type Basis, BEST_FIRST, basisOf, candidatesFolder, LEAST_RISK, MOST_LISTED } from './candidates.js';
import type { Contact, ContactsResult } from './result.js';
import { chooseRisk, longGoneAfter } from './risks.js';

export const CONTACTS_CSV = 'contacts.csv';
const MOST_IN_RESULT = 25;

/** Merges the partitions' best contacts into `contacts.csv`, if the run can tell what is at stake. */
export async function listContacts(
  run: Run,
  db: Database,
  earlier: Partial<Result>,
): Promise<{ contacts?: ContactsResult }> {
  const risk = chooseRisk(run.recipe, earlier);
  const basis = risk && (await basisOf(run, db, risk));
  if (!basis) return {};
  await attachParts(run, db, 'candidates', candidatesFolder(risk));
  await db.run(`
    CREATE TABLE contacts AS FROM candidates ORDER BY ${BEST_FIRST} LIMIT ${MOST_LISTED};
    CREATE VIEW contacts_file AS
    SELECT id AS ${identifier(run.entity)}, segment, segment_name, risk, usual_value, at_stake, last_purchase, reasons
    FROM contacts`);
  const file = run.scratchFile('csv');
  await exportCsv(db, 'contacts_file', file);
  await run.outputs.moveIn(CONTACTS_CSV, file);

  const totals = await db.row<{ count: number; atStake: number }>(`
    SELECT coalesce(sum(count), 0) AS count, coalesce(sum(total), 0) AS atStake
    FROM (SELECT DISTINCT partition, count, total FROM candidates)`);
  const top = await db.rows<Contact>(`
    SELECT id::VARCHAR AS id, segment, segment_name AS segmentName, risk, usual_value AS usualValue, at_stake AS atStake,
           last_purchase::VARCHAR AS lastPurchase, reasons
    FROM contacts LIMIT ${MOST_IN_RESULT}`);
  return {
    contacts: {
      risk,
      value: basis.value,
      method: methodOf(run, basis),
      ...totals,
      listed: await db.count('contacts'),
      top,
    },
  };
}

function methodOf({ recipe }: Run, { risk, value, span, event }: Basis): string {
  const days = counted(risk.days, 'day');
  const chance = risk.kind === 'label' ? 'leaving' : `no ${event} in the next ${days}`;
  const source = risk.model ? `the model "${risk.model}"` : 'the model of lifetime value';
  const usual = value
    ? `their "${value}", for whatever period that covers`
    : `what their repeat orders have come to per ${days} since their first, or in all if that was less than ${days} ago, less any refunds in the rows used`;
  const { gaps, least, most } = longGoneAfter(risk);
  const silence = gaps ? `${gaps} of their usual gaps (${least} days at least, ${most} at most)` : counted(most, 'day');
  const leftOut = [
    `those with a risk under ${LEAST_RISK * 100}% or nothing at stake`,
    ...(value ? [] : ['those who ordered on one day only']),
    ...(risk.kind === 'label' ? [] : [`those whose last ${event} is less than their usual gap ago`]),
    ...(span ? [`those with no ${event} for more than ${silence}`] : []),
    ...(leavingLabels(recipe).length > 0 ? ['those known to have left'] : []),
  ];
  return (
    `What is at stake is the risk times the usual value. The risk is the chance of ${chance}, by ${source}. ` +
    `The usual value is ${usual}. Left out are: ${leftOut.join('; ')}.`
  );
}
