import { createRequire } from 'node:module';
import type * as MlMatrix from 'ml-matrix';

/** A small matrix, as a list of rows. */
export type Dense = readonly (readonly number[])[];

export const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, i) => sum + value * b[i], 0);

export const applied = (matrix: Dense, vector: readonly number[]): number[] => matrix.map((row) => dot(row, vector));

export const transposed = (matrix: Dense): Dense => matrix[0].map((_, j) => matrix.map((row) => row[j]));

export const multiplied = (a: Dense, b: Dense): Dense => a.map((row) => applied(transposed(b), row));

/** Most runs do not need it, and should not wait for it to load. */
const library = (): typeof MlMatrix => createRequire(import.meta.url)('ml-matrix');

/** A singular matrix gives NaN. */
export function solveDense(matrix: Dense, rhs: readonly number[]): number[] {
  const { LuDecomposition, Matrix } = library();
  const factors = new LuDecomposition(matrix as number[][]);
  return factors.isSingular() ? rhs.map(() => NaN) : factors.solve(Matrix.columnVector(rhs)).to1DArray();
}

/** A singular matrix gives NaN. */
export function inverted(matrix: Dense): number[][] {
  if (matrix.length === 0) return [];
  const { LuDecomposition, Matrix } = library();
  const factors = new LuDecomposition(matrix as number[][]);
  if (factors.isSingular()) return matrix.map((row) => row.map(() => NaN));
  return factors.solve(Matrix.eye(matrix.length)).to2DArray();
}

/** Of a symmetric matrix, by rising eigenvalue. */
export function eigenpairs(matrix: Dense): { value: number; vector: number[] }[] {
  const { EigenvalueDecomposition } = library();
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix as number[][], {
    assumeSymmetric: true,
  });
  return realEigenvalues.map((value, k) => ({ value, vector: eigenvectorMatrix.getColumn(k) }));
}

/** a + factor × b. */
export const summed = (a: readonly number[], factor: number, b: readonly number[]): number[] =>
  a.map((value, i) => value + factor * b[i]);

export const summedMatrices = (a: Dense, factor: number, b: Dense): number[][] =>
  a.map((row, i) => summed(row, factor, b[i]));
