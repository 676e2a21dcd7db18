import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { codeOf, messageOf, reviveError } from '../../lib/core/errors.js';
import { packagePath } from '../../lib/core/package.js';
import type { Host } from '../../lib/core/run/host.js';
import type { Job, Reply } from './worker.js';

/**
 * The models' steps are a run's longest chain, so these steps get only the threads that it leaves idle. The shortest
 * tasks come last, so that all threads finish at about the same time.
 */
const CAN_WAIT = ['Summarise', 'Profile', 'ChooseSegments', 'Sweep'];
/** How long a thread that is done waits for the state machine's next task, before it takes one that could wait. */
const HANDOVER_MS = 5;

interface Slot {
  worker?: Worker;
  busy: boolean;
}

/** Threads that stand in for Lambda's instances: each does one task at a time. */
export class WorkerPool {
  private readonly slots: Slot[];
  private readonly waiting: { step: string; start: (slot: Slot) => void }[] = [];
  /** The thread that draws the report. It loads the chart libraries while a run's first steps leave it idle. */
  private readonly reporter: Slot;

  constructor(size: number) {
    this.slots = Array.from({ length: size }, () => ({ busy: false }));
    this.slots[0].worker = startWorker();
    this.reporter = this.slots[Math.min(1, size - 1)];
    if (size > 1) {
      this.reporter.busy = true;
      // Whatever fails here fails again, and is reported, in the task that needs it.
      this.perform(this.reporter, 'warm-up').catch(() => {});
    }
  }

  async invoke(event: unknown, host: Host, signal: AbortSignal): Promise<unknown> {
    const { step } = event as { step: string };
    const slot = await new Promise<Slot>((start) => {
      this.waiting.push({ step, start });
      // Tasks that arrive together are ranked together.
      setImmediate(() => this.startWaiting());
    });
    return this.perform(slot, { event, host }, signal);
  }

  async close(): Promise<void> {
    // Ending a thread while it loads a native library can bring down the process.
    while (this.slots.some(({ busy }) => busy)) await setTimeout(10);
    await Promise.all(this.slots.map(({ worker }) => worker?.terminate()));
  }

  private startWaiting(): void {
    this.waiting.sort((a, b) => CAN_WAIT.indexOf(a.step) - CAN_WAIT.indexOf(b.step));
    while (this.waiting.length > 0) {
      const drawsCharts = ['Report', 'Publish'].includes(this.waiting[0].step);
      const free = [...(drawsCharts ? [this.reporter] : []), ...this.slots].find(({ busy }) => !busy);
      if (!free) return;
      free.busy = true;
      this.waiting.shift()?.start(free);
    }
  }

  private async perform(slot: Slot, job: Job, signal?: AbortSignal): Promise<unknown> {
    const abandon = (): void => slot.worker?.postMessage('abandon');
    try {
      signal?.throwIfAborted();
      signal?.addEventListener('abort', abandon);
      slot.worker ??= startWorker();
      slot.worker.postMessage(job);
      const [reply]: Reply[] = await once(slot.worker, 'message').catch((error: unknown) => {
        slot.worker = undefined;
        // Lambda's names for an instance that died.
        const name = codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? 'Runtime.OutOfMemory' : 'Runtime.ExitError';
        throw reviveError(name, messageOf(error));
      });
      if ('error' in reply) throw reviveError(reply.error.name, reply.error.message);
      return reply.output;
    } finally {
      signal?.removeEventListener('abort', abandon);
      slot.busy = false;
      if (this.waiting.length > 0) setTimeout(HANDOVER_MS).then(() => this.startWaiting());
    }
  }
}

function startWorker(): Worker {
  // A script's own flags, such as --input-type, would not apply to a worker's file.
  return new Worker(packagePath('dist', 'bin', 'worker.cjs'), { execArgv: [] });
}
