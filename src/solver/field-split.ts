import type { BlockMatrix } from '../algebra/blocks.js';
import type { SparseSolver } from '../algebra/sparse.js';
import type { Field } from '../forms/field.js';
import { Arena } from '../kernels/memory.js';
import { addProducts } from '../kernels/sparse.js';
import type { Channel } from '../parallel/communicator.js';
import { inLanes } from '../parallel/lanes.js';
import type { Assembler } from '../space/assembler.js';
import { withEqualBlocks } from './equal-blocks.js';
import type { FieldSolver, SpatialSolver } from './linearization.js';

/**
 * A V-cycle on each component's own block. The components go side by side, and share their messages. Those of a group take
 * turns at one cycle, on the mean of their blocks.
 */
export async function multigridPerComponent(assembler: Assembler, field: Field): Promise<FieldSolver> {
  const { discretization, layout } = assembler;
  const space = assembler.spaceOf(field.components[0]);
  const createCycle = await discretization.multigrid(space);
  const cycles: SparseSolver[] = [];
  let groups: string[][] = [];
  return {
    field,
    async factor(linearization) {
      const { jacobian, shift } = linearization;
      groups = await withEqualBlocks(assembler, field, linearization);
      for (const [k, components] of groups.entries()) {
        cycles[k] ??= createCycle();
        using arena = new Arena();
        const values = arena.float64(discretization.sparsity(space, space).pattern.column.length);
        for (const index of components.map((component) => assembler.indexOf(component))) {
          jacobian.value.addBlockTo(values, index, index, 1 / components.length);
          jacobian.rate.addBlockTo(values, index, index, shift / components.length);
        }
        await cycles[k].factor(values);
      }
    },
    solve(rhs, solution) {
      const tasks = groups.map((components, k) => async (channel: Channel) => {
        for (const component of components)
          await cycles[k].solve(assembler.part(rhs, component), assembler.part(solution, component), channel);
      });
      return inLanes(layout.comm, tasks);
    },
  };
}

/** Inverts the upper block triangle: solves for the last field, moves its terms to the right side, and so on to the first. */
export function backSubstitution(assembler: Assembler, solvers: readonly FieldSolver[]): SpatialSolver {
  let matrix: BlockMatrix;
  return {
    async factor(linearization) {
      matrix = linearization.jacobian.value;
      for (const solver of solvers) await solver.factor(linearization);
    },
    async solve(rhs, solution, timeExcess) {
      const solved: number[] = [];
      for (const solver of solvers.toReversed()) {
        const rows = solver.field.components.map((component) => assembler.indexOf(component));
        for (const row of rows) addProducts(matrix.part(rhs, row), matrix.products(row, solution, -1, solved));
        await solver.solve(rhs, solution, timeExcess);
        solved.push(...rows);
      }
    },
  };
}
