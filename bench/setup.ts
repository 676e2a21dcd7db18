import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../lib/core/package.js';

/** The peers' environment and the generated inputs are kept here from one benchmark to the next. */
const CACHE = join(tmpdir(), 'cohortline-bench');
export const OUT = join(CACHE, 'out');

export const COHORTLINE = [
  process.execPath,
  packagePath(JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).bin.cohortline),
];

function runQuietly([command, ...args]: readonly string[]): void {
  execFileSync(command, args, { stdio: ['ignore', 'ignore', 'inherit'] });
}

let installed: string | undefined;

/** The path of a Python in which the compared libraries are installed. */
export function python(): string {
  if (installed) return installed;
  const environment = join(CACHE, 'venv');
  installed = join(environment, 'bin', 'python');
  if (!existsSync(installed)) runQuietly(['python3', '-m', 'venv', environment]);
  runQuietly([
    installed,
    '-m',
    'pip',
    'install',
    '-q',
    '--disable-pip-version-check',
    '-r',
    packagePath('bench', 'requirements.txt'),
  ]);
  return installed;
}

/** The path of a cached input. If it is missing, the given command creates it first. */
export function cachedInput(name: string, command: (path: string) => string[]): string {
  const path = join(CACHE, name);
  mkdirSync(CACHE, { recursive: true });
  if (!existsSync(path)) runQuietly(command(path));
  return path;
}

export function madeByAwk(name: string, ...args: string[]): string {
  return cachedInput(name, (path) => ['sh', '-c', 'awk "$@" > "$0"', path, ...args]);
}

export function generatedFile(kind: 'app-usage' | 'retail', rows: number): string {
  return cachedInput(`${kind}-${rows}.csv`, (path) => [
    ...COHORTLINE,
    'generate',
    kind,
    '--rows',
    String(rows),
    '--out',
    path,
  ]);
}

export function sessionsFile(rows: number): string {
  return generatedFile('app-usage', rows);
}
