import { readdirSync, writeFileSync } from 'node:fs';

import { setFlagsFromString } from 'node:v8';
import { build, type Plugin } from 'rolldown';
import bundles from '../bin/bundles.cjs';
import { COMMON_OPTIONS } from './options.js';

/** The interpreter imports these to call Lambda and to validate definitions. A local run does neither. */
const UNUSED = ['@aws-sdk/client-lambda', '@aws-sdk/credential-providers', 'asl-validator'];
const EMPTY_MODULE = '\0empty.cjs';
/** These stay packages: the binding finds its native library at run time, and few local runs need the large SDK. */
const LEFT_OUT = /^(@aws-sdk\/|@duckdb\/node-bindings$)/;

const onlyWhatIsNeeded: Plugin = {
  name: 'only-what-is-needed',
  resolveId(source, importer = '') {
    if (importer.includes('aws-local-stepfunctions') && UNUSED.includes(source)) return EMPTY_MODULE;
    return LEFT_OUT.test(source) ? false : null;
  },
  load: (id) => (id === EMPTY_MODULE ? 'module.exports = {};' : null),
};

/**
 * The command line and its threads, which bin/bundles.cts loads. Finding, reading and compiling a thousand modules in
 * each thread would take a third of a small run's time, so they are bundled, and compiled ahead.
 */
export async function bundleLocalRunner(): Promise<void> {
  await build({
    ...COMMON_OPTIONS,
    input: { cli: 'dist/client/cli.js', worker: 'dist/client/local/worker.js' },
    plugins: [onlyWhatIsNeeded],
    output: {
      dir: bundles.FOLDER,
      cleanDir: true,
      format: 'cjs',
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name]-[hash].cjs',
      dynamicImportInCjs: false,
    },
  });
  for (const name of readdirSync(bundles.FOLDER)) compileAhead(name);
}

function compileAhead(name: string): void {
  // By default V8 compiles a function only when it is called. The cache is valid only under the usual flags.
  setFlagsFromString('--no-lazy');
  const script = bundles.compile(name);
  setFlagsFromString('--lazy');
  writeFileSync(bundles.cacheOf(name), script.createCachedData());
}
