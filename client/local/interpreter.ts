import { setImmediate } from 'node:timers/promises';
import { StateMachine, type StateMachineDefinition } from 'aws-local-stepfunctions';
import { messageOf, packQuestion, questionOf, reviveError } from '../../lib/core/errors.js';
import type { Definition } from '../../lib/pipeline/definition.js';
import { supportedTasks } from './supported-asl.js';

export { pipelineDefinition } from '../../lib/pipeline/definition.js';

const MOST_PAYLOAD_BYTES = 256 * 1024;

// The interpreter needs this, and Node.js has it from version 22.
if (!('withResolvers' in Promise)) {
  Object.assign(Promise, {
    withResolvers() {
      const resolvers = {};
      const promise = new Promise((resolve, reject) => Object.assign(resolvers, { resolve, reject }));
      return { promise, ...resolvers };
    },
  });
}

/** Stands in for Lambda. The signal is aborted when a state around the task has failed. */
export type Invoke = (event: unknown, signal: AbortSignal) => Promise<unknown>;

export interface Execution {
  name: string;
  input: unknown;
  invoke: Invoke;
  /** The wait before a retry, in place of the definition's backoff, which is sized for Lambda's throttling. */
  retryMs?: number;
  signal?: AbortSignal;
}

type Json = Parameters<StateMachine['run']>[0];
type Events = ReturnType<StateMachine['run']>['eventLogs'];

/** Runs a state machine in this process, under AWS's limits. Returns or throws only once no task is running. */
export async function execute(
  definition: Definition,
  { name, input, invoke, retryMs = 1000, signal }: Execution,
): Promise<unknown> {
  const tasks = supportedTasks(definition);
  const scopes = new Map([...tasks.values()].flat().map((state) => [state, new AbortController()]));
  const whole = new AbortController();
  const running = new Set<Promise<unknown>>();

  const handlerOf =
    (task: string, around: readonly string[]) =>
    async (event: Json): Promise<Json> => {
      // The interpreter still starts the queued items of a failed Map. Yielding lets `watch` abort them first.
      await setImmediate();
      const abandoned = AbortSignal.any([whole.signal, ...around.flatMap((state) => scopes.get(state)?.signal ?? [])]);
      abandoned.throwIfAborted();
      const invocation = invoke(asPayload(event, task), abandoned);
      running.add(invocation);
      const output = await invocation.catch(asLambdaError).finally(() => running.delete(invocation));
      return asPayload(output, task);
    };

  // Every Task gets a handler here, since the interpreter would send one without to the real Lambda.
  const overrides = {
    taskResourceLocalHandlers: Object.fromEntries([...tasks].map(([task, around]) => [task, handlerOf(task, around)])),
    retryIntervalOverrides: Object.fromEntries([...tasks.keys()].map((task) => [task, retryMs])),
  };
  signal?.throwIfAborted();
  // The tests validate the definition; here it would only slow every start.
  const machine = new StateMachine(definition as StateMachineDefinition, { validationOptions: { noValidate: true } });
  const { result, eventLogs, abort } = machine.run(asPayload(input, 'The execution'), {
    overrides,
    context: { Execution: { Name: name } },
  });
  signal?.addEventListener('abort', abort);
  try {
    return (await Promise.all([result, watch(eventLogs, scopes)]))[0];
  } catch (error) {
    signal?.throwIfAborted();
    const failure = error instanceof Error && error.cause instanceof Error ? error.cause : error;
    throw failure instanceof Error
      ? reviveError(failure.name, packQuestion(failure.message, questionOf(failure)))
      : failure;
  } finally {
    signal?.removeEventListener('abort', abort);
    abort();
    whole.abort();
    await Promise.allSettled(running);
  }
}

/** Checks the size of each state's output, and aborts the tasks within a Map or Parallel state that has failed. */
async function watch(events: Events, scopes: Map<string, AbortController>): Promise<void> {
  for await (const event of events) {
    if (!('state' in event)) continue;
    const { name } = event.state;
    if (event.type === 'StateExited') asPayload(event.state.output, name);
    if (!scopes.has(name)) continue;
    if (event.type === 'StateFailed') scopes.get(name)?.abort();
    else if (event.type === 'StateEntered' || event.type === 'StateRetried') scopes.set(name, new AbortController());
  }
}

/** The value as it would come out of Step Functions: through JSON, and within the limit. */
function asPayload(value: unknown, state: string): Json {
  const json = JSON.stringify(value ?? null);
  const bytes = Buffer.byteLength(json);
  if (bytes <= MOST_PAYLOAD_BYTES) return JSON.parse(json);
  throw reviveError('States.DataLimitExceeded', `${state} has a payload of ${bytes} bytes, and the limit is 256 KiB.`);
}

/** Lambda gives a Catch the error's name, and JSON as its cause. */
function asLambdaError(error: unknown): never {
  const errorType = error instanceof Error ? error.name : 'Error';
  const errorMessage = packQuestion(messageOf(error), questionOf(error));
  throw reviveError(errorType, JSON.stringify({ errorType, errorMessage }));
}
