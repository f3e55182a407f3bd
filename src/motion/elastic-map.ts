import type { Body } from '../geometry/motion/body.js';
import { addScaled, assign, clear } from '../kernels/sparse.js';
import { DISPLACEMENT, elasticity } from './elasticity.js';
import { Assembler, type State } from '../space/assembler.js';
import type { Discretization } from '../space/discretization.js';
import type { Form } from '../forms/form.js';
import { range } from '../support/arrays.js';
import { RunError } from '../support/errors.js';
import { memoized } from '../support/memo.js';
import { Stopwatch } from '../support/stopwatch.js';
import type { Extension } from './extension.js';
import { SlabOperator } from '../slab/operator.js';
import { createSpatialSolver } from '../solver/spatial-solver.js';
import { TimeBasis } from '../slab/time-basis.js';
import { WallLoads } from './wall-loads.js';

/** Tight, since a rigid motion must come out rigid for the contents of a moving container to be conserved. */
const TOLERANCE = 1e-12;
/** A deforming surface spans ever more right sides, so only this many are kept. */
const MOST_KEPT = 48;

/** With the walls at rest. `sliding` has a bit per face. */
const formOf = memoized((bodies: number, dimension: number, sliding: number): Form => {
  const still = new Array<number>(dimension).fill(0);
  const faces = range(2 * dimension).map((face) => ((sliding >> face) & 1 ? 'slides' : still));
  return elasticity(dimension, [...range(bodies).map(() => still), ...faces]);
});

/**
 * The paper's map: the elastic displacement of the domain as it was cut, in the aggregated linear space. One matrix
 * serves all times. Rigid motions span few right sides, so each is first expressed by those already solved for.
 */
export async function elasticExtension(
  discretization: Discretization,
  bodies: readonly Body[],
  cutTime: number,
  sliding: readonly boolean[],
): Promise<Extension> {
  const { arena, reference } = discretization;
  const fields = DISPLACEMENT.slice(0, reference.dimension).map((name) => ({ name, order: 1 }));
  const loads = new WallLoads(discretization, bodies, cutTime);
  const assembler = await Assembler.create(discretization, fields, 'aggregation', loads.quadrature);
  const { layout } = assembler;
  const whole = formOf(
    bodies.length,
    reference.dimension,
    sliding.reduce((bits, slides, face) => bits + (Number(slides) << face), 0),
  );
  const [zero, load, sum] = [0, 1, 2].map(() => arena.float64(layout.size));
  const state: State = { configuration: reference, uniforms: {}, value: zero };

  const jacobian = assembler.createJacobian(whole, arena);
  assembler.assemble(whole, state, load, jacobian);
  const spatial = await createSpatialSolver(assembler, jacobian);
  const operator = new SlabOperator(assembler, new TimeBasis(0), [jacobian], spatial, true, new Stopwatch(), arena);
  await operator.update(0, [state]);
  const solved: { load: Float64Array; solution: Float64Array }[] = [];

  const solve = async (time: number): Promise<void> => {
    clear(sum);
    const target = TOLERANCE * (await operator.measure(load));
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
    const { residual } = await operator.solve(known.load, 1, known.solution, { target: TOLERANCE, verify: true });
    if (!(residual < Math.sqrt(TOLERANCE)))
      throw new RunError(`The elasticity problem of the map did not converge at t = ${time}.`);
    solved.push(known);
    addScaled(sum, known.solution, -left);
  };

  return {
    space: assembler.spaces[0],
    async extend(time, results) {
      for (const [kind, components] of results.entries()) {
        clear(load);
        loads.add(assembler, state, time, kind === 1, load);
        await solve(time);
        components.forEach((component, axis) => component.set(assembler.part(sum, axis)));
      }
    },
  };
}
