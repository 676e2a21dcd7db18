import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { HANDLERS } from '../../functions/index.js';
import { packQuestion, type Question, questionError, reviveError } from '../../lib/core/errors.js';
import { onTable } from '../../lib/input/tables/messages.js';
import { readJson, runRecipe, temporaryFile } from '../support/pipeline.js';
import { temporaryFolder } from '../support/run.js';

const QUESTION: Question = {
  text: 'Is "03/04" in March?\n{"question":{"text":',
  options: [
    { label: 'Yes: 1 \\ 2', flags: ['--set', 'input.dateOrder=mdy'] },
    { label: 'It is no date', flags: ['--time', 'Sold on'] },
  ],
};

test.each(['Plan', 'Tally'])("a question from %s reaches the caller and the run's error.json", async (step) => {
  const spy = vi.spyOn(HANDLERS, step).mockRejectedValue(questionError(QUESTION));
  onTestFinished(() => spy.mockRestore());
  const folder = temporaryFolder();
  const request = { recipe: { name: 'shop' }, input: temporaryFile('orders.csv', 'a,b\n1,2\n') };
  const { message } = questionError(QUESTION);

  await expect(runRecipe(request, { folder, name: 'first' })).rejects.toMatchObject({
    name: 'InputError',
    message,
    question: QUESTION,
  });
  expect(message).toContain("  It is no date\n    --time 'Sold on'");
  expect(readJson(join(folder, 'runs/shop/first/error.json'))).toMatchObject({ cause: message, question: QUESTION });
});

test("the longest question fits in a cause, with Lambda's stack trace", () => {
  const long = '"\\'.repeat(5000);
  const options = Array.from({ length: 9 }, () => ({ label: long, flags: ['--amount', long.slice(0, 300)] }));
  const { message, question } = questionError({ text: long, options });
  const errorMessage = packQuestion(message, question);
  const cause = JSON.stringify({ errorType: 'InputError', errorMessage, trace: errorMessage.split('\n') });
  expect(cause.length).toBeLessThan(32_768 - 2000);
  expect(reviveError('InputError', errorMessage)).toMatchObject({ message, question });
});

test("a question about another table has that table's settings in its flags", async () => {
  const asked = onTable({ warnings: [] } as never, 'orders', () => Promise.reject(questionError(QUESTION)));
  await expect(asked).rejects.toMatchObject({
    question: { options: [{ flags: ['--set', 'tables.orders.dateOrder=mdy'] }, QUESTION.options[1]] },
  });
});
