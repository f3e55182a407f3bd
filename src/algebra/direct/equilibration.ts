import { frontal } from '../../kernels/frontal.js';
import { Arena, type KernelFloat64 } from '../../kernels/memory.js';
import type { Layout } from '../layout.js';
import type { SparseMatrix } from '../sparse.js';

/** A diagonal tells nothing of its unknown's scale if most of its row is this many times larger. */
const OUTWEIGHED = 100;

/** Factors for the rows and columns of a matrix, as consistent vectors. */
export interface Scaling {
  readonly row: KernelFloat64;
  readonly column: KernelFloat64;
}

/** The entries from one up to, but without, another. */
export type Stretch = readonly [first: number, end: number];

/**
 * Finds the scaling under which pivots can be compared, whatever the units of the fields. A column is scaled by its
 * diagonal; where that is missing or tiny, and for the `multipliers` in any case, by an estimate of its Schur complement.
 * Rows then get unit length.
 */
export async function equilibrate(
  layout: Layout,
  { pattern, values }: SparseMatrix,
  scaling: Scaling,
  multipliers: readonly Stretch[],
): Promise<void> {
  const { row, column } = scaling;
  using arena = new Arena();
  const matrix = [pattern.rows, pattern.rowStart.byteOffset, pattern.column.byteOffset, values.byteOffset] as const;
  const summed = async (pass: (sums: number) => void): Promise<Float64Array> => {
    const sums = arena.float64(layout.size);
    pass(sums.byteOffset);
    await layout.accumulate(sums);
    return sums;
  };
  const diagonal = await summed((sums) => frontal.addDiagonal(...matrix, sums));
  invertRoots(diagonal, column, 0);
  for (const [first, end] of multipliers) column.fill(0, first, end);
  const votes = await summed((sums) => frontal.countOutweighing(...matrix, sums, column.byteOffset, OUTWEIGHED));
  for (let i = 0; i < votes.length; i++) if (votes[i] > 0) column[i] = 0;
  const schur = await summed((sums) => frontal.addColumnSquares(...matrix, sums, column.byteOffset));
  for (let i = 0; i < schur.length; i++) if (column[i] === 0) diagonal[i] = Math.abs(diagonal[i]) + schur[i];
  invertRoots(diagonal, column, 1);
  invertRoots(await summed((sums) => frontal.addRowSquares(...matrix, sums, column.byteOffset)), row, 1);
}

function invertRoots(squares: Float64Array, scale: Float64Array, forZero: number): void {
  for (let i = 0; i < scale.length; i++) scale[i] = squares[i] === 0 ? forZero : 1 / Math.sqrt(Math.abs(squares[i]));
}
