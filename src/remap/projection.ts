import { type Equations, type Outcome, solveNewton } from '../algebra/newton.js';
import type { ConsistentVector, PartialVector } from '../algebra/vector.js';
import { componentsOfFields, evolving, multipliers } from '../forms/field.js';
import { type Form, isLinear, over, volumeOf } from '../forms/form.js';
import { testOf } from '../forms/symbols.js';
import { Arena } from '../kernels/memory.js';
import { addScaled, clear } from '../kernels/sparse.js';
import { INVERSE_STEP, type Physics } from '../physics/physics.js';
import type { Method, Problem } from '../problem/problem.js';
import { solverInSpace, type SpatialSystem } from '../solver/spatial-system.js';
import type { Assembler, Instant } from '../space/assembler.js';
import { memoized } from '../support/memo.js';
import { add, mul } from '../symbolic/expression.js';
import type { Donors } from './donors.js';
import { transferLoad } from './transfer.js';

/** A projection's error stays in a conserved integral for good, and its solve is cheap. */
const MARGIN = 0.01;
const FINEST_TOLERANCE = 1e-14;
/** A harmless error is a share of a slab's change, which may be this much smaller than the solution. */
const SMALL_CHANGE = 1e-3;

const toleranceOf = ({ tolerance, harmlessError = 0 }: Method): number =>
  Math.max(FINEST_TOLERANCE, MARGIN * tolerance, SMALL_CHANGE * harmlessError);

const initialLoad = memoized(({ fields, initial }: Physics): Form =>
  evolving(fields).flatMap(({ components, region }) =>
    over(volumeOf(region), add(...components.map((component) => mul(initial[component], testOf(component))))),
  ),
);

/** An old solution, or without one the initial value, tested with each basis function. */
export async function loadOf(
  physics: Physics,
  assembler: Assembler,
  instant: Instant,
  arena: Arena,
  old?: readonly Donors[],
): Promise<PartialVector> {
  const load: PartialVector = arena.float64(assembler.layout.size);
  if (!old) assembler.assemble(initialLoad(physics), instant, load);
  for (const donors of old ?? []) await transferLoad(donors, assembler, load);
  return load;
}

/**
 * Sets `solution` to the function nearest in L² to the one whose load is given, among those that meet the constraints. The
 * multipliers are left at zero.
 */
export async function project(
  { physics, method, clock }: Problem,
  system: SpatialSystem,
  instant: Instant,
  load: PartialVector,
  solution: ConsistentVector,
): Promise<Outcome> {
  const { assembler, constants } = system;
  using arena = new Arena();
  // A unit step from zero makes the rates the values, and so the form's rate terms a mass matrix.
  const state = { ...instant, uniforms: { ...instant.uniforms, [INVERSE_STEP]: 1 }, value: solution, rate: solution };

  const jacobian = assembler.createJacobian(physics.projection, arena);
  const equations: Equations = {
    solver: solverInSpace(system, { jacobian, shift: 1, state, isProjection: true }, clock, arena),
    isLinear: isLinear(physics.projection),
    inheritsJacobian: false,
    async evaluate(residual, withJacobian) {
      await clock.time('assemble', () =>
        assembler.assemble(physics.projection, state, residual, withJacobian ? jacobian : undefined),
      );
      if (!residual) return;
      addScaled(residual, load, -1);
      for (const free of constants) await free.makeSolvable([residual]);
    },
  };
  for (const free of constants) await free.checkBalance(state);
  const outcome = await solveNewton(equations, solution, toleranceOf(method));
  for (const component of componentsOfFields(multipliers(physics.fields))) clear(assembler.part(solution, component));
  return outcome;
}
