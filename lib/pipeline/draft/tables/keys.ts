import { looseName } from '../../../input/ingest/column-names.js';
import { type Column, type InputSample, isNamedAsCode } from '../../../reading/columns.js';
import { isNamed, type Meaning } from '../../../reading/names.js';
import type { Place } from './table-path.js';

/** A table of the input, with some of its rows. */
export interface SampledTable extends Place {
  name: string;
  sample: InputSample;
}

/** Two columns with the same ids. */
export interface Match {
  from: Column;
  to: Column;
  ignoresCase: boolean;
  /** The share of the first table's rows whose id the second has. */
  coverage: number;
  /** The number of the second table's ids that the first lacks. */
  unused: number;
  /** The second table's ids over its different rows: 1 if the column is a key. */
  uniqueness: number;
}

const MEANINGS: Meaning[] = ['customerId', 'customerEmail', 'order', 'product'];
/** In every table these are its own, so two of them have nothing to do with each other. */
const GENERIC = /^(id|uuid|guid|key|code|no|nr|number|name|index|row|rowid|column\d+|unnamed:0)$/;
/** The share of either side's ids that the other must have, by how sure the names make a match. */
const LEAST_OVERLAP = { same: 0.2, alike: 0.5, unnamed: 0.9 };
const FEWEST_UNNAMED = 5;
const MOST_TRIED = 12;

type Likeness = keyof typeof LEAST_OVERLAP;

/** SQL for a value as the id that a run reads. */
export function asId(sql: string, ignoresCase = false): string {
  const id = `regexp_replace(${sql}::VARCHAR, '^(-?\\d+)\\.00?$', '\\1')`;
  return ignoresCase ? `lower(${id})` : id;
}

/** The columns of `to` that have the ids of columns of `from`, the surest first. Names propose, and values decide. */
export async function matchColumns(from: InputSample, columns: readonly Column[], to: SampledTable): Promise<Match[]> {
  const proposed = columns
    .filter(canBeKey)
    .flatMap((one) =>
      to.sample.columns.filter(canBeKey).flatMap((other) => {
        const likeness = likenessOf(one, other, to);
        return likeness ? { one, other, likeness } : [];
      }),
    )
    .sort((a, b) => LEAST_OVERLAP[a.likeness] - LEAST_OVERLAP[b.likeness]);

  const matches: Match[] = [];
  const settled = new Set<Column>();
  for (const { one, other, likeness } of proposed.slice(0, MOST_TRIED)) {
    // Where an order's id has been found, a payment's id has the same numbers only by chance.
    if (settled.has(one) || settled.has(other)) continue;
    const ignoresCase = [one, other].every(({ common }) => common.some((value) => value.includes('@')));
    const { ids, others, shared, coverage, different } = await overlapOf(from, one, to.sample, other, ignoresCase);
    // Samples of two large tables have few ids in common.
    const least = (from.isWhole && to.sample.isWhole) || likeness === 'unnamed' ? LEAST_OVERLAP[likeness] : 0;
    if (shared === 0 || shared < least * (likeness === 'unnamed' ? ids : Math.min(ids, others))) continue;
    matches.push({
      from: one,
      to: other,
      ignoresCase,
      coverage,
      unused: others - shared,
      uniqueness: others / different,
    });
    settled.add(one).add(other);
  }
  return matches;
}

/** Two columns that are named as the same key, and the numbers of their different ids and of those that both have. */
interface PoorMatch extends Pick<Match, 'from' | 'to'>, Record<'ids' | 'others' | 'shared', number> {}

/** A key that two tables have by name, with too few ids in common for a join. Samples of large tables cannot show one. */
export async function poorMatch(one: SampledTable, other: SampledTable): Promise<PoorMatch | undefined> {
  if (!one.sample.isWhole || !other.sample.isWhole) return undefined;
  for (const from of one.sample.columns.filter(
    (column) => canBeKey(column) && (isNamedAsCode(column) || isNamed(column, ...MEANINGS)),
  )) {
    const to = other.sample.columns.find(
      (column) =>
        canBeKey(column) && (likenessOf(from, column, other) === 'same' || likenessOf(column, from, one) === 'same'),
    );
    if (!to) continue;
    const { ids, others, shared } = await overlapOf(one.sample, from, other.sample, to, false);
    if (shared < LEAST_OVERLAP.same * Math.min(ids, others)) return { from, to, ids, others, shared };
  }
  return undefined;
}

function canBeKey({ type, count }: Column): boolean {
  return count > 0 && ['id', 'text', 'integer'].includes(type);
}

function likenessOf(one: Column, other: Column, { name: table, sample }: SampledTable): Likeness | undefined {
  const [name, otherName] = [looseName(one.name), looseName(other.name)];
  const isKeyLike = other === sample.columns[0] || isNamedAsCode(other) || isNamed(other, ...MEANINGS);
  if (!isKeyLike) return undefined;
  if (name === otherName && !GENERIC.test(name)) return 'same';
  // `customer_id` or `customer`, and the `id` or `customer_no` of customers.
  const thing = looseName(table.split('_').at(-1) ?? '')
    .replace(/ies$/, 'y')
    .replace(/(?<=ss|x|ch)es$|s$/, '');
  const namesThing = (text: string): boolean =>
    text.startsWith(thing) && GENERIC.test(text.slice(thing.length) || 'id');
  if (namesThing(name) && (GENERIC.test(otherName) || namesThing(otherName))) return 'same';
  const asOwn = { ...other, name: `${thing} ${other.name}` };
  const isAlike = (meaning: Meaning): boolean =>
    isNamed(one, meaning) && (isNamed(other, meaning) || (GENERIC.test(otherName) && isNamed(asOwn, meaning)));
  if (MEANINGS.some(isAlike)) return 'alike';
  // Any two columns of small numbers overlap, but texts do not by chance.
  const isText = [one, other].every(({ common }) => common.some((value) => /\D/.test(value)));
  return isText && one.distinct >= FEWEST_UNNAMED ? 'unnamed' : undefined;
}

function overlapOf(
  from: InputSample,
  one: Column,
  to: InputSample,
  other: Column,
  ignoresCase: boolean,
): Promise<Record<'ids' | 'others' | 'shared' | 'coverage' | 'different', number>> {
  return from.db.row(`
    SELECT count(lines) AS ids, count(versions) AS "others", count(lines + versions) AS shared, sum(versions) AS different,
           coalesce(sum(lines) FILTER (versions IS NOT NULL), 0) / sum(lines) AS coverage
    FROM (SELECT ${asId(one.sql, ignoresCase)} AS id, count(*) AS lines FROM ${from.table} WHERE ${one.sql} IS NOT NULL GROUP BY 1)
    FULL JOIN (
      SELECT ${asId(other.sql, ignoresCase)} AS id, count(DISTINCT hash(${to.columns.map(({ sql }) => sql).join(', ')})) AS versions
      FROM ${to.table} WHERE ${other.sql} IS NOT NULL GROUP BY 1
    ) USING (id)`);
}
