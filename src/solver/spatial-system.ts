import { LinearSolver } from '../algebra/linear-solver.js';
import type { Operator, Preconditioner } from '../algebra/operator.js';
import type { Arena } from '../kernels/memory.js';
import type { Assembler } from '../space/assembler.js';
import type { Stopwatch } from '../support/stopwatch.js';
import type { FreeConstants } from './free-constants.js';
import type { Linearization, SpatialSolver } from './linearization.js';
import { findScale } from './scaling.js';

/** What all solves for some fields on one cut of the mesh share. */
export interface SpatialSystem {
  readonly assembler: Assembler;
  readonly solver: SpatialSolver;
  readonly constants: readonly FreeConstants[];
}

/** A solver for a problem in space alone, such as a projection or the elastic map. */
export function solverInSpace(
  { assembler, solver, constants }: SpatialSystem,
  linearization: Linearization,
  clock: Stopwatch,
  arena: Arena,
): LinearSolver {
  const { jacobian, shift } = linearization;
  const operator: Operator = {
    layout: assembler.layout,
    addProduct(y, x) {
      jacobian.value.addProduct(y, x);
      jacobian.rate.addProduct(y, x, shift);
    },
    findScale: (scale) => findScale(scale, assembler, linearization),
  };
  const preconditioner: Preconditioner = {
    factor: () => solver.factor(linearization),
    async apply(rhs, solution) {
      await solver.solve(rhs, solution);
      for (const free of constants) await free.center([solution]);
    },
  };
  return new LinearSolver(operator, preconditioner, clock, arena);
}
