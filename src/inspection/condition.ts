import { BlockMatrix } from '../algebra/blocks.js';
import { type LinearSystem, solveLinear } from '../algebra/gmres.js';
import { Layout } from '../algebra/layout.js';
import type { Preconditioner } from '../algebra/sparse.js';
import type { Case, Condition } from '../case/case.js';
import { Arena } from '../kernels/memory.js';
import { clear } from '../kernels/sparse.js';
import type { Communicator } from '../parallel/communicator.js';
import { cutAt } from '../remap/cutting.js';
import { Assembler } from '../space/assembler.js';
import { Discretization } from '../space/discretization.js';
import { range } from '../support/arrays.js';
import { TIME } from '../symbolic/expression.js';
import { createProblem } from '../simulation/problem.js';
import { largestEigenvalue } from './spectrum.js';

const SOLVE = { goal: { target: 1e-7, verify: true }, mostIterations: 2000 };

/** In the 2-norm. That of a matrix which cannot be inverted is infinite. */
export interface ConditionNumbers {
  readonly mass: number;
  readonly stiffness: number;
}

/** The case with a time derivative, and without the terms that are not symmetric: convection and the outflow's. */
function symmetricPart(theCase: Case): Case {
  const { physics, boundaries, time } = theCase;
  const zero = theCase.mesh.cells.map(() => 0);
  const symmetric = (condition: Condition): Condition =>
    condition.type === 'outflow' ? { type: 'traction', traction: zero } : condition;
  return {
    ...theCase,
    physics: physics.type === 'heat' ? { ...physics, velocity: zero } : { ...physics, type: 'stokes', heat: undefined },
    boundaries: new Map([...boundaries].map(([name, condition]) => [name, symmetric(condition)])),
    time: time ?? { end: 1, steps: 1 },
  };
}

/** Of the part of a matrix that couples the first `count` fields. */
async function conditionOf({ spaces, discretization }: Assembler, whole: BlockMatrix, count: number): Promise<number> {
  const { arena } = discretization;
  const layout = Layout.concatenate(spaces.slice(0, count).map((space) => space.layout));
  const matrix = new BlockMatrix(
    whole.offsets,
    whole.blocks.filter(({ row, column }) => Math.max(row, column) < count),
  );
  const cycles: Preconditioner[] = [];
  for (const field of range(count)) {
    const block = matrix.block(field, field);
    if (!block) return Infinity;
    cycles.push(await (await discretization.multigrid(spaces[field]))());
    await cycles[field].factor(block.values);
  }
  const system: LinearSystem = {
    layout,
    scale: arena.float64(layout.size).fill(1),
    addProduct: (y, x) => matrix.addProduct(y, x),
    async precondition(rhs, solution) {
      for (const [field, cycle] of cycles.entries())
        await cycle.solve(matrix.part(rhs, field), matrix.part(solution, field));
    },
  };
  const largest = await largestEigenvalue(layout, (y, x) => {
    clear(y);
    matrix.addProduct(y, x);
    return layout.accumulate(y);
  });
  let singular = false;
  const ofInverse = await largestEigenvalue(layout, async (y, x) => {
    clear(y);
    singular ||= !(await solveLinear(system, x, y, SOLVE.goal, SOLVE.mostIterations)).converged;
  });
  return singular ? Infinity : largest * ofInverse;
}

/** Of the spatial matrices on the first cut of the mesh, at rest; for flow, of their velocity blocks. */
export async function conditionNumbers(comm: Communicator, theCase: Case): Promise<ConditionNumbers> {
  const { problem } = await createProblem(comm, symmetricPart(theCase));
  const { physics, method, bodies } = problem;
  const arena = new Arena();
  const mesh = await cutAt(problem, { time: 0 });
  const discretization = new Discretization(mesh, bodies.length, method.spaceOrder, arena);
  const assembler = await Assembler.create(discretization, physics.fields, method.stabilization);
  const jacobian = assembler.createJacobian(physics.equation, arena);
  const [zero, residual] = range(2).map(() => arena.float64(assembler.layout.size));
  const state = { configuration: discretization.reference, uniforms: { [TIME]: 0 }, value: zero, rate: zero };
  assembler.assemble(physics.equation, state, residual, jacobian);
  const mass = await conditionOf(assembler, jacobian.rate, physics.initial.length);
  const stiffness = await conditionOf(assembler, jacobian.value, physics.initial.length);
  arena.release();
  return { mass, stiffness };
}
