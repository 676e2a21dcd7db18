import { ROW_NUMBER } from '../../core/recipe/schema.js';
import type { Result } from '../../core/result/result.js';
import { DATASET } from '../../core/run/dataset.js';
import { withPrevious } from '../../core/run/previous.js';
import type { Run } from '../../core/run/run.js';
import type { Database } from '../../core/sql/database.js';
import type { ScoredCustomers } from '../../customers/layout.js';
import { type Moves, type Pair, pairWith, turnoverOf } from '../../customers/pair.js';
import { targetColumn } from '../models/index.js';
import { SEGMENT } from '../segments/index.js';
import { measureDrift } from './drift.js';
import { type PreviousResult, readPreviousResult } from './previous-result.js';
import type { Comparison } from './result.js';

const WORST_FIRST = ['no-signal', 'weak', 'useful'];

/** How the customers and the models differ from those of the run before, as far as they compare. */
export async function compareWithPrevious(
  run: Run,
  db: Database,
  scored: ScoredCustomers,
  now: Partial<Result>,
): Promise<Partial<Result>> {
  const found = await withPrevious(run, 'There is no comparison', async (store) => ({
    address: store.address(),
    previous: await readPreviousResult(store),
  }));
  if (!found) return {};
  const { address, previous } = found;
  // Data to score need not have the targets.
  const targets = run.plan.scoring
    ? Object.values(run.recipe.models).map((model) => scored.columnOf(targetColumn(model) ?? ''))
    : [];
  const features = scored.kept
    .slice(1)
    .map(({ name }) => name)
    .filter((name) => !targets.includes(name));
  const bySegment = previous.segments !== undefined && now.segments !== undefined;

  const customers = await withPrevious(run, 'The comparison has no drift or moves', async (store) => {
    const pair = await pairWith(run, db, store, previous.entities, bySegment ? SEGMENT.name : undefined);
    return {
      drift: await measureDrift(run, db, pair, features, 'the run before'),
      driftSample: pair.sampleSize,
      moves: await movesById(run, pair),
    };
  });
  const moves = customers?.moves;
  const growth = scored.count - previous.entities;
  const turnover = moves ? turnoverOf(moves) : { joined: Math.max(0, growth), left: Math.max(0, -growth) };
  const comparison: Comparison = {
    previous: { id: previous.run.id, startedAt: previous.run.startedAt, address },
    rows: { before: previous.rows.kept, after: (await run.load(DATASET)).rows.kept },
    entities: { before: previous.entities, after: scored.count, ...turnover },
    drift: customers?.drift ?? [],
    driftSample: customers?.driftSample,
    models: compareModels(run, previous, now),
    moves: bySegment ? moves : undefined,
    previousSegments: previous.segments?.groups.map(({ name }, index) => ({ segment: index + 1, name })),
  };
  return { comparison };
}

async function movesById(run: Run, { before, after, moves }: Pair): Promise<Moves | undefined> {
  const numbered = [before.entity, after.entity].includes(ROW_NUMBER);
  if (!numbered && before.entity.toLowerCase() === after.entity.toLowerCase()) return moves();
  const why = numbered
    ? 'a run without an id numbers its rows'
    : `the id was "${before.entity}" and is now "${after.entity}"`;
  run.warn(
    'comparison-partial',
    `The ${run.recipe.noun} cannot be followed from the run before, since ${why}. Only the net change in their number is given.`,
  );
  return undefined;
}

/** The headline metric then and now, of each model that both runs have and measure alike. */
function compareModels(run: Run, previous: PreviousResult, { models = {} }: Partial<Result>): Comparison['models'] {
  const earlier = new Map(Object.entries(previous.models));
  const compared: Comparison['models'] = {};
  for (const [name, now] of Object.entries(models)) {
    const then = earlier.get(name);
    const metric = now.headline;
    const before = then?.algorithms[then.best]?.[metric];
    const after = now.algorithms[now.best][metric];
    if (then?.headline !== metric || typeof before !== 'number' || after === undefined) continue;
    const [activeBefore, activeAfter] = [then.active?.metrics[metric], now.active?.metrics[metric]];
    const amongActive =
      typeof activeBefore === 'number' && activeAfter !== undefined
        ? { before: activeBefore, after: activeAfter }
        : undefined;
    compared[name] = { metric, before, after, amongActive, verdictBefore: then.verdict, verdictAfter: now.verdict };
    if (WORST_FIRST.indexOf(now.verdict) < WORST_FIRST.indexOf(then.verdict)) {
      const judged = amongActive ?? { before, after };
      const isStricter = now.active && !then.active;
      run.warn(
        'model-worse',
        `The verdict on the model "${name}" fell from ${then.verdict} to ${now.verdict} since the run before ` +
          `(${metric} ${judged.before.toFixed(3)}, now ${judged.after.toFixed(3)}${amongActive ? ', among the active' : ''}).` +
          (isStricter ? ' It is now judged on the active alone, which is harder, so the model need not be worse.' : ''),
      );
    }
  }
  return compared;
}
