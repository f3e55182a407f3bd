import { MergedPattern } from '../algebra/blocks.js';
import type { Stretch } from '../algebra/direct/equilibration.js';
import { DirectSolver } from '../algebra/direct/solver.js';
import { componentsOfFields, multipliers } from '../forms/field.js';
import { Arena } from '../kernels/memory.js';
import type { Assembler, Jacobian } from '../space/assembler.js';
import type { SpatialSolver } from './linearization.js';

/** An LU of all fields at once: every rank eliminates its interior, and the interfaces are merged up a tree of ranks. */
export async function substructuring(assembler: Assembler, { value, rate }: Jacobian): Promise<SpatialSolver> {
  const { layout, discretization } = assembler;
  const merged = new MergedPattern([value, rate], discretization.arena);
  const points = new Float64Array(3 * layout.size);
  for (const [index, component] of assembler.components.entries()) {
    const space = assembler.spaceOf(component);
    const first = assembler.offsets[index];
    space.layout.keys.forEach((key, i) => points.set(space.nodes.lattice.gridPointOf(key), 3 * (first + i)));
  }
  const createSolver = await DirectSolver.plan(layout, merged.pattern, points, 3, discretization.arena);
  const solver = createSolver();
  const ofMultipliers = componentsOfFields(multipliers(assembler.fields))
    .map((component) => assembler.indexOf(component))
    .map((index): Stretch => [assembler.offsets[index], assembler.offsets[index + 1]]);
  return {
    async factor({ jacobian, shift }) {
      using arena = new Arena();
      const values = arena.float64(merged.pattern.column.length);
      merged.add(values, jacobian.value, 1);
      merged.add(values, jacobian.rate, shift);
      await solver.factor(values, ofMultipliers);
    },
    solve: (rhs, solution) => solver.solve(rhs, solution),
  };
}
