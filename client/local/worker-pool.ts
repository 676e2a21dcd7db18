import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { codeOf, messageOf, reviveError } from '../../lib/core/errors.js';
import { packagePath } from '../../lib/core/package.js';
import type { Host } from '../../lib/core/run/host.js';
import type { Job, Reply } from './worker.js';

interface Slot {
  worker?: Worker;
  busy: boolean;
}

/** Threads that stand in for Lambda's instances: each does one task at a time. */
export class WorkerPool {
  private readonly slots: Slot[];
  private readonly waiting: ((slot: Slot) => void)[] = [];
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
    const drawsCharts = ['Report', 'Publish'].includes((event as { step: string }).step);
    const free = [...(drawsCharts ? [this.reporter] : []), ...this.slots].find(({ busy }) => !busy);
    if (free) free.busy = true;
    const slot = free ?? (await new Promise<Slot>((resolve) => this.waiting.push(resolve)));
    return this.perform(slot, { event, host }, signal);
  }

  async close(): Promise<void> {
    // Ending a thread while it loads a native library can bring down the process.
    while (this.slots.some(({ busy }) => busy)) await setTimeout(10);
    await Promise.all(this.slots.map(({ worker }) => worker?.terminate()));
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
      const next = this.waiting.shift();
      if (next) next(slot);
      else slot.busy = false;
    }
  }
}

function startWorker(): Worker {
  // A script's own flags, such as --input-type, would not apply to a worker's file.
  return new Worker(packagePath('dist', 'bin', 'worker.cjs'), { execArgv: [] });
}
