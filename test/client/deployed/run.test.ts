import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { runDeployed } from '../../../client/deployed/run.js';
import type { Progress } from '../../../client/outcome.js';
import { packQuestion } from '../../../lib/core/errors.js';
import { withResumeInput } from '../../../lib/pipeline/publish/failure.js';
import { OUTPUTS } from '../../../lib/stack/names.js';
import { temporaryFolder } from '../../support/run.js';

// Whole runs are tested on LocalStack. These are the endings that it cannot be made to give quickly.

const members = Object.values(OUTPUTS).map(
  (key) => `<member><OutputKey>${key}</OutputKey><OutputValue>x</OutputValue></member>`,
);
const STACK = `<DescribeStacksResponse><DescribeStacksResult><Stacks><member><Outputs>${members.join('')}</Outputs></member></Stacks></DescribeStacksResult></DescribeStacksResponse>`;

/** Answers in LocalStack's place: Step Functions by operation, and anything else with a stack. */
async function serve(answers: Record<string, (request: Record<string, unknown>) => object> = {}) {
  const signatures: string[] = [];
  const server = createServer(async (request, response) => {
    signatures.push(request.headers.authorization ?? '');
    const [body, operation] = [await text(request), String(request.headers['x-amz-target']).split('.')[1]];
    if (!operation) return response.end(STACK);
    const answer = answers[operation]?.(JSON.parse(body)) ?? { executionArn: 'arn' };
    response.writeHead('__type' in answer ? 400 : 200).end(JSON.stringify(answer));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  vi.stubEnv('LOCALSTACK_PORT', String((server.address() as AddressInfo).port));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    server.close();
  });
  return { signatures, server };
}

test.each([
  [{ status: 'FAILED', error: 'RecipeError', cause: 'No such column.' }, 'RecipeError', /^No such column\.$/],
  [{ status: 'FAILED', error: 'ResourceError', cause: 'Full.' }, 'ResourceError', /^Full\. Go on with --resume \d{8}T/],
  [
    { status: 'FAILED', error: 'Error', cause: withResumeInput({ Error: 'Error', Cause: 'Cut.' }, {}, 'a').Cause },
    'Error',
    /^Cut\. Go on with --resume \S+$/,
  ],
  [{ status: 'TIMED_OUT' }, 'Error', /runTimeoutHours\. Go on with --resume/],
  [{ status: 'ABORTED' }, 'Error', /stopped the execution\. Go on with --resume/],
])('an execution that ends as %j rejects with its cause', async (execution, name, message) => {
  await serve({ DescribeExecution: () => execution });
  await expect(runDeployed({}, { on: 'localstack' })).rejects.toMatchObject({
    name,
    message: expect.stringMatching(message),
  });
});

test("a question in an execution's cause is the error's question", async () => {
  const question = { text: 'Who buys?', options: [{ label: 'Ann, Bob', flags: ['--id', 'Name'] }] };
  const cause = packQuestion('Who buys?', question);
  await serve({ DescribeExecution: () => ({ status: 'FAILED', error: 'InputError', cause }) });
  await expect(runDeployed({}, { on: 'localstack' })).rejects.toMatchObject({ message: 'Who buys?', question });
});

/** As Step Functions answers until it has heard of a new execution. */
function unknownAtFirst(answer: object) {
  let calls = 0;
  return vi.fn(() => (++calls <= 2 ? { __type: 'ExecutionDoesNotExist' } : answer));
}

test('an execution that Step Functions does not know yet is waited for', async () => {
  await serve({ DescribeExecution: unknownAtFirst({ status: 'ABORTED' }), GetExecutionHistory: unknownAtFirst({}) });
  await expect(runDeployed({}, { on: 'localstack', onProgress: () => {} })).rejects.toThrow('Someone stopped');
});

test('such an execution can be stopped too', async () => {
  const [stopping, StopExecution] = [new AbortController(), unknownAtFirst({})];
  await serve({ StartExecution: () => stopping.abort() ?? { executionArn: 'arn' }, StopExecution });
  await expect(runDeployed({}, { on: 'localstack', signal: stopping.signal })).rejects.toThrow('was stopped');
  expect(StopExecution).toHaveBeenCalledTimes(3);
});

test('every client goes to LocalStack with dummy credentials, whatever the environment says', async () => {
  const { signatures } = await serve({ DescribeExecution: () => ({ status: 'ABORTED' }) });
  const hostile = { AWS_ACCESS_KEY_ID: 'real', AWS_REGION: 'eu-west-3', AWS_USE_FIPS_ENDPOINT: 'true' };
  for (const [name, value] of Object.entries(hostile)) vi.stubEnv(name, value);
  await expect(runDeployed({}, { on: 'localstack' })).rejects.toThrow('stopped');
  await expect(runDeployed({ recipe: 's3://recipes/shop.yaml' }, { on: 'localstack' })).rejects.toThrow('recipe');
  const scopes = signatures.map((signature) => signature.replace(/.*Credential=(\w+)\/\d+\/([^/]+\/\w+).*/, '$1 $2'));
  expect(new Set(scopes)).toEqual(new Set(['cloudformation', 'states', 's3'].map((name) => `test us-east-1/${name}`)));
});

test('progress comes from the history, page by page, and from Map Runs', async () => {
  const entered = { type: 'TaskStateEntered', stateEnteredEventDetails: { name: 'Ingest', input: '{"of":2}' } };
  const exited = { type: 'TaskStateExited', stateExitedEventDetails: { name: 'Ingest' } };
  const mapRun = { type: 'MapRunStarted', mapRunStartedEventDetails: { mapRunArn: 'arn:mapRun:machine/Score:1' } };
  const history = [entered, entered, exited, exited, mapRun].map((event, index) => ({ ...event, id: index + 1 }));
  let polls = 0;
  await serve({
    DescribeExecution: () => ({ status: ++polls < 2 ? 'RUNNING' : 'ABORTED' }),
    GetExecutionHistory: ({ nextToken }) => {
      const newestFirst = history.slice(0, polls < 2 ? 3 : 5).reverse();
      return nextToken ? { events: newestFirst.slice(1) } : { events: newestFirst.slice(0, 1), nextToken: 'more' };
    },
    DescribeMapRun: () => ({ status: 'ABORTED', itemCounts: { succeeded: 70, total: 90 } }),
  });
  const seen: Progress[] = [];
  await expect(runDeployed({}, { on: 'localstack', onProgress: (step) => seen.push(step) })).rejects.toThrow('stopped');
  expect(seen.map(({ step, done, of }) => `${step} ${done}/${of}`)).toEqual([
    'Ingest 0/2',
    'Ingest 1/2',
    'Ingest 2/2',
    'Score 70/90',
  ]);
});

test('mistakes on this machine are found before any call', async () => {
  const { signatures } = await serve();
  const out = temporaryFolder();
  await expect(runDeployed({ set: { segmnts: {} } }, { on: 'localstack' })).rejects.toThrow('Unknown key "segmnts"');
  await expect(runDeployed({ input: join(out, 'nope.csv') }, { on: 'localstack' })).rejects.toThrow('does not exist');
  writeFileSync(join(out, 'report.html'), 'mine');
  await expect(runDeployed({}, { on: 'localstack', out })).rejects.toThrow('will not overwrite');
  expect(signatures).toEqual([]);
});

test.each([{}, { recipe: 's3://recipes/shop.yaml' }])(
  'with LocalStack down, %j says how to start it',
  async (request) => {
    const { server } = await serve();
    await once(server.close(), 'close');
    await expect(runDeployed(request, { on: 'localstack' })).rejects.toThrow('Run "npm run localstack".');
  },
);
