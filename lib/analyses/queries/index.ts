import { byName } from '../../core/recipe/names.js';
import type { Analysis } from '../analysis.js';
import { type QueriesResult, queryKey } from './result.js';
import { checkQueries, collectAnswers, runStepsOverCustomers, runStepsOverInput } from './run-query.js';
import { MOST_QUERIES, querySchema, queryStatements } from './settings.js';

export { refuseQueriesOverEvents } from './limits.js';
export type { Query } from './settings.js';

const keys = { queries: byName(querySchema, MOST_QUERIES).default({}) };

declare module '../../core/extensions.js' {
  interface Extensions {
    queries: { keys: typeof keys; result: QueriesResult };
  }
}

/** The recipe's own SQL, with charts. The state Query runs each one's last step. */
export const analysis: Analysis = {
  keys,
  outputs: (recipe) => Object.keys(recipe.queries).map(queryKey),
  statements: (recipe) => Object.keys(recipe.queries).flatMap((name) => Object.values(queryStatements(recipe, name))),
  check: checkQueries,
  summariseRows: runStepsOverInput,
  afterScoring: runStepsOverCustomers,
  collect: collectAnswers,
  report: () => import('./report/section.js'),
};
