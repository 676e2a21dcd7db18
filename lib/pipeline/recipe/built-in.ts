import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { packagePath } from '../../core/package.js';

/** What runs when an execution names no recipe. */
export const DEMO_RECIPE = 'mobile-app-usage';

/** Any larger file is taken for data. */
export const MOST_RECIPE_BYTES = 2 ** 20;

export function builtInNames(): string[] {
  return readdirSync(packagePath('recipes'))
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => basename(file, '.yaml'))
    .sort();
}

export function builtInText(name: string): string {
  return readFileSync(packagePath('recipes', `${name}.yaml`), 'utf8');
}
