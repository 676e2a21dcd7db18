// The state machine's Retry rules and the command line's exit codes match on these names.

/** What an input leaves open. Running again with the flags of one option settles it. */
export interface Question {
  text: string;
  /** At most five, the likeliest first. */
  options: { label: string; flags: string[] }[];
}

/** The input, or the way the run was asked for, is at fault. Never retried. */
export class InputError extends Error {
  override readonly name = 'InputError';
  /** Set when the input can be read in several ways, and only its owner knows which is right. */
  question?: Question;
}

const MOST_OPTIONS = 5;

/** The error that asks a question. Its message has all of it, for those who read only that, as in an email. */
export function questionError({ text, options }: Question): InputError {
  const question = { text, options: options.slice(0, MOST_OPTIONS) };
  const choices = question.options.map(({ label, flags }) => `  ${label}\n    ${shellWords(flags)}`);
  const message = [text, 'Run again with the flags of the option that is right:', ...choices].join('\n');
  return Object.assign(new InputError(message), { question });
}

/** Arguments as they would be typed in a POSIX shell. */
export function shellWords(words: readonly string[]): string {
  return words
    .map((word) => (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`))
    .join(' ');
}

/** The recipe is at fault: a key, a column name or its SQL. Never retried. */
export class RecipeError extends Error {
  override readonly name = 'RecipeError';
}

/** Memory or disk ran out. The same task would fail again, so it is not retried. */
export class ResourceError extends Error {
  override readonly name = 'ResourceError';
}

/** Storage throttled, failed or dropped a connection. The task is retried. */
export class TransientError extends Error {
  override readonly name = 'TransientError';
}

export function isUsersFault(errorName: string): boolean {
  return errorName === 'InputError' || errorName === 'RecipeError';
}

/** Rebuilds an error that has crossed a thread or the state machine as a name and a message. */
export function reviveError(name: string, message: string): Error {
  const known = [InputError, RecipeError, ResourceError, TransientError].map((Kind) => new Kind(message));
  return known.find((error) => error.name === name) ?? Object.assign(new Error(message), { name });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node.js system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
