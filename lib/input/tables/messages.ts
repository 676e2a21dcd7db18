import { isUsersFault, questionOf } from '../../core/errors.js';
import { inputSchema } from '../../core/recipe/input-schema.js';
import { EVENTS } from '../../core/recipe/tables.js';
import { tableKey } from '../../core/run/dataset.js';
import { REJECTED } from '../../core/run/output-keys.js';
import type { Run } from '../../core/run/run.js';

const INPUT_SETTING = new RegExp(`\\binput\\.(?=(${Object.keys(inputSchema.shape).join('|')})\\b)`, 'g');

/**
 * Does a job on one table. The readers speak of `input` and its settings, so for another table their errors and
 * warnings are made to name that table and its settings.
 */
export async function onTable<Output>(run: Run, table: string, job: () => Promise<Output>): Promise<Output> {
  if (table === EVENTS) return job();
  const withOwnSettings = (text: string): string => text.replace(INPUT_SETTING, `tables.${table}.`);
  const reworded = (message: string): string =>
    `Table ${table}: ${withOwnSettings(message).replace(`see ${REJECTED}`, `see ${tableKey(table, REJECTED)}`)}`;
  const before = run.warnings.length;
  try {
    return await job();
  } catch (error) {
    if (error instanceof Error && isUsersFault(error.name)) error.message = reworded(error.message);
    const question = questionOf(error);
    if (question) {
      question.text = reworded(question.text);
      for (const option of question.options) option.flags = option.flags.map(withOwnSettings);
    }
    throw error;
  } finally {
    for (const warning of run.warnings.slice(before)) warning.message = reworded(warning.message);
  }
}

/** The table that an error is about. */
export function tableBlamedIn(message: string): string {
  return /^Table ([^\s:/]+): /.exec(message)?.[1] ?? EVENTS;
}
