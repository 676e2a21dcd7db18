import { InputError } from '../../core/errors.js';
import type { CopySettings } from '../../core/recipe/input-schema.js';
import { partitionFiles, SLICE_ROW } from '../../core/run/dataset.js';
import { taskList } from '../../core/run/host.js';
import { indexPacks, type Pack } from '../../core/run/packs.js';
import type { Run } from '../../core/run/run.js';
import type { Task } from '../../core/run/task.js';
import { type WorkFile, workFile } from '../../core/run/work-files.js';
import type { Database } from '../../core/sql/database.js';
import { literal, parquetFiles } from '../../core/sql/quote.js';
import { sum } from '../../core/sum.js';
import { counted, listed, quoted } from '../../core/wording.js';
import { PARTITION } from '../ingest/column-names.js';
import { storeFiles, writePartitions } from '../ingest/partition-files.js';
import { PLACES_PER_SLICE, STORED_KEYS, type StoredKeys } from './keys.js';
import { keyNames, REMOVALS, type Removal, removalsSql } from './rule.js';

/** The numbers of the rows that go, partitioned by their slice. */
const REMOVED = 'copies/removed';

interface BucketReport {
  packs: Pack[];
  counts: { removal: Removal; rows: number }[];
  /** With `times`: the rows that do not stand so many times. */
  uneven: number;
}

function reportOf(bucket: number): WorkFile<BucketReport> {
  return workFile(`copies/reports/${bucket}.json`);
}

/** Finds the rows to remove in the buckets that fall to a task. */
export async function findRemovals(run: Run, { item, of }: Task): Promise<void> {
  const keys = await run.load(STORED_KEYS);
  for (let bucket = item; bucket < keys.buckets; bucket += of) {
    await run.save(reportOf(bucket), await run.isolated((own) => searchBucket(own, keys, bucket)));
  }
}

async function searchBucket(run: Run, stored: StoredKeys, bucket: number): Promise<BucketReport> {
  const { settings, prefix, buckets, slices, files } = stored;
  const paths = await partitionFiles(run, { prefix, partitions: buckets }, [bucket]);
  if (paths.length === 0) return { packs: [], counts: [], uneven: 0 };
  const ofFiles = (fact: 'file' | 'first' | 'last'): string =>
    `unnest(${literal(files.map((span) => span[fact]))}::BIGINT[])`;
  // With more threads, a repeated task could cut its files elsewhere than the attempt whose files it replaces.
  const db = await run.openDatabase({ threads: 1 });
  await db.run(`
    CREATE VIEW keys AS FROM ${parquetFiles(paths)};
    CREATE TABLE ranks AS 
    SELECT ${ofFiles('file')} AS file, unnest(range(${files.length})) AS rank,
           ${ofFiles('first')} AS first_place, ${ofFiles('last')} AS last_place;
    CREATE TABLE removed AS ${removalsSql(settings, 'keys', 'ranks')} ORDER BY place`);
  const written = await writePartitions(
    run,
    db,
    `SELECT (place % ${PLACES_PER_SLICE})::INTEGER AS ${SLICE_ROW}, removal,
            (place // ${PLACES_PER_SLICE})::INTEGER AS ${PARTITION} FROM removed`,
  );
  const uneven = `(
    FROM keys QUALIFY count(*) OVER (PARTITION BY ${keyNames(settings)}) % ${settings.times} <> 0)`;
  return {
    packs: await storeFiles(run, { prefix: REMOVED, partitions: slices }, written, [bucket]),
    counts: await db.rows('SELECT removal, count(*) AS "rows" FROM removed GROUP BY ALL ORDER BY ALL'),
    uneven: settings.times ? await db.count(uneven) : 0,
  };
}

/** Makes the removals ready for Join, and warns of them. Returns the number of slices. */
export async function tallyRemovals(run: Run): Promise<number> {
  const { settings, buckets, slices } = await run.load(STORED_KEYS);
  const reports = await run.loadAll(taskList(buckets).map(reportOf));
  const uneven = sum(reports.map((report) => report.uneven));
  if (uneven > 0) {
    throw new InputError(
      `input.copies.times says that the input holds the same export ${settings.times} times, but that is not so for ` +
        `${counted(uneven, 'row')}. If it holds the export once, remove input.copies from the recipe.`,
    );
  }
  const packs = reports.flatMap((report) => report.packs);
  await indexPacks(run, REMOVED, slices, packs);

  const counts = reports.flatMap((report) => report.counts);
  const said = REMOVALS.flatMap((removal) => {
    const rows = sum(counts.filter((count) => count.removal === removal).map((count) => count.rows));
    return rows > 0 ? `${counted(rows, 'row')} ${describe(removal, rows, settings)}` : [];
  });
  if (said.length > 0) {
    const by = settings.key ? `Rows are matched by ${quoted(settings.key, 3)}. ` : '';
    run.warn(
      'copies-dropped',
      `Left out ${listed(said)}. ${by}To count every row, remove input.copies from the recipe.`,
    );
  }
  return slices;
}

function describe(removal: Removal, rows: number, { acrossFiles }: CopySettings): string {
  if (removal === 'deleted') return `of ${rows === 1 ? 'a deleted record' : 'deleted records'}`;
  if (removal === 'superseded') return `that a later ${acrossFiles ? 'file' : 'version'} replaces`;
  return rows === 1 ? 'that repeats another' : 'that repeat another';
}

/** Makes the table `removed`: the `SLICE_ROW` and `removal` of the rows of a slice that go. */
export async function attachRemovals(run: Run, db: Database, slice: number, slices: number): Promise<void> {
  await db.run(`CREATE TABLE removed (${SLICE_ROW} INTEGER, removal VARCHAR)`);
  if (!run.recipe.input.copies) return;
  const paths = await partitionFiles(run, { prefix: REMOVED, partitions: slices }, [slice]);
  if (paths.length > 0) await db.run(`INSERT INTO removed FROM ${parquetFiles(paths)}`);
}
