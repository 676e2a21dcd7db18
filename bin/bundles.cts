// Loads what build/local-runner.ts has made. It stands in for `require`, which on Node.js 20 cannot use compiled code.
import fs = require('node:fs');
import path = require('node:path');
import vm = require('node:vm');

const FOLDER = path.join(__dirname, '..', 'bundles', 'local');
const loaded = new Map<string, { exports: unknown }>();

/** Compiled code suits only the Node.js that made it. Any other finds none, and compiles the source as usual. */
function cacheOf(name: string): string {
  return path.join(FOLDER, `${name}.${process.version}-${process.platform}-${process.arch}.cache`);
}

function compile(name: string, cachedData?: Buffer): vm.Script {
  const source = fs.readFileSync(path.join(FOLDER, name), 'utf8');
  return new vm.Script(`(function (exports, require, module, __filename) {${source}\n})`, {
    filename: name,
    cachedData,
  });
}

/** The exports of a bundle such as `./cli.cjs`, or of a package that was left out of the bundles. */
function load(name: string): unknown {
  if (!name.startsWith('./')) return require(name);
  const known = loaded.get(name);
  if (known) return known.exports;
  const own = { exports: {} };
  loaded.set(name, own);
  const script = compile(name, fs.existsSync(cacheOf(name)) ? fs.readFileSync(cacheOf(name)) : undefined);
  script.runInThisContext()(own.exports, load, own, path.join(FOLDER, name));
  return own.exports;
}

export = { FOLDER, cacheOf, compile, load };
