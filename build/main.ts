// Runs after tsc, and bundles what it has written.
import { bundleFunctions } from './functions.js';
import { bundleLocalRunner } from './local-runner.js';

await Promise.all([bundleLocalRunner(), bundleFunctions()]);
