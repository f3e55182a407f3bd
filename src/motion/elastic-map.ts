import type { ConsistentVector } from '../algebra/vector.js';
import { type Form, sumOfForms } from '../forms/form.js';
import type { Body } from '../geometry/motion/body.js';
import { addScaled, assign, clear } from '../kernels/sparse.js';
import { FACES } from '../mesh/boundaries.js';
import { createSpatialSolver } from '../solver/spatial-solver.js';
import { solverInSpace } from '../solver/spatial-system.js';
import { Assembler, type State } from '../space/assembler.js';
import type { Discretization } from '../space/discretization.js';
import { range } from '../support/arrays.js';
import { RunError } from '../support/errors.js';
import { memoized } from '../support/memo.js';
import { Stopwatch } from '../support/stopwatch.js';
import { displacementFields, Elasticity } from './elasticity.js';
import type { Extension } from './extension.js';
import { WallLoads } from './wall-loads.js';

/** Tight, since a rigid motion must come out rigid for the contents of a moving container to be conserved. */
const TOLERANCE = 1e-12;
/** A deforming surface spans ever more right sides, so only this many are kept. */
const MOST_KEPT = 48;

/** Where the mesh may slide along the boundary. */
export interface Sliding {
  readonly faces: readonly boolean[];
  readonly fixedBodies?: boolean;
}

/** With the walls at rest. `faces` has a bit for each that the mesh slides along. */
const formOf = memoized((bodies: readonly Body[], dimension: number, faces: number, fixedBodies: boolean): Form => {
  const elasticity = new Elasticity(dimension);
  const still = new Array<number>(dimension).fill(0);
  return sumOfForms(
    elasticity.inVolume,
    ...bodies.map(({ name, moves }) => elasticity.onBoundary(name, fixedBodies && !moves ? 'slides' : still)),
    ...range(2 * dimension).map((face) => elasticity.onBoundary(FACES[face], (faces >> face) & 1 ? 'slides' : still)),
  );
});

/**
 * The paper's map: the elastic displacement of the domain as it was cut, in the aggregated linear space. One matrix
 * serves all times. Rigid motions span few right sides, so each is first expressed by those already solved for.
 */
export async function elasticExtension(
  discretization: Discretization,
  bodies: readonly Body[],
  cutTime: number,
  { faces, fixedBodies = false }: Sliding,
): Promise<Extension> {
  const { arena, reference } = discretization;
  const fields = displacementFields(reference.dimension);
  const loads = new WallLoads(discretization, bodies, cutTime);
  const assembler = await Assembler.create(discretization, fields, 'aggregation', loads.quadrature);
  const { layout } = assembler;
  const whole = formOf(
    bodies,
    reference.dimension,
    faces.reduce((bits, slides, face) => bits + (Number(slides) << face), 0),
    fixedBodies,
  );
  const [zero, load, sum] = [0, 1, 2].map(() => arena.float64(layout.size));
  const state: State = { configuration: reference, uniforms: {}, value: zero };

  const jacobian = assembler.createJacobian(whole, arena);
  assembler.assemble(whole, state, load, jacobian);
  const system = { assembler, solver: await createSpatialSolver(assembler, jacobian), constants: [] };
  const solver = solverInSpace(system, { jacobian, shift: 0, state }, new Stopwatch(), arena);
  await solver.update();
  const solved: { load: ConsistentVector; solution: ConsistentVector }[] = [];

  const solve = async (time: number): Promise<void> => {
    clear(sum);
    const target = TOLERANCE * (await layout.norm(await solver.scaled(load)));
    for (let pass = 0; pass < 2; pass++) {
      const along = await layout.comm.sum(solved.map((known) => layout.dot(known.load, load)));
      solved.forEach((known, k) => {
        addScaled(load, known.load, -along[k]);
        addScaled(sum, known.solution, -along[k]);
      });
    }
    const left = await layout.norm(load);
    if (left <= target) return;
    const known =
      solved.length < MOST_KEPT
        ? { load: arena.float64(layout.size), solution: arena.float64(layout.size) }
        : solved.pop()!;
    assign(known.load, load, 1 / left);
    const { residual } = await solver.solve(known.load, 1, known.solution, { target: TOLERANCE, verify: true });
    if (!(residual < Math.sqrt(TOLERANCE)))
      throw new RunError(`The elasticity problem of the map did not converge at t = ${time}.`);
    solved.push(known);
    addScaled(sum, known.solution, -left);
  };

  return {
    space: assembler.spaceOf(fields[0].name),
    async extend(time, results) {
      for (const [kind, components] of results.entries()) {
        clear(load);
        loads.add(assembler, state, time, kind === 1, load);
        await solve(time);
        components.forEach((component, axis) => component.set(assembler.part(sum, fields[axis].name)));
      }
    },
  };
}
