import { readdirSync, statSync } from 'node:fs';
import { COMPILED_KERNELS, KERNELS, MEMORY_PAGES } from '../lib/core/kernel.js';
import { packagePath } from '../lib/core/package.js';

const OPTIONS = {
  baseDir: packagePath(),
  optimizeLevel: 3,
  // An allocator with no garbage collector: see `Kernel`.
  runtime: 'stub',
  enable: 'simd,threads',
  // An index is checked only against the kernel's whole memory, not against its array.
  uncheckedBehavior: 'always',
  initialMemory: MEMORY_PAGES.initial,
  maximumMemory: MEMORY_PAGES.maximum,
};
/** `debug` keeps the functions' names, for profiles. Warning 112 is of vectors passed to JavaScript, and none is. */
const FLAGS = ['--importMemory', '--sharedMemory', '--noAssert', '--debug', '--disableWarning', '112'];

/** Compiles the AssemblyScript of each kernel, which also checks its types. That takes seconds, so only after a change. */
export async function compileKernels(): Promise<void> {
  const options = [...FLAGS, ...Object.entries(OPTIONS).flatMap(([name, value]) => [`--${name}`, String(value)])];
  for (const [name, folder] of Object.entries(KERNELS)) {
    const compiled = `${COMPILED_KERNELS}/${name}.wasm`;
    const sources = readdirSync(packagePath(folder), { recursive: true }).map((file) => `${folder}/${file}`);
    const inputs = [...sources, 'build/kernels.ts', 'lib/core/kernel.ts', 'package-lock.json'];
    if (inputs.every((input) => changedAt(input) < changedAt(compiled))) continue;
    const { main } = await import('assemblyscript/asc');
    const { error } = await main([`${folder}/index.ts`, '--outFile', compiled, ...options], { stderr: process.stderr });
    if (error) throw error;
  }
}

function changedAt(path: string): number {
  return statSync(packagePath(path), { throwIfNoEntry: false })?.ctimeMs ?? 0;
}
