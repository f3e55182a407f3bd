import type { BlockMatrix } from '../algebra/blocks.js';
import { entryOf } from '../algebra/sparse.js';
import { componentsOfFields, evolving, multipliers } from '../forms/field.js';
import type { KernelFloat64 } from '../kernels/memory.js';
import { clear } from '../kernels/sparse.js';
import type { Assembler } from '../space/assembler.js';
import type { Linearization } from './linearization.js';

function addDiagonal(diagonal: Float64Array, matrix: BlockMatrix, factor: number): void {
  for (const { row, column, pattern, values } of matrix.blocks) {
    if (row !== column) continue;
    const part = matrix.part(diagonal, row);
    for (let i = 0; i < pattern.rows; i++) part[i] += factor * Math.abs(values[entryOf(pattern, i, i)]);
  }
}

/** A multiplier has no diagonal of its own, so it gets that of its Schur complement, B diag(A)⁻¹ Bᵀ. */
function addSchurDiagonal(
  diagonal: Float64Array,
  matrix: BlockMatrix,
  multiplier: number,
  of: readonly number[],
): void {
  const schur = matrix.part(diagonal, multiplier);
  for (const { row, column, pattern, values } of matrix.blocks) {
    if (row !== multiplier || !of.includes(column)) continue;
    const other = matrix.part(diagonal, column);
    for (let i = 0; i < pattern.rows; i++) {
      for (let k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++)
        schur[i] += values[k] ** 2 / other[pattern.column[k]];
    }
  }
}

/** Sets a vector to the magnitudes of the diagonal, summed over the ranks. */
export function diagonalOf(
  diagonal: KernelFloat64,
  assembler: Assembler,
  { jacobian, shift }: Linearization,
): Promise<KernelFloat64> {
  clear(diagonal);
  addDiagonal(diagonal, jacobian.value, 1);
  addDiagonal(diagonal, jacobian.rate, shift);
  return assembler.layout.accumulate(diagonal);
}

/** Sets one over the root of each diagonal entry, which makes all fields and cell sizes comparable. */
export async function findScale(
  scale: KernelFloat64,
  assembler: Assembler,
  linearization: Linearization,
): Promise<void> {
  await diagonalOf(scale, assembler, linearization);
  const constrained = componentsOfFields(evolving(assembler.fields)).map((component) => assembler.indexOf(component));
  for (const component of componentsOfFields(multipliers(assembler.fields))) {
    const { layout } = assembler.spaceOf(component);
    const diagonal = layout.scatter(assembler.part(scale, component));
    addSchurDiagonal(scale, linearization.jacobian.value, assembler.indexOf(component), constrained);
    await layout.accumulate(diagonal);
  }
  for (let i = 0; i < scale.length; i++) scale[i] = 1 / Math.sqrt(scale[i] || 1);
}
