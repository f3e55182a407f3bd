import type { Pattern } from '../kernels/structure.js';
import type { Channel } from '../parallel/communicator.js';

export type { Pattern };

/**
 * One rank's part of a matrix: the sum over its own cells, on the entries of its layout. The whole matrix is the sum of
 * all ranks' parts, so a product with a consistent vector is a partial vector.
 */
export interface SparseMatrix {
  readonly pattern: Pattern;
  readonly values: Float64Array;
}

/** An exact or approximate inverse of matrices with one pattern. */
export interface Preconditioner {
  factor(values: Float64Array): Promise<void>;
  /** From a partial right side, which is left as it is, to a consistent solution. */
  solve(rhs: Float64Array, solution: Float64Array, channel?: Channel): Promise<void>;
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
