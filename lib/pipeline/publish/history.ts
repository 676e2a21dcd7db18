import pMap from 'p-map';
import { z } from 'zod';
import { InputError } from '../../core/errors.js';
import type { Recipe } from '../../core/recipe/schema.js';
import { readStored } from '../../core/recipe/stored.js';
import type { Result } from '../../core/result/result.js';
import { HEADLINES, REPORT, RESULT } from '../../core/run/output-keys.js';
import { REQUESTS_AT_ONCE } from '../../core/run/run.js';
import { type ObjectStore, writeJson } from '../../core/storage/object-store.js';

const FORMAT_VERSION = 1;
const LATEST = 'latest.json';
const INDEX = 'index.html';

const latestSchema = z.object({ run: z.string().regex(/^\w[\w-]*$/) });

const headlinesSchema = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  /** Such a run fits nothing, so it stays out of the recipe's history. */
  onlyScored: z.boolean(),
  id: z.string(),
  startedAt: z.string(),
  rows: z.number(),
  entities: z.number(),
  segments: z.object({ k: z.number(), silhouette: z.number() }).optional(),
  models: z.record(
    z.string(),
    z.object({
      metric: z.string(),
      value: z.number(),
      /** A churn model's figure among the customers who were still active, which its verdict goes by. */
      amongActive: z.number().optional(),
      verdict: z.string(),
    }),
  ),
  warnings: z.number(),
});
type StoredHeadlines = z.infer<typeof headlinesSchema>;
/** One line of a recipe's history: `index.html` is drawn from these. */
export type Headlines = Omit<StoredHeadlines, 'formatVersion' | 'onlyScored'>;

export function headlinesOf({ run, rows, entities, segments, models, warnings }: Result): StoredHeadlines {
  const figures = Object.entries(models).map(([name, { headline, algorithms, best, active, verdict }]) => [
    name,
    { metric: headline, value: algorithms[best][headline], amongActive: active?.metrics[headline], verdict },
  ]);
  return {
    formatVersion: FORMAT_VERSION,
    onlyScored: run.scoredWith !== undefined,
    id: run.id,
    startedAt: run.startedAt,
    rows: rows.kept,
    entities,
    segments: segments && { k: segments.k, silhouette: segments.silhouette },
    models: Object.fromEntries(figures),
    warnings: warnings.length,
  };
}

export function readHeadlines(runFolder: ObjectStore): Promise<StoredHeadlines | undefined> {
  return readStored(runFolder, HEADLINES, headlinesSchema, FORMAT_VERSION);
}

/** The address of the recipe's latest whole run, unless there is none or it has been deleted. */
export async function latestRun(recipeFolder: ObjectStore): Promise<string | undefined> {
  const latest = await readStored(recipeFolder, LATEST, latestSchema, FORMAT_VERSION);
  return latest && (await recipeFolder.stat(`${latest.run}/${RESULT}`)) ? recipeFolder.address(latest.run) : undefined;
}

/** Rewrites `latest.json` and `index.html` from the whole runs in a recipe's folder. */
export async function updateHistory(recipeFolder: ObjectStore, { name, noun }: Recipe): Promise<void> {
  const { renderHistory } = await import('../report/history.js');
  let runs = await wholeRuns(recipeFolder);
  // A run that ends at the same moment may write first. Looking again afterwards keeps its entry from being lost.
  for (let written = 0; runs.length > written; runs = await wholeRuns(recipeFolder)) {
    const { id, startedAt } = runs[runs.length - 1];
    await recipeFolder.write(INDEX, await renderHistory(name, runs, noun));
    await writeJson(recipeFolder, LATEST, {
      formatVersion: FORMAT_VERSION,
      run: id,
      startedAt,
      report: `${id}/${REPORT}`,
      result: `${id}/${RESULT}`,
    });
    written = runs.length;
  }
}

/** Oldest first. */
async function wholeRuns(recipeFolder: ObjectStore): Promise<Headlines[]> {
  const read = async (id: string): Promise<Headlines[]> => {
    const folder = recipeFolder.child(id);
    if (!(await folder.stat(RESULT))) return [];
    // One damaged old run must not fail every run after it.
    const headlines = await readHeadlines(folder).catch((error) =>
      error instanceof InputError ? undefined : Promise.reject(error),
    );
    return headlines && !headlines.onlyScored && headlines.id === id ? [headlines] : [];
  };
  const runs = await pMap(await recipeFolder.folders(), read, { concurrency: REQUESTS_AT_ONCE });
  return runs.flat().sort((a, b) => Date.parse(a.startedAt) - Date.parse(b.startedAt));
}
