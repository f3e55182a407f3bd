import type { BlockMatrix } from '../algebra/blocks.js';
import { entryOf } from '../algebra/sparse.js';
import { clear } from '../kernels/sparse.js';
import type { Assembler, Jacobian } from '../space/assembler.js';

function addDiagonal(diagonal: Float64Array, matrix: BlockMatrix, factor: number): void {
  for (const { row, column, pattern, values } of matrix.blocks) {
    if (row !== column) continue;
    const part = matrix.part(diagonal, row);
    for (let i = 0; i < pattern.rows; i++) part[i] += factor * Math.abs(values[entryOf(pattern, i, i)]);
  }
}

/** A multiplier has no diagonal of its own, so it gets that of its Schur complement. */
function addSchurDiagonal(diagonal: Float64Array, matrix: BlockMatrix, multiplier: number): void {
  const schur = matrix.part(diagonal, multiplier);
  for (const { row, column, pattern, values } of matrix.blocks) {
    if (row !== multiplier || column === multiplier) continue;
    const other = matrix.part(diagonal, column);
    for (let i = 0; i < pattern.rows; i++) {
      for (let k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++)
        schur[i] += values[k] ** 2 / other[pattern.column[k]];
    }
  }
}

/** Sets one over the root of each diagonal entry of shift × rate + value, which makes all fields and cell sizes comparable. */
export async function findScale(
  scale: Float64Array,
  assembler: Assembler,
  { value, rate }: Jacobian,
  shift: number,
): Promise<void> {
  clear(scale);
  addDiagonal(scale, value, 1);
  addDiagonal(scale, rate, shift);
  await assembler.layout.accumulate(scale);
  const last = assembler.fields.length - 1;
  if (assembler.fields[last].order < assembler.fields[0].order) {
    const { layout } = assembler.spaces[last];
    layout.scatter(assembler.part(scale, last));
    addSchurDiagonal(scale, value, last);
    await layout.accumulate(assembler.part(scale, last));
  }
  for (let i = 0; i < scale.length; i++) scale[i] = 1 / Math.sqrt(scale[i] || 1);
}
