import type { KernelFloat64 } from '../kernels/memory.js';
import type { Pattern } from '../kernels/structure.js';
import type { Channel } from '../parallel/communicator.js';
import type { ConsistentVector, PartialVector } from './vector.js';

export type { Pattern };

/**
 * One rank's part of a matrix: the sum over its own cells, on the entries of its layout. The whole matrix is the sum of
 * all ranks' parts, so a product with a consistent vector is a partial vector.
 */
export interface SparseMatrix {
  readonly pattern: Pattern;
  readonly values: KernelFloat64;
}

/** An exact or approximate inverse of matrices with one pattern. */
export interface SparseSolver {
  factor(values: KernelFloat64): Promise<void>;
  /** Leaves the right side as it is. */
  solve(rhs: PartialVector, solution: ConsistentVector, channel?: Channel): Promise<void>;
}

/** The place of an entry among the values, or −1. */
export function entryOf({ rowStart, column }: Pattern, row: number, wanted: number): number {
  for (let low = rowStart[row], high = rowStart[row + 1]; low < high;) {
    const middle = (low + high) >> 1;
    if (column[middle] === wanted) return middle;
    if (column[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return -1;
}
