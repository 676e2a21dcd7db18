import type { RecipeSource } from '../../core/recipe/schema.js';
import { entriesOf, fold } from '../../core/word-lists.js';
import type { Column, InputSample } from '../../reading/columns.js';
import { isNamed } from '../../reading/names.js';
import type { Reading } from '../../reading/reading.js';
import type { SideTable } from './tables/side-features.js';

/** The parts of a name, by how a header ends. */
const FIRST_NAME =
  'first name, given name, forename, fname, Vorname, prénom, voornaam, primeiro nome, fornavn, förnamn, etunimi, imię';
const LAST_NAME =
  'last name, family name, surname, lname, Nachname, nom de famille, apellido, apellidos, sobrenome, achternaam, cognome, etternavn, efternavn, efternamn, sukunimi, nazwisko, фамилия';
const FULL_NAME = `full name, customer name, customers name, client name, buyer name, billing name, contact name, member name, user name,
  donor name, cardholder name, card name, Kundenname, nom du client, nombre del cliente, nome do cliente, họ tên, họ và tên,
  tên khách hàng, 姓名, 氏名, 고객명`;
/** These hold people's names, but not always the customer's. */
const OTHER_NAME = 'shipping name, ship name, ship to name, recipient, recipient name, middle name';
/** As a whole header these may also be the name of a product, so the values must go with the customers. */
const BARE_NAME = 'name, nom, nombre, nome, naam, tên, 名前, 이름, имя';
/** Two to four words without digits, the first and the last with a capital: `Anna van Dijk`, `J. O'Neil`. */
const LIKE_A_NAME = /^\p{Lu}[\p{L}.'’-]*,?( [\p{L}.'’-]+){0,2} \p{Lu}[\p{L}.'’-]*$/u;

/** A column belongs to the customers if this share of them have one value in it. */
const LEAST_STEADY = 0.8;
/** A full name or an address is nearly one customer's own. Where values are more widely shared, they are a seller's or a product's. */
const LEAST_VALUES_EACH = 0.5;
/**
 * A header that says nothing needs more of the values: the share that look like names, and that is one customer's own.
 * Where most buy once, a book's title is also one customer's own, so it must stay the same for those who have several rows.
 */
const BY_VALUES = { share: 0.8, fewestWithSeveralRows: 10 };

type Kind = 'email' | 'first' | 'last' | 'full' | 'other';
/** What suggests that a column is personal: its header or e-mail addresses, a `bare` "name", or only `values` like names. */
type Clue = Kind | 'bare' | 'values';

interface PersonalColumn {
  column: Column;
  /** As the recipe names it. */
  name: string;
  kind: Kind;
  /** Set when only its values say so. */
  isGuess: boolean;
}

/** How a column's values go with the customers who have one. */
interface Spread {
  /** The share of the customers with only one value, and how many different values there are to each. */
  steady: number;
  valuesEach: number;
  /** How many customers have several rows, and the share of those with only one value. */
  withSeveralRows: number;
  steadyOfThose: number;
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
  const suspects = sample.columns.flatMap((column) => {
    const clue = column.type === 'text' && !taken.includes(column) && clueIn(column);
    return clue ? { column, clue } : [];
  });
  const clues = suspects.map(({ clue }) => clue);
  // "Nombre" beside "Apellido" is the first name, and "Nom" beside "Prénom" the last.
  const missingPart = (['first', 'last'] as const).filter((part) => !clues.includes(part));
  const bareKind = (column: Column): Kind =>
    missingPart.length === 1 && hasBareHeader(column) && !holdsFullNames(column) ? missingPart[0] : 'full';

  const found: PersonalColumn[] = [];
  for (const { column, clue } of suspects) {
    const kind = kindOf(column, clue, bareKind(column), await spreadOverCustomers(sample, column, customer));
    if (kind) found.push({ column, name: column.name, kind, isGuess: clue === 'values' });
  }
  const doubtOf = ({ column, isGuess }: PersonalColumn): number =>
    Number(isGuess) + Number(/ship|deliver|recipient/.test(column.words));
  return found.sort((a, b) => doubtOf(a) - doubtOf(b));
}

/** What a column holds, once its clue has been weighed against how its values go with the customers. */
function kindOf(column: Column, clue: Clue, bareKind: Kind, spread: Spread): Kind | undefined {
  const { steady, valuesEach, withSeveralRows, steadyOfThose } = spread;
  if (clue === 'values') {
    if (valuesEach < BY_VALUES.share) return undefined;
    if (withSeveralRows < BY_VALUES.fewestWithSeveralRows) return steady === 1 ? 'other' : undefined;
    return steadyOfThose >= LEAST_STEADY ? 'full' : undefined;
  }
  const kind = clue === 'bare' ? bareKind : clue;
  const isShared = valuesEach < LEAST_VALUES_EACH && kind !== 'first' && kind !== 'last';
  // A header that says whose it is holds even where people have changed their address.
  const isSure = clue === 'email' ? isNamed(column, 'customerEmail') : clue !== 'bare';
  const isSteady =
    steady >= LEAST_STEADY && (withSeveralRows < BY_VALUES.fewestWithSeveralRows || steadyOfThose >= LEAST_STEADY);
  if (!isShared && (isSure || isSteady)) return kind;
  return clue === 'bare' ? undefined : 'other';
}

function clueIn(column: Column): Clue | undefined {
  const { name, common } = column;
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
  if (hasBareHeader(column) || isNamed(column, 'customerName')) return 'bare';
  return holdsFullNames(column) ? 'values' : undefined;
}

function hasBareHeader({ name, table = '' }: Column): boolean {
  return entriesOf(BARE_NAME).some((bare) => [bare, fold(table) + bare].includes(fold(name)));
}

function holdsFullNames({ common }: Column): boolean {
  return common.filter((value) => LIKE_A_NAME.test(value.trim())).length > BY_VALUES.share * common.length;
}

function spreadOverCustomers(
  { db, table }: InputSample,
  { sql }: Column,
  customer = 'row_number() OVER ()',
): Promise<Spread> {
  return db.row(`
    WITH written AS (SELECT ${customer} AS whose, lower(trim(${sql})) AS text FROM ${table} WHERE ${sql} IS NOT NULL),
         known AS (FROM written WHERE whose IS NOT NULL)
    SELECT coalesce(avg(is_steady), 0) AS steady,
           (SELECT count(DISTINCT text) FROM known) / greatest(1, count(*)) AS "valuesEach",
           count(*) FILTER (has_several) AS "withSeveralRows",
           coalesce(avg(is_steady) FILTER (has_several), 0) AS "steadyOfThose"
    FROM (SELECT (count(DISTINCT text) = 1)::INTEGER AS is_steady, count(*) > 1 AS has_several FROM known GROUP BY whose)`);
}
