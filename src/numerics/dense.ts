import { createRequire } from 'node:module';
import type * as MlMatrix from 'ml-matrix';

/** A small matrix, as a list of rows. */
export type Dense = readonly (readonly number[])[];

export const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, i) => sum + value * b[i], 0);

export const transposed = (matrix: Dense): Dense => matrix[0].map((_, j) => matrix.map((row) => row[j]));

/** A singular matrix gives NaN. Only free bodies need this, so no other run waits for the library to load. */
export function solveDense(matrix: Dense, rhs: readonly number[]): number[] {
  const { LuDecomposition, Matrix } = createRequire(import.meta.url)('ml-matrix') as typeof MlMatrix;
  const factors = new LuDecomposition(matrix as number[][]);
  return factors.isSingular() ? rhs.map(() => NaN) : factors.solve(Matrix.columnVector(rhs)).to1DArray();
}
