import { version as duckdbVersion } from '@duckdb/node-api';
import { ANALYSES } from '../../analyses/index.js';
import type { Extended } from '../../core/extensions.js';
import { SAVED_RECIPE_FORMAT_VERSION, type SavedColumn, type SavedRecipe } from '../../core/recipe/saved.js';
import { tableNames } from '../../core/recipe/tables.js';
import type { InputSummary } from '../../core/result/input.js';
import { RESULT_FORMAT_VERSION, type Result, type StepSummary } from '../../core/result/result.js';
import { DATASET, datasetOf } from '../../core/run/dataset.js';
import { allMarkers, type Marker } from '../../core/run/markers.js';
import type { Run } from '../../core/run/run.js';
import { ENTITIES } from '../../customers/customers.js';
import type { Figures } from '../../page/findings.js';
import { SUMMARIES } from '../score.js';
import { estimateCost } from './cost.js';

/** Puts together what the steps have left. */
export async function assembleResult(run: Run): Promise<Figures> {
  const { plan, recipe } = run;
  const { input, rows, partitions, unmatched = {} } = await run.load(DATASET);
  const names = tableNames(recipe);
  const tables = (await run.loadAll(names.map(datasetOf))).map((table, place) => {
    const name = names[place];
    return [name, { rows: table.rows.kept, ...(Object.hasOwn(unmatched, name) && { unmatched: unmatched[name] }) }];
  });
  const parts = await Promise.all([...ANALYSES.map((analysis) => analysis.collect?.(run)), run.load(SUMMARIES)]);
  const markers = await allMarkers(run);
  const steps = summariseSteps(markers);
  const warnings = [...(plan.draft?.warnings ?? []), ...markers.flatMap((marker) => marker.warnings)];
  return {
    formatVersion: RESULT_FORMAT_VERSION,
    recipe: recipe.name,
    rows,
    ...(tables.length > 0 && { tables: Object.fromEntries(tables) }),
    entities: await run.load(ENTITIES),
    warnings: [...new Map(warnings.map((warning) => [warning.message, warning])).values()],
    input,
    ...(Object.assign({}, ...parts) as Extended<'result'>),
    run: {
      id: plan.id,
      startedAt: plan.startedAt,
      seconds: (Date.now() - Date.parse(plan.startedAt)) / 1000,
      seed: recipe.seed,
      partitions,
      recipe,
      drafted: plan.draft && true,
      scoredWith: plan.scoring?.from,
      versions: { cohortline: plan.version, duckdb: duckdbVersion().replace(/^v/, ''), node: process.versions.node },
      steps,
      cost: estimateCost(steps),
    },
  };
}

export function savedRecipeOf({ recipe, plan }: Run, result: Result): SavedRecipe {
  const features = ANALYSES.flatMap((analysis) => analysis.savedFeatures?.(result) ?? []);
  const tables = Object.entries(result.tableDetails ?? {});
  return {
    formatVersion: SAVED_RECIPE_FORMAT_VERSION,
    // With tables, the paths say what each is called in a folder of new data.
    recipe: plan.tables ? recipe : { ...recipe, input: { ...recipe.input, path: undefined } },
    columns: savedColumns(result.input),
    tables: plan.tables && Object.fromEntries(tables.map(([name, { input }]) => [name, savedColumns(input)])),
    features: [...new Set(features)],
  };
}

function savedColumns({ columns }: InputSummary): SavedColumn[] {
  return columns.map(({ name, type, table, detected }) => ({ name, type, table, ...detected }));
}

function summariseSteps(markers: readonly Marker[]): StepSummary[] {
  const inOrder = markers.toSorted((a, b) => a.startedAt - b.startedAt);
  return [...new Set(inOrder.map(({ step }) => step))].map((name) => {
    const tasks = inOrder.filter(({ step }) => step === name);
    const sum = (figure: (task: Marker) => number): number => tasks.reduce((total, task) => total + figure(task), 0);
    const duration = ({ startedAt, endedAt }: Marker): number => endedAt - startedAt;
    return {
      name,
      tasks: tasks.length,
      seconds: (Math.max(...tasks.map(({ endedAt }) => endedAt)) - tasks[0].startedAt) / 1000,
      taskSeconds: sum(duration) / 1000,
      longestTaskSeconds: Math.max(...tasks.map(duration)) / 1000,
      reads: sum(({ traffic }) => traffic.reads),
      writes: sum(({ traffic }) => traffic.writes),
      bytesRead: sum(({ traffic }) => traffic.bytesRead),
      bytesWritten: sum(({ traffic }) => traffic.bytesWritten),
    };
  });
}
