// The entry of each thread of a local run.
import bundles = require('./bundles.cjs');

bundles.load('./worker.cjs');
