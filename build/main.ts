// Runs after tsc, bundles what it has written, and compiles the kernels.
import { bundleFunctions } from './functions.js';
import { compileKernels } from './kernels.js';
import { bundleLocalRunner } from './local-runner.js';

await Promise.all([bundleLocalRunner(), bundleFunctions(), compileKernels()]);
