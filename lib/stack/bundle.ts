import { chmodSync, cpSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { COMPILED_KERNELS } from '../core/kernel.js';
import { packagePath, VERSION } from '../core/package.js';
import { addDuckDbBinding } from './duckdb-binding.js';
import type { Settings } from './settings.js';

export const HANDLER = 'lambda.handler';

/** Where the build leaves the functions' bundled code. */
export const FUNCTIONS_CODE = packagePath('dist', 'bundles', 'lambda');

const MB = 2 ** 20;
const MOST_UNZIPPED_BYTES = 250 * MB;

/** Fills `folder` with all that the functions need: their code and kernels, the built-in recipes and DuckDB. */
export function writeBundle(folder: string, architecture: Settings['architecture']): void {
  cpSync(FUNCTIONS_CODE, folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ version: VERSION, type: 'module' }));
  cpSync(packagePath('recipes'), join(folder, 'recipes'), { recursive: true });
  cpSync(packagePath(COMPILED_KERNELS), join(folder, COMPILED_KERNELS), { recursive: true });
  addDuckDbBinding(folder, architecture);
  refuseOversized(folder);
  // Lambda runs as a user of its own, and keeps the modes that this machine's umask gave the files.
  for (const path of pathsIn(folder)) chmodSync(path, statSync(path).isDirectory() ? 0o755 : 0o644);
}

function pathsIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file));
}

export function refuseOversized(folder: string): void {
  const bytes = pathsIn(folder)
    .map((path) => statSync(path))
    .reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);
  if (bytes > MOST_UNZIPPED_BYTES) {
    throw new Error(
      `The functions' bundle is ${Math.ceil(bytes / MB)} MB, and Lambda takes ${MOST_UNZIPPED_BYTES / MB} MB at most. Look for large files in recipes/, or a large new dependency.`,
    );
  }
}
