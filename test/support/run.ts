import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Host } from '../../lib/core/run/host.js';
import { Run } from '../../lib/core/run/run.js';
import type { Plan } from '../../lib/core/run/work-files.js';
import { FolderStore } from '../../lib/core/storage/folder-store.js';
import { noTraffic } from '../../lib/core/storage/object-store.js';
import { parseRecipe } from '../../lib/pipeline/recipe/parse.js';

/** A folder that is removed after the test. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'cohortline-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function testHost(folder: string, changes: Partial<Host> = {}): Host {
  return {
    work: join(folder, 'work'),
    results: join(folder, 'runs'),
    standalone: false,
    localPaths: true,
    scratch: join(folder, 'scratch'),
    memoryMb: 1024,
    threads: 2,
    concurrency: 2,
    mapMode: 'inline',
    ...changes,
  };
}

/** A planned run over a temporary folder, for calling one stage without the state machine. */
export function testRun(recipe: object = {}, changes: Partial<Plan> = {}) {
  const folder = temporaryFolder();
  const host = testHost(folder);
  const plan = {
    id: 'test',
    startedAt: new Date().toISOString(),
    version: 'test',
    recipe: parseRecipe({ name: 'test', ...recipe }),
    ...changes,
  };
  mkdirSync(host.scratch);
  const scratch = mkdtempSync(join(host.scratch, 'task-'));
  const run = new Run(plan, new FolderStore(host.work).child(plan.id), { host, scratch, traffic: noTraffic() });
  onTestFinished(() => run.close());
  return run;
}
