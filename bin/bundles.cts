// Loads what build/bundle.ts has made. It stands in for `require`, which on Node.js 20 cannot use compiled code.
const { readFileSync } = process.getBuiltinModule('node:fs');
const { join } = process.getBuiltinModule('node:path');
const { Script } = process.getBuiltinModule('node:vm');

const FOLDER = join(__dirname, '..', 'bundles');
const loaded = new Map<string, { exports: unknown }>();

function cacheOf(file: string): string {
  return `${file}.v8`;
}

/** V8 passes over a cache that another version of it has made, and compiles the source. */
function compile(file: string, source: string, cachedData?: Buffer): InstanceType<typeof Script> {
  return new Script(`(function (exports, require, module, __filename) {${source}\n})`, { filename: file, cachedData });
}

/** The exports of a bundle such as `./cli.cjs`, or of a package that was left out of the bundles. */
function load(name: string): unknown {
  if (!name.startsWith('./')) return require(name);
  const known = loaded.get(name);
  if (known) return known.exports;
  const [file, own] = [join(FOLDER, name), { exports: {} }];
  loaded.set(name, own);
  const script = compile(file, readFileSync(file, 'utf8'), readFileSync(cacheOf(file)));
  script.runInThisContext()(own.exports, load, own, file);
  return own.exports;
}

export = { FOLDER, cacheOf, compile, load };
