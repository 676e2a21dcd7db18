import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../client/index.js';
import { cohortline } from '../support/command.js';
import { temporaryFile } from '../support/pipeline.js';
import { temporaryFolder } from '../support/run.js';

const ORDERS = 'order_id,customer_id,order_date,total\n1,a,03/04/2024,5\n2,b,01/07/2024,6\n3,a,08/02/2024,7\n';
const DAY_FIRST = { label: expect.any(String), flags: ['--set', 'input.dateOrder=dmy'] };

test('with no terminal, a question ends the command with 2, its flags and its JSON', async () => {
  const folder = temporaryFolder();
  const input = temporaryFile('orders.csv', ORDERS);
  const { code, stdout, stderr } = await cohortline(folder, 'run', input, '--json', '--out', 'out');
  expect(code).toBe(2);
  expect(stderr).toContain('\n    --set input.dateOrder=dmy');
  expect(JSON.parse(stdout).question.options).toContainEqual(DAY_FIRST);
  expect(readdirSync(join(folder, 'out')).sort()).toEqual(['.cohortline.json', 'error.json']);
});

test('a question crosses threads to run(), and leaves nothing for a caller who will answer it', async () => {
  const out = join(temporaryFolder(), 'out');
  await expect(run({ input: temporaryFile('orders.csv', ORDERS), out, willAnswer: true })).rejects.toMatchObject({
    question: { options: expect.arrayContaining([DAY_FIRST]) },
  });
  expect(existsSync(out) ? readdirSync(out) : []).toEqual([]);
});
