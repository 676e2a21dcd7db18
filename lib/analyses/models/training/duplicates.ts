import type { Run } from '../../../core/run/run.js';
import type { Database } from '../../../core/sql/database.js';
import { identifier } from '../../../core/sql/quote.js';
import { readNumbers } from '../../../core/sql/typed-arrays.js';
import type { Feature } from '../../../customers/describe-features.js';
import {
  agreementWithin,
  firstRows,
  type Groups,
  groupSizes,
  groupsByKey,
  join,
  settle,
} from '../../../ml/evaluation/groups.js';
import { classTotals, rowsWhere } from '../../../ml/evaluation/rows.js';
import { findTwins } from '../../../ml/evaluation/twins.js';
import type { Examples } from '../../../ml/learner.js';
import { pickRows } from '../../../ml/sampling.js';
import { Untrainable } from '../target.js';
import { FEWEST_OF_A_CLASS } from './classes.js';

const PERSON =
  'customer|cust|client|user|member|account|subscriber|household|patient|player|buyer|shopper|visitor|person|kunden?';
const PERSON_ID = new RegExp(
  `^(.*[\\s_.-])?(${PERSON})[\\s_.-]?(id|uuid|key|code|ref|no|nr|number|nummer|e-?mail)$`,
  'i',
);
const PERSON_ALONE = /^(customer|client|user|e-?mail([\s_]?address)?)$/i;
/** A column with fewer values than this holds categories, whatever its name. */
const FEWEST_CUSTOMERS = 50;
/** An id with more than this share of the rows is a placeholder, such as 0 for guests. */
const MOST_IN_GROUP = 0.05;
/** Copies of a customer have the same label. Rows that only look alike, such as one team's, agree less than this. */
const AGREEMENT = { twins: 0.75, unnamedId: 0.9 };
/** Fewer repeats than this share of a class, or than these rows, change no figure. */
const MATERIAL = { share: 0.03, rows: 10 };

/** A column whose value the rows of one customer share. */
interface CustomerColumn {
  feature: Feature;
  groups: Groups;
}

/** Finds the customer's id in a table that has several rows of each: by its name, or since each value has one label. */
export async function findCustomerColumn(
  db: Database,
  table: string,
  features: readonly Feature[],
  { targets, classes }: Pick<Examples, 'targets' | 'classes'>,
): Promise<CustomerColumn | undefined> {
  const isNamed = ({ name }: Feature): boolean => PERSON_ID.test(name) || PERSON_ALONE.test(name);
  const unnamed = features.filter(({ categories = 0 }) => classes > 0 && categories >= FEWEST_CUSTOMERS);
  for (const feature of new Set([...features.filter(isNamed), ...unnamed])) {
    const text = `nullif(${identifier(feature.name)}::VARCHAR, '')`;
    // The 53 bits of the hash that a number holds exactly.
    const [keys] = await readNumbers(db, `SELECT if(${text} IS NULL, NULL, hash(${text}) >> 11) AS id FROM ${table}`);
    const groups = groupsByKey(keys, MOST_IN_GROUP * keys.length);
    const repeated = groupSizes(groups).filter((size) => size > 1).length;
    if (repeated < MATERIAL.rows || new Set(keys).size < FEWEST_CUSTOMERS) continue;
    const isFound = isNamed(feature)
      ? repeated >= MATERIAL.share * keys.length
      : repeated > keys.length / 2 && agreementWithin(groups, targets, classes) >= AGREEMENT.unnamedId;
    if (isFound) return { feature, groups };
  }
  return undefined;
}

/**
 * The examples that are one customer's, by their id or as twins, with a warning. Nothing if each stands alone.
 * `isFromLog` says that the features sum up each customer's events.
 */
export function groupDuplicates(
  run: Run,
  name: string,
  examples: Examples,
  { byId, isFromLog }: { byId?: CustomerColumn; isFromLog?: boolean } = {},
): Groups | undefined {
  const { columns, targets, classes } = examples;
  const { near, exact } = findTwins(columns);
  const twins = [near, exact].find(
    (groups) => isMaterial(groups, examples) && agreementWithin(groups, targets, classes) >= AGREEMENT.twins,
  );
  const groups = byId && twins ? merged(byId.groups, twins) : (byId?.groups ?? twins);
  if (!groups) return undefined;

  const firsts = firstRows(groups.length, groups);
  const fewest = classes > 0 ? Math.min(...classTotals(pickRows(targets, firsts), classes)) : firsts.length;
  if (fewest < FEWEST_OF_A_CLASS) {
    throw new Untrainable(
      `its examples repeat each other. ${classes > 0 ? 'One class has' : 'There are'} only ${fewest} different ones, and it needs at least ${FEWEST_OF_A_CLASS}.`,
    );
  }
  // In a log, people who bought the same thing on the same day look alike. That is no fault of the export.
  if (isFromLog) return groups;
  const { entity, noun } = run.recipe;
  const repeats = `${(groups.length - firsts.length).toLocaleString('en-US')} of the examples of model "${name}"`;
  const kept = 'They were kept together, so that the model was not tested on what it had learnt.';
  const ofTwins = `${repeats} are copies or near copies of another. ${kept}`;
  if (byId) {
    const id = `"${byId.feature.name}"`;
    run.warn(
      'duplicate-customers',
      `${repeats} repeat the ${id} of another. ${kept} For one score each, run with --id ${id}.`,
    );
  } else {
    const advice = entity ? ` Check whether the export repeats ${noun} under new ids.` : '';
    run.warn('duplicate-customers', ofTwins + advice);
  }
  return groups;
}

function isMaterial(groups: Groups, { targets, classes }: Examples): boolean {
  const repeats = rowsWhere(groups.length, (row) => groups[row] !== row);
  if (repeats.length < MATERIAL.rows) return false;
  if (classes === 0) return repeats.length >= MATERIAL.share * groups.length;
  const totals = classTotals(targets, classes);
  return classTotals(pickRows(targets, repeats), classes).some(
    (count, label) => count >= Math.max(MATERIAL.rows, MATERIAL.share * totals[label]),
  );
}

function merged(first: Groups, second: Groups): Groups {
  const groups = first.slice();
  for (const [row, other] of second.entries()) join(groups, row, other);
  return settle(groups);
}
