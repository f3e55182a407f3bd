import type { BlockMatrix } from '../algebra/blocks.js';
import type { SparseSolver } from '../algebra/sparse.js';
import type { Field } from '../forms/field.js';
import { Arena } from '../kernels/memory.js';
import { addProducts } from '../kernels/sparse.js';
import type { Channel } from '../parallel/communicator.js';
import { inLanes } from '../parallel/lanes.js';
import type { Assembler } from '../space/assembler.js';
import type { FieldSolver, SpatialSolver } from './linearization.js';

/** A V-cycle on each component's own block. The components go side by side, and share their messages. */
export async function multigridPerComponent(assembler: Assembler, field: Field): Promise<FieldSolver> {
  const { discretization, layout } = assembler;
  const space = assembler.spaceOf(field.components[0]);
  const createCycle = await discretization.multigrid(space);
  const cycles: { component: string; cycle: SparseSolver }[] = [];
  for (const component of field.components) cycles.push({ component, cycle: await createCycle() });
  return {
    field,
    async factor({ jacobian, shift }) {
      for (const { component, cycle } of cycles) {
        using arena = new Arena();
        const values = arena.float64(discretization.sparsity(space, space).pattern.column.length);
        const index = assembler.indexOf(component);
        jacobian.value.addBlockTo(values, index, index, 1);
        jacobian.rate.addBlockTo(values, index, index, shift);
        await cycle.factor(values);
      }
    },
    solve(rhs, solution) {
      const tasks = cycles.map(
        ({ component, cycle }) =>
          (channel: Channel) =>
            cycle.solve(assembler.part(rhs, component), assembler.part(solution, component), channel),
      );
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
