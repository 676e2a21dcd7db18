#!/usr/bin/env node
import bundles = require('./bundles.cjs');

// CommonJS, since loading an ES module starts Node's thread pool, whose size is then fixed. Each DuckDB call holds one
// of its threads, and by default there are four.
process.env.UV_THREADPOOL_SIZE ??= String(process.getBuiltinModule('node:os').availableParallelism() + 4);
// On Node.js 20 the SDK would warn of its own future releases, in the middle of the progress display.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';

const { main } = bundles.load('./cli.cjs') as typeof import('../client/cli.js');
main(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
});
