import { fieldOf } from '../../src/forms/field.js';
import { runLocally } from '../../src/parallel/local.js';
import { cutAt } from '../../src/remap/cutting.js';
import { createProblem } from '../../src/simulation/problem.js';
import { Assembler } from '../../src/space/assembler.js';
import { Discretization } from '../../src/space/discretization.js';
import { caseOf } from '../simulation/solve.js';

/** One rank's view of a case's mesh at a time, with one scalar field `u` on it. */
export async function discretize(comm, data, time = 0) {
  const { problem } = await createProblem(comm, caseOf({ physics: { type: 'heat', diffusivity: 1 }, ...data }));
  const { spaceOrder: order, stabilization } = problem.method;
  const { arena } = problem;
  const discretization = new Discretization(await cutAt(problem, { time }), problem.bodies, order, arena);
  const assembler = await Assembler.create(discretization, [fieldOf('u', order)], stabilization);
  const space = assembler.spaceOf('u');
  return {
    problem,
    arena,
    discretization,
    assembler,
    space,
    state: { configuration: discretization.reference, uniforms: { t: time } },
    /** The unknowns that a function of the place and the key gives. */
    interpolate: (f) => arena.float64(space.layout.keys.map((key) => f(space.nodes.lattice.positionOf(key), key))),
  };
}

/** Gives what `work` makes of each rank's view. */
export const onMesh = (data, ranks, work) =>
  runLocally(ranks, async (comm) => {
    const view = await discretize(comm, data);
    const result = await work(view, comm);
    view.arena.release();
    return result;
  });
