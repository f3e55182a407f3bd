import { BlockMatrix, MergedPattern } from '../algebra/blocks.js';
import { planMultigrid } from '../algebra/multigrid.js';
import { stackedLevel } from '../algebra/stacked-level.js';
import { viewOf } from '../algebra/vector.js';
import { componentsOfFields, type Field } from '../forms/field.js';
import { Arena } from '../kernels/memory.js';
import type { Assembler, Jacobian } from '../space/assembler.js';
import { buildLevels } from '../space/levels.js';
import type { FieldSolver } from './linearization.js';

/** The blocks among some components that follow each other, as a matrix on those alone. */
function restricted({ offsets, blocks }: BlockMatrix, first: number, count: number): BlockMatrix {
  const isKept = (index: number): boolean => index >= first && index < first + count;
  return new BlockMatrix(
    offsets.slice(first, first + count + 1).map((offset) => offset - offsets[first]),
    blocks
      .filter(({ row, column }) => isKept(row) && isKept(column))
      .map((block) => ({ ...block, row: block.row - first, column: block.column - first })),
  );
}

/**
 * One V-cycle for all components of a vector, or for a scalar field and those that continue it, which follow it among the
 * fields. Their coarse levels are shared, and so continuous. The interfaces lie in the band that is solved exactly.
 */
export async function joinedMultigrid(
  assembler: Assembler,
  fields: readonly Field[],
  blocks: Jacobian,
): Promise<FieldSolver> {
  const { arena } = assembler.discretization;
  const components = componentsOfFields(fields);
  const first = assembler.indexOf(components[0]);
  const own = (matrix: BlockMatrix): BlockMatrix => restricted(matrix, first, components.length);
  const span = <V extends Float64Array>(vector: V): V =>
    viewOf(vector, assembler.offsets[first], assembler.offsets[first + components.length]);

  const merged = new MergedPattern([own(blocks.value), own(blocks.rate)], arena);
  const spaces = fields.map((field) => assembler.spaceOf(field.components[0]));
  const levels = stackedLevel(await buildLevels(spaces, arena), fields[0].components.length, arena);
  const createCycle = await planMultigrid(levels, merged.pattern, arena);
  const cycle = createCycle();
  return {
    field: { ...fields[0], components },
    async factor({ jacobian, shift }) {
      using scratch = new Arena();
      const values = scratch.float64(merged.pattern.column.length);
      merged.add(values, own(jacobian.value), 1);
      merged.add(values, own(jacobian.rate), shift);
      await cycle.factor(values);
    },
    solve: (rhs, solution) => cycle.solve(span(rhs), span(solution)),
  };
}
