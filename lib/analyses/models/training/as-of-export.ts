import { featuresStatement } from '../../../core/recipe/statements.js';
import { DATASET } from '../../../core/run/dataset.js';
import type { Run } from '../../../core/run/run.js';
import { findColumn } from '../../../core/sql/columns.js';
import type { Database } from '../../../core/sql/database.js';
import { lineageIn } from '../../../core/sql/lineage.js';
import { numberSql } from '../../../core/sql/numbers.js';
import { identifier } from '../../../core/sql/quote.js';
import { readNumbers } from '../../../core/sql/typed-arrays.js';
import { quoted } from '../../../core/wording.js';
import type { Feature, FeatureTable } from '../../../customers/describe-features.js';
import { findHindsight, type ThenAndNow } from '../../../ml/evaluation/hindsight.js';
import { labelOf } from '../../../page/labels.js';
import type { LeftOut } from './usable-features.js';

/** Plenty to see that one column follows another. */
const MOST_COMPARED = 5000;

/**
 * Takes out of a churn model's candidates those that describe a customer as of the export, such as their total of orders
 * on each of their lines. Hiding the rows after the cutoff does not set such a column back, so it tells the future.
 * `examples` is the table of the customers as they were at the cutoff.
 */
export async function leaveOutAsOfExport(
  run: Run,
  db: Database,
  { name, table }: { name: string; table: string },
  { customers, candidates }: { customers: FeatureTable; candidates: Feature[] },
  leftOut: LeftOut,
): Promise<Feature[]> {
  const features = customers.features.filter(({ kind }) => kind !== 'other');
  const { key, sql } = featuresStatement(run.recipe);
  const lineageOf = await lineageIn(db, sql, key);
  const inputs = (await run.load(DATASET)).columns;
  const sourcesOf = (feature: Feature): string[] =>
    inputs.map((input) => input.name).filter((input) => findColumn(lineageOf(feature.name).columns, input));

  let usable = candidates;
  for (const { column, follows } of findHindsight(await readThenAndNow(run, db, table, customers, features))) {
    const feature = features[column];
    // The sum of such a column gives as much away as its mean, but grows with each row and so looks honest.
    const [source, ...otherSources] = sourcesOf(feature);
    const isOwnColumn = source !== undefined && otherSources.length === 0;
    const tainted = usable.filter((one) => one === feature || (isOwnColumn && sourcesOf(one).includes(source)));
    if (tainted.length === 0) continue;
    const listed = run.recipe.models[name].features?.map((one) => ({ name: one })) ?? [];
    const isKept = tainted.length === usable.length || tainted.some((one) => findColumn(listed, one.name));
    const consequence = isKept
      ? `Model "${name}" learns from it all the same, so its risks may be far off: add ${quoted(tainted)} to models.${name}.exclude.`
      : `Model "${name}" leaves it out, since it would give away who came back.`;
    run.warn(
      isKept ? 'leaky-feature' : 'as-of-export',
      `"${isOwnColumn ? source : feature.name}" seems to be as of the export: even on old rows it follows today's ` +
        `${labelOf(run.recipe, features[follows].name)}. ${consequence}`,
    );
    if (isKept) continue;
    usable = usable.filter((one) => !tainted.includes(one));
    leftOut.push(...tainted.map((one) => ({ feature: one.name, why: 'as-of-export' as const })));
  }
  return usable;
}

async function readThenAndNow(
  { entity }: Run,
  db: Database,
  examples: string,
  { even }: FeatureTable,
  features: readonly Feature[],
): Promise<ThenAndNow[]> {
  if (features.length === 0) return [];
  const id = identifier(entity);
  const selected = features.map((feature, at) => `${asNumberSql(feature)} AS c${at}`).join(', ');
  const numbersOf = (table: string): string => `(SELECT ${id} AS id, ${selected} FROM ${table})`;
  const columns = await readNumbers(
    db,
    `SELECT ${features.map((_, at) => `past.c${at} AS past_${at}, today.c${at} AS today_${at}`).join(', ')}
     FROM ${numbersOf(examples)} AS past JOIN ${numbersOf(even.table)} AS today USING (id)
     ORDER BY md5(id) LIMIT ${MOST_COMPARED}`,
  );
  return features.map(({ kind }, at) => ({
    past: columns[2 * at],
    today: columns[2 * at + 1],
    isCategory: kind === 'text',
  }));
}

function asNumberSql({ name, kind }: Feature): string {
  // The 53 bits of the hash that a number holds exactly.
  if (kind === 'text') return `hash(${identifier(name)}::VARCHAR) >> 11`;
  return kind === 'timestamp' ? `epoch(TRY_CAST(${identifier(name)} AS TIMESTAMP)) / 86400` : numberSql(name);
}
