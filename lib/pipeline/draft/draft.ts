import type { Warning } from '../../core/result/result.js';
import type { InputFile } from '../../core/run/dataset.js';
import type { DraftHints, Request } from '../../core/run/request.js';
import type { Run } from '../../core/run/run.js';
import { understand } from '../../reading/understand.js';
import { commentedYaml } from './commented-yaml.js';
import { recipeSections } from './recipe.js';
import { readSample } from './sample.js';
import { arrangeTables } from './tables/arrange.js';

export interface Draft {
  /** The commented recipe, which runs as it stands. */
  text: string;
  /** What was not found or not settled, each with the way to put it right. */
  notes: string[];
  /** Of what the recipe's rules leave out. */
  warnings: Warning[];
}

/** Works out what the rows of an input are, and writes a recipe for them. The run's recipe says only how to read them. */
export function draftRecipe(run: Run, files: readonly InputFile[], request: Request): Promise<Draft> {
  return run.isolated(async (own) => {
    const { recipe, input: path = '' } = own.plan;
    const { draft: hints = {}, seed } = request;
    const set: Record<string, unknown> = { ...request.set, ...(seed !== undefined && { seed }) };
    const [db, allHints] = [await own.openDatabase(), { ...hintsIn(set), ...hints }];
    const several = await arrangeTables(own, db, files, allHints, set);
    const known =
      several?.known ?? (await understand(await readSample(own, db, recipe, files, allHints), allHints, set));
    const source = { name: recipe.name, path, arrangement: several?.arrangement, set };
    const { sections, notes } = await recipeSections(source, known, hints);
    return { text: commentedYaml(sections, set), notes, warnings: known.warnings };
  });
}

/** Setting a recipe's `entity` or `time` says the same as the flag. */
function hintsIn({ entity, time }: Record<string, unknown>): DraftHints {
  return { ...(typeof entity === 'string' && { id: entity }), ...(typeof time === 'string' && { time }) };
}
