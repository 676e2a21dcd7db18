import { PassThrough } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { Command } from 'commander';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Interrupted, withQuestions } from '../../client/commands/ask.js';
import { withDraftFlags, withRunFlags } from '../../client/commands/options.js';
import { type Question, questionError } from '../../lib/core/errors.js';

// Node.js cannot open a pseudo-terminal, so streams stand in for one.

const [DOWN, UP, ENTER, CTRL_C] = ['\x1b[B', '\x1b[A', '\r', '\x03'];

const MONEY: Question = {
  text: 'Which is the money?',
  options: [
    { label: 'Price \x1b]0;title\x07\nin two lines', flags: ['--amount', 'Price'] },
    { label: 'Total', flags: ['--total', "Order's total"] },
  ],
};
const DATES: Question = {
  text: 'Is the day first?',
  options: [{ label: 'Yes', flags: ['--set', 'input.dateOrder=dmy'] }],
};

/** Runs a command that ends with each of the questions in turn. `keys` are pressed, a string for each list shown. */
function ask(questions: Question[], keys: string[], args: string[] = [], { isTTY = true, CI = '' } = {}) {
  const stdin = Object.assign(new PassThrough(), { isTTY, setRawMode: () => {} });
  const stderr = Object.assign(new PassThrough(), { isTTY, columns: 100, rows: 40 });
  const stdout = new PassThrough();
  const printed = { stderr: '', stdout: '' };
  stdout.on('data', (text) => (printed.stdout += text));
  stderr.on('data', (text) => {
    printed.stderr += text;
    if (String(text).includes('\x1b[?25l')) setImmediate(() => stdin.write(keys.shift() ?? CTRL_C));
  });
  for (const [name, stream] of Object.entries({ stdin, stdout, stderr }))
    vi.spyOn(process, name as 'stdin', 'get').mockReturnValue(stream as never);
  vi.stubEnv('CI', CI).stubEnv('TERM', 'xterm');
  onTestFinished(() => void vi.unstubAllEnvs());

  const attempts: object[] = [];
  const action = withQuestions(async (_file, flags: object) => {
    const question = questions[attempts.push({ ...flags }) - 1];
    if (question) throw questionError(question);
  });
  const command = withRunFlags(withDraftFlags(new Command('run').argument('<file>'))).action(action);
  const ended = command.parseAsync(['orders.csv', ...args], { from: 'user' }).finally(() => vi.restoreAllMocks());
  return { ended, attempts, printed };
}

test("each answer's flags come after the user's own, and are printed for a script", async () => {
  const own = ['--id', 'Buyer', '--amount', 'Cost', '--set', 'seed=3'];
  const { ended, attempts, printed } = ask([MONEY, DATES], [DOWN + ENTER, ENTER], own);
  await ended;
  expect(attempts.at(-1)).toEqual({
    on: 'local',
    id: 'Buyer',
    total: "Order's total",
    set: [
      ['seed', '3'],
      ['input.dateOrder', 'dmy'],
    ],
  });
  expect(stripVTControlCharacters(printed.stderr)).toContain(
    `add --total 'Order'\\''s total' --set input.dateOrder=dmy, and leave out --amount\n`,
  );
  expect(printed.stderr).toContain('Price \uFFFD]0;title\uFFFD in two lines');
  expect(printed.stdout).toBe('');
});

test('"None of these" leaves the error, which lists the flags', async () => {
  const { ended, attempts } = ask([MONEY], [UP + ENTER]);
  await expect(ended).rejects.toThrow('--amount Price');
  expect(attempts).toHaveLength(1);
});

test('Ctrl-C ends the command, and shows the cursor again', async () => {
  const { ended, printed } = ask([MONEY], [CTRL_C]);
  await expect(ended).rejects.toBeInstanceOf(Interrupted);
  expect(printed.stderr).toContain('\x1b[?25h');
});

test.each([
  ['without a terminal', [], { isTTY: false }, ''],
  ['in CI', [], { CI: 'true' }, ''],
  ['with --json', ['--json'], {}, `${JSON.stringify({ question: MONEY }, null, 2)}\n`],
])('nobody is asked %s', async (_, args, where, stdout) => {
  const { ended, printed } = ask([MONEY], [], args, where);
  await expect(ended).rejects.toMatchObject({ question: MONEY });
  expect(printed).toEqual({ stdout, stderr: '' });
});
