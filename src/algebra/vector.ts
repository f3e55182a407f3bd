import type { KernelFloat64 } from '../kernels/memory.js';

// A rank holds the entries that its cells touch, so neighbors hold copies of some. The property `copies` exists only for
// the compiler. It is optional since a new vector, being zero, is of both kinds.

/** All copies of a shared entry are equal. Solutions are consistent. */
export type ConsistentVector = KernelFloat64 & { readonly copies?: 'equal' };

/** The copies of a shared entry add up to its value. What a rank integrates over its own cells is partial. */
export type PartialVector = KernelFloat64 & { readonly copies?: 'summed' };

/** The entries from `start` up to `end`, as a view of the same kind. */
export const viewOf = <V extends Float64Array>(vector: V, start: number, end: number): V =>
  vector.subarray(start, end) as V;
