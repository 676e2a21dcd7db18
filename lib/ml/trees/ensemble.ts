import { z } from 'zod';
import { pickAll, placeAll, rowsWhere } from '../evaluation/rows.js';
import type { Columns, Explanation, Scoring } from '../learner.js';
import { classesSchema, type Link, outputCount } from '../outputs.js';
import { routesOf } from './routes.js';
import { isWorthSifting, siftRows } from './sift.js';
import { isWellFormed, treeSchema, valuesPerLeaf } from './tree.js';
import { walkRoutes } from './walk.js';

/** Each output is its `base`, plus `scale` times the sum of the leaves that the row reaches. */
export const ensembleSchema = z
  .object({
    classes: classesSchema,
    features: z.int().min(1),
    base: z.array(z.number()),
    scale: z.number(),
    trees: z.array(treeSchema),
  })
  .refine(
    ({ classes, features, base, trees }) =>
      base.length === outputCount(classes) && trees.every((tree) => isWellFormed(tree, features, base.length)),
    'must hold whole trees that fit its features and classes',
  );

export type Ensemble = z.infer<typeof ensembleSchema>;

export function ensembleScoring(link: Link): Scoring<Ensemble> {
  const linked = ({ classes }: Ensemble, sums: Float64Array[]): Float64Array[] => (classes === 0 ? sums : link(sums));
  const predict = (model: Ensemble, columns: Columns): Float64Array[] =>
    linked(model, addTrees(baseOutputs(model, columns), model, columns));
  return {
    predict,
    explain(model, columns, classesOf) {
      if (model.base.length === 1) {
        const { outputs, effects } = explainPaths(model, columns);
        return { outputs: linked(model, outputs), effects };
      }
      const outputs = predict(model, columns);
      return { outputs, effects: effectsOnClasses(model, columns, classesOf(outputs)) };
    },
  };
}

/** Adds to `outputs` in place, and returns them. */
export function addTrees(
  outputs: Float64Array[],
  { trees, scale }: Pick<Ensemble, 'trees' | 'scale'>,
  columns: Columns,
  effects?: Float64Array[],
): Float64Array[] {
  const maySift = isWorthSifting(trees.length, outputs[0].length, effects !== undefined);
  if (maySift && siftRows(outputs, trees, scale, columns, effects)) return outputs;
  const { routes, features } = routesOf(trees, scale);
  const used = (all: Columns): Float64Array[] => features.map((feature) => all[feature]);
  walkRoutes(routes, used(columns), outputs, effects && used(effects));
  return outputs;
}

function baseOutputs({ base }: Ensemble, columns: Columns): Float64Array[] {
  return base.map((value) => new Float64Array(columns[0].length).fill(value));
}

/**
 * For one output. Each step from a node to its child changes the expected output, and that change is credited to the
 * feature that the node splits on.
 */
function explainPaths(model: Ensemble, columns: Columns): Explanation {
  const effects = columns.map((column) => new Float64Array(column.length));
  return { outputs: addTrees(baseOutputs(model, columns), model, columns, effects), effects };
}

function effectsOnClasses(model: Ensemble, columns: Columns, classes: Float64Array): Float64Array[] {
  const effects = columns.map((column) => new Float64Array(column.length));
  for (const label of new Set(classes)) {
    const rows = rowsWhere(classes.length, (row) => classes[row] === label);
    const ofClass = explainPaths(onlyOutput(model, label), pickAll(columns, rows));
    placeAll(ofClass.effects, rows, effects);
  }
  return effects;
}

function onlyOutput(model: Ensemble, output: number): Ensemble {
  const trees = model.trees.flatMap((tree) => {
    const [width, at] = [valuesPerLeaf(tree), output - tree.output];
    if (at < 0 || at >= width) return [];
    return { ...tree, output: 0, leafValues: tree.leafRows.map((_, leaf) => tree.leafValues[leaf * width + at]) };
  });
  return { ...model, base: [model.base[output]], trees };
}
