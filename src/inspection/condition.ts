import type { BlockMatrix } from '../algebra/blocks.js';
import { type LinearSystem, solveLinear } from '../algebra/gmres.js';
import type { SparseSolver } from '../algebra/sparse.js';
import { type Case, settingOf } from '../case/case.js';
import { componentsOfFields, evolving } from '../forms/field.js';
import { mapIntegrands } from '../forms/form.js';
import { mapFields } from '../forms/symbols.js';
import type { KernelFloat64 } from '../kernels/memory.js';
import { clear } from '../kernels/sparse.js';
import type { Communicator } from '../parallel/communicator.js';
import { modelOf } from '../physics/models.js';
import { cutAt } from '../remap/cutting.js';
import { createProblem } from '../simulation/problem.js';
import { Assembler } from '../space/assembler.js';
import { Discretization } from '../space/discretization.js';
import { range } from '../support/arrays.js';
import { TIME } from '../symbolic/expression.js';
import { largestEigenvalue } from './spectrum.js';

const SOLVE = { goal: { target: 1e-7, verify: true }, mostIterations: 2000 };

/** In the 2-norm. That of a matrix which cannot be inverted is infinite. */
export interface ConditionNumbers {
  readonly mass: number;
  readonly stiffness: number;
}

/** The case with a time derivative, and without the terms that are not symmetric. */
function symmetricPart(theCase: Case): Case {
  const symmetric = modelOf(theCase.physics).symmetricPart?.(theCase, settingOf(theCase));
  return { ...theCase, ...symmetric, time: theCase.time ?? { end: 1, steps: 1 } };
}

async function conditionOf(assembler: Assembler, matrix: BlockMatrix): Promise<number> {
  const { layout, components, discretization } = assembler;
  const cycles: SparseSolver[] = [];
  for (const [index, component] of components.entries()) {
    const block = matrix.block(index, index);
    if (!block) return Infinity;
    const createCycle = await discretization.multigrid(assembler.spaceOf(component));
    cycles.push(createCycle());
    await cycles[index].factor(block.values as KernelFloat64);
  }
  const system: LinearSystem = {
    operator: { layout, addProduct: (y, x) => matrix.addProduct(y, x) },
    preconditioner: {
      async apply(rhs, solution) {
        for (const [index, cycle] of cycles.entries())
          await cycle.solve(matrix.part(rhs, index), matrix.part(solution, index));
      },
    },
    scale: discretization.arena.float64(layout.size).fill(1),
  };
  const largest = await largestEigenvalue(layout, async (y, x) => {
    clear(y);
    matrix.addProduct(y, x);
    await layout.accumulate(y);
  });
  let singular = false;
  const ofInverse = await largestEigenvalue(layout, async (y, x) => {
    clear(y);
    singular ||= !(await solveLinear(system, x, y, SOLVE.goal, SOLVE.mostIterations)).converged;
  });
  return singular ? Infinity : largest * ofInverse;
}

/** Of the spatial matrices of the evolving fields, on the first cut of the mesh, at rest. */
export async function conditionNumbers(comm: Communicator, theCase: Case): Promise<ConditionNumbers> {
  const { problem } = await createProblem(comm, symmetricPart(theCase));
  const { physics, method, bodies } = problem;
  using arena = problem.arena;
  const fields = evolving(physics.fields);
  const kept = componentsOfFields(fields);
  const form = mapIntegrands(physics.equation, (integrand) =>
    mapFields(integrand, (symbol) => (kept.includes(symbol.component) ? symbol : 0)),
  );
  const discretization = new Discretization(await cutAt(problem, { time: 0 }), bodies, method.spaceOrder, arena);
  const assembler = await Assembler.create(discretization, fields, method.stabilization);
  const jacobian = assembler.createJacobian(form, arena);
  const [zero, residual] = range(2).map(() => arena.float64(assembler.layout.size));
  const state = { configuration: discretization.reference, uniforms: { [TIME]: 0 }, value: zero, rate: zero };
  assembler.assemble(form, state, residual, jacobian);
  return { mass: await conditionOf(assembler, jacobian.rate), stiffness: await conditionOf(assembler, jacobian.value) };
}
