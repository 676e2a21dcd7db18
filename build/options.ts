import type { InputOptions } from 'rolldown';
import { packagePath } from '../lib/core/package.js';

/**
 * For every bundle. The bundler is Rolldown because it keeps a module's constants as `const`. As `var`, which is what
 * esbuild makes of them, V8 cannot compile them into the hot loops, and reading a CSV file takes a quarter longer.
 */
export const COMMON_OPTIONS = {
  cwd: packagePath(),
  platform: 'node',
  // The build for Node.js awaits `canvas`, which only bitmaps need.
  resolve: { alias: { 'vega-canvas': packagePath('node_modules/vega-canvas/build/vega-canvas.browser.js') } },
} satisfies InputOptions;
