import type { RecipeSource } from '../../core/recipe/schema.js';
import { entriesOf, fold } from '../../core/word-lists.js';
import type { Column, InputSample } from '../../reading/columns.js';
import { isNamed } from '../../reading/names.js';
import type { Reading } from '../../reading/reading.js';
import type { SideTable } from './tables/side-features.js';

/** The parts of a name, by how a header ends. */
const FIRST_NAME = 'first name, given name, forename, fname, Vorname, prénom, voornaam, primeiro nome';
const LAST_NAME =
  'last name, family name, surname, lname, Nachname, nom de famille, apellido, apellidos, sobrenome, achternaam';
const FULL_NAME = `full name, customer name, customers name, client name, buyer name, billing name, contact name, member name, user name,
  donor name, cardholder name, card name, Kundenname, nom du client, nombre del cliente, nome do cliente, họ tên, họ và tên,
  tên khách hàng, 姓名, 氏名, 고객명`;
/** These hold people's names, but not always the customer's. */
const OTHER_NAME = 'shipping name, ship name, ship to name, recipient, recipient name, middle name';
/** As a whole header these may also be the name of a product, so the values must go with the customers. */
const BARE_NAME = 'name, nom, nombre, nome, naam, tên, 名前, 이름';

/** A column belongs to the customers if this share of them have one value in it. */
const LEAST_STEADY = 0.8;
/** A full name or an address is nearly one customer's own. Where values are more widely shared, they are a seller's or a product's. */
const LEAST_VALUES_EACH = 0.5;

type Kind = 'email' | 'first' | 'last' | 'full' | 'other';

interface PersonalColumn {
  column: Column;
  /** As the recipe names it. */
  name: string;
  kind: Kind;
}

/**
 * Finds the columns of names and e-mail addresses, for the recipe's `contacts`. What it returns of the input no longer
 * has them, so that no feature or query is drafted from one.
 */
export async function setPeopleAside(
  known: Reading,
  sides: readonly SideTable[] = [],
): Promise<{ known: Reading; sides: SideTable[]; contacts?: RecipeSource['contacts'] }> {
  const { kept, customer, target, order, time, used } = known;
  const taken = [customer?.column, target, order, time?.column, ...used];
  const found = await personalColumns(kept, customer?.id, taken);
  for (const { name, table, entity } of sides) {
    const own = await personalColumns(table.sample, entity.sql, [entity]);
    found.push(...own.map((one) => ({ ...one, name: `${name}.${one.name}` })));
  }
  const isImpersonal = (column: Column): boolean => !found.some((one) => one.column === column);
  return {
    known: { ...known, kept: { ...kept, columns: kept.columns.filter(isImpersonal) } },
    sides: sides.map((side) => ({ ...side, described: side.described.filter(isImpersonal) })),
    contacts: found.length > 0 ? contactsKeys(found) : undefined,
  };
}

function contactsKeys(found: readonly PersonalColumn[]): RecipeSource['contacts'] {
  const [email, first, last, full] = (['email', 'first', 'last', 'full'] as const).map(
    (kind) => found.find((one) => one.kind === kind)?.name,
  );
  const parts = (full && !(first && last) ? [full] : [first, last]).filter((part) => part !== undefined);
  const others = found.map(({ name }) => name).filter((name) => name !== email && !parts.includes(name));
  return { name: parts.length > 1 ? parts : parts.at(0), email, private: others.length > 0 ? others : undefined };
}

/** `customer` is SQL for whose a row is. The likeliest to be the customer's own come first. */
async function personalColumns(
  sample: InputSample,
  customer: string | undefined,
  taken: readonly (Column | undefined)[],
): Promise<PersonalColumn[]> {
  const found: PersonalColumn[] = [];
  for (const column of sample.columns.filter((one) => one.type === 'text' && !taken.includes(one))) {
    const kind = kindOf(column);
    if (!kind) continue;
    const { steady, valuesEach } = await spreadOverCustomers(sample, column, customer);
    const isShared = valuesEach < LEAST_VALUES_EACH && kind !== 'first' && kind !== 'last';
    // A header that says whose it is holds even where people have changed their address.
    const isSure = kind === 'email' ? isNamed(column, 'customerEmail') : kind !== 'bare';
    const isTheirs = !isShared && (isSure || steady >= LEAST_STEADY);
    if (kind === 'bare' && !isTheirs) continue;
    found.push({ column, name: column.name, kind: !isTheirs ? 'other' : kind === 'bare' ? 'full' : kind });
  }
  const isOfDelivery = ({ column }: PersonalColumn): number => Number(/ship|deliver|recipient/.test(column.words));
  return found.sort((a, b) => isOfDelivery(a) - isOfDelivery(b));
}

function kindOf(column: Column): Kind | 'bare' | undefined {
  const { name, common, table } = column;
  if (common.filter((value) => /^\S+@\S+\.\S+$/.test(value.trim())).length > common.length / 2) return 'email';
  const header = fold(name);
  // "fname" must not be found at the end of "Staff name", so a short ending has to be a word of its own.
  const endsIn = (list: string): boolean =>
    entriesOf(list).some((ending) =>
      ending === 'fname' || ending === 'lname' ? column.words.split('_').at(-1) === ending : header.endsWith(ending),
    );
  if (endsIn(FIRST_NAME)) return 'first';
  if (endsIn(LAST_NAME)) return 'last';
  if (endsIn(OTHER_NAME)) return 'other';
  if (endsIn(FULL_NAME)) return 'full';
  const isBare = entriesOf(BARE_NAME).some((bare) => [bare, fold(table ?? '') + bare].includes(header));
  return isBare || isNamed(column, 'customerName') ? 'bare' : undefined;
}

/** Of the customers who have a value: the share with only one, and how many different values there are to each. */
function spreadOverCustomers(
  { db, table }: InputSample,
  { sql }: Column,
  customer = 'row_number() OVER ()',
): Promise<{ steady: number; valuesEach: number }> {
  return db.row(`
    WITH pairs AS (SELECT DISTINCT ${customer} AS whose, lower(trim(${sql})) AS text FROM ${table} WHERE ${sql} IS NOT NULL)
    SELECT coalesce(avg((texts = 1)::INTEGER), 0) AS steady,
           (SELECT count(DISTINCT text) FROM pairs WHERE whose IS NOT NULL) / greatest(1, count(*)) AS "valuesEach"
    FROM (SELECT count(*) AS texts FROM pairs WHERE whose IS NOT NULL GROUP BY whose)`);
}
