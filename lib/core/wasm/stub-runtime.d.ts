// What AssemblyScript's own declarations leave out of the allocator that the kernels use.

/** An object of the class with this id, whose bytes are left as they are. */
declare function __new(bytes: usize, id: u32): usize;

declare namespace heap {
  /** Frees all that has been allocated. */
  function reset(): void;
}
