import type { Command } from 'commander';
import { InputError, type Question, questionOf, shellWords } from '../../lib/core/errors.js';
import { printable } from './printable.js';

/** The user has pressed Ctrl-C or Escape in place of an answer. */
export class Interrupted extends Error {}

type Action<Flags> = (subject: string, flags: Flags) => Promise<void>;

/** A command may have only one of these, so an answer with either replaces the other. */
const RIVALS = [
  ['amount', 'total'],
  ['total', 'amount'],
];
const NONE_OF_THESE = -1;

/** Whether a person is there to answer. Standard output does not matter: `init` is usually sent to a file. */
export function canAsk(json: boolean | undefined): boolean {
  const { CI, TERM } = process.env;
  const isCi = Boolean(CI) && CI !== 'false' && CI !== '0';
  return Boolean(process.stdin.isTTY && process.stderr.isTTY) && !json && !isCi && TERM !== 'dumb';
}

/**
 * Makes a command's action ask the questions that it ends with, and start again with each answer's flags. Where nobody can
 * be asked, the error stands.
 */
export function withQuestions<Flags extends object>(
  action: Action<Flags>,
): (subject: string, flags: Flags & { json?: boolean }, command: Command) => Promise<void> {
  return async (subject, { json }, command) => {
    const answers: string[] = [];
    const replaced: string[] = [];
    for (;;) {
      try {
        return await action(subject, command.opts() as Flags);
      } catch (error) {
        const question = questionOf(error);
        if (question && json) process.stdout.write(`${JSON.stringify({ question }, null, 2)}\n`);
        const flags = question && canAsk(json) ? await choose(question) : undefined;
        if (!flags) throw error;
        answers.push(...flags);
        replaced.push(...addFlags(command, flags).map((name) => `, and leave out --${name}`));
        process.stderr.write(`To skip this next time, add ${printable(shellWords(answers))}${replaced.join('')}\n\n`);
      }
    }
  };
}

/** The flags of the option that the user picks from a list, if they pick one. */
async function choose({ text, options }: Question): Promise<string[] | undefined> {
  const { isCancel, select } = await import('@clack/prompts');
  const inOneLine = (words: string): string => printable(words).replace(/[\n\t]/g, ' ');
  const chosen = await select({
    message: printable(text),
    options: [
      ...options.map(({ label }, value) => ({ value, label: inOneLine(label) })),
      { value: NONE_OF_THESE, label: 'None of these' },
    ],
    input: process.stdin,
    output: process.stderr,
  });
  if (isCancel(chosen)) throw new Interrupted();
  return chosen === NONE_OF_THESE ? undefined : options[chosen].flags;
}

/** Sets the command's options as if the flags had been typed last. Returns the names of those that they rule out. */
function addFlags(command: Command, flags: string[]): string[] {
  const replaced = RIVALS.flatMap(([name, rival]) =>
    flags.includes(`--${name}`) && command.getOptionValue(rival) !== undefined ? rival : [],
  );
  for (const name of replaced) command.setOptionValue(name, undefined);
  const { unknown } = command.parseOptions(flags);
  if (unknown.length > 0) throw new InputError(`${command.name()} has no option ${printable(unknown[0])}.`);
  return replaced;
}
