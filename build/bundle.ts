// Run after tsc. Finding, reading and compiling a thousand modules in each thread would be half of a small run's time,
// so the command line and its workers are bundled, and the bundles are compiled ahead. bin/bundles.cts loads them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { build, type Plugin } from 'rolldown';
import bundles from '../bin/bundles.cjs';
import { packagePath } from '../lib/core/package.js';

/** By the package that imports them: modules that a local run never calls, and that are slow to load. */
const UNUSED: Record<string, string[]> = {
  'aws-local-stepfunctions': ['@aws-sdk/client-lambda', '@aws-sdk/credential-providers', 'asl-validator'],
};

const withoutUnused: Plugin = {
  name: 'without-unused',
  resolveId(source, importer = '') {
    const isUnused = Object.entries(UNUSED).some(
      ([name, unused]) => importer.includes(name) && unused.includes(source),
    );
    if (isUnused) return '\0unused.cjs';
    // These stay packages: the binding finds its native library at run time, and few runs need the large SDK.
    return /^(@aws-sdk\/|@duckdb\/node-bindings$)/.test(source) ? false : null;
  },
  load: (id) => (id === '\0unused.cjs' ? 'module.exports = {};' : null),
};

// Rolldown keeps a module's constants as `const`, which the hot loops rely on. esbuild would make them `var`.
await build({
  input: { cli: packagePath('dist/client/cli.js'), worker: packagePath('dist/client/local/worker.js') },
  platform: 'node',
  plugins: [withoutUnused],
  // The build for Node.js awaits `canvas`, which only bitmaps need, and CommonJS cannot await.
  resolve: { alias: { 'vega-canvas': packagePath('node_modules/vega-canvas/build/vega-canvas.browser.js') } },
  output: {
    dir: bundles.FOLDER,
    cleanDir: true,
    format: 'cjs',
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name]-[hash].cjs',
    dynamicImportInCjs: false,
  },
});

for (const name of readdirSync(bundles.FOLDER)) {
  const file = join(bundles.FOLDER, name);
  // By default V8 would compile only the functions that have run. A cache is valid only under the usual flags.
  setFlagsFromString('--no-lazy');
  const script = bundles.compile(file, readFileSync(file, 'utf8'));
  setFlagsFromString('--lazy');
  writeFileSync(bundles.cacheOf(file), script.createCachedData());
}
