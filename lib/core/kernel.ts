// A kernel is hot loops in WebAssembly. Its source is AssemblyScript in a folder named `wasm`, which build/kernels.ts
// compiles. docs/architecture.md says what belongs in one.
import { readFileSync } from 'node:fs';
import { packagePath } from './package.js';

/** By name, the folders of their source. */
export const KERNELS = {
  csv: 'lib/input/direct/wasm',
  distances: 'lib/ml/clustering/wasm',
  grow: 'lib/ml/trees/wasm/grow',
  sift: 'lib/ml/trees/wasm/sift',
};
/** Where the build leaves them, within the package. */
export const COMPILED_KERNELS = 'dist/kernels';
/** In pages of 64 KiB. The most is 3 GiB, so that a further block of up to 1 GiB is refused and cannot wrap around to 0. */
export const MEMORY_PAGES = { initial: 16, maximum: 49_152 };

interface Memory {
  buffer: ArrayBufferLike;
}

// TypeScript declares these only for browsers.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: typeof MEMORY_PAGES & { shared: boolean }) => Memory;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const modules = new Map<string, object>();
/**
 * Only the garbage collector frees a memory, and it may wait long, since it does not count this kind. Until then, that
 * of a kernel that is closed serves the next of the same name.
 */
const idleMemories = new Map<string, WeakRef<Memory>>();

/** An instance of a kernel. It frees nothing until it is closed, and then all at once. */
export class Kernel<Exports> {
  readonly exports: Exports;
  private readonly memory: Memory;

  /** `host` has the functions that the kernel's host.ts declares. */
  constructor(
    private readonly name: keyof typeof KERNELS,
    host: object = {},
  ) {
    const module =
      modules.get(name) ?? new WebAssembly.Module(readFileSync(packagePath(COMPILED_KERNELS, `${name}.wasm`)));
    modules.set(name, module);
    this.memory = idleMemories.get(name)?.deref() ?? newMemory();
    idleMemories.delete(name);
    const abort = (): never => {
      throw new Error(`The ${name} kernel needs more memory than WebAssembly allows.`);
    };
    this.exports = new WebAssembly.Instance(module, { env: { memory: this.memory, abort }, host }).exports as Exports;
  }

  /** An array in the kernel's memory, valid until the kernel is closed. */
  view<View>(
    Type: new (buffer: ArrayBuffer, address: number, length: number) => View,
    address: number,
    length: number,
  ): View {
    // An address above 2 GiB arrives as a negative number.
    return new Type(this.memory.buffer as ArrayBuffer, address >>> 0, length);
  }

  close(): void {
    idleMemories.set(this.name, new WeakRef(this.memory));
  }
}

function newMemory(): Memory {
  try {
    // No other thread sees it. But memory that is not shared detaches its buffer to grow, which would empty our views,
    // and from then on V8 checks every typed array in the thread for that.
    return new WebAssembly.Memory({ ...MEMORY_PAGES, shared: true });
  } catch (cause) {
    throw new Error(
      'WebAssembly could not reserve its addresses. If `ulimit -v` limits them, lift that, or set NODE_OPTIONS=--disable-wasm-trap-handler.',
      { cause },
    );
  }
}
