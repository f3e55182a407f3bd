import { Arena } from '../kernels/memory.js';
import { addScaled, assign, clear } from '../kernels/sparse.js';
import { CONTINUATION, INVERSE_STEP } from '../physics/physics.js';
import { Assembler, type State } from '../space/assembler.js';
import type { Discretization } from '../space/discretization.js';
import type { Form } from '../forms/form.js';
import { isLinear } from '../forms/integrand.js';
import { memoized } from '../support/memo.js';
import { TIME } from '../symbolic/expression.js';
import { FreeConstants } from '../solver/free-constants.js';
import { type Outcome, solveNewton } from '../algebra/newton.js';
import { SlabOperator } from './operator.js';
import type { Problem } from '../problem/problem.js';
import { createSpatialSolver, type SpatialSolver } from '../solver/spatial-solver.js';
import { TimeBasis } from './time-basis.js';

/** The mesh and the time at each time node. */
export type Instants = readonly Pick<State, 'configuration' | 'uniforms'>[];

/** A form to be made zero, or equal to the partial tests in `load`, in a slab that starts from `before`. */
interface Task {
  readonly form: Form;
  readonly operator: SlabOperator;
  readonly instants: Instants;
  readonly inverseStep: number;
  readonly before: Float64Array;
  readonly tolerance: number;
  readonly load?: Float64Array;
  /** Whether the operator's Jacobian is worth a try. */
  readonly inherits?: boolean;
}

/** A projection's error stays in a conserved integral for good, and its solve is cheap. */
const PROJECTION_MARGIN = 0.01;
const FINEST_TOLERANCE = 1e-14;
/** The shortest step from the easy steady problem towards the true one. */
const LEAST_STRIDE = 1 / 256;

const isLinearForm = memoized(({ volume = 0, boundaries = [] }: Form) =>
  [volume, ...new Set(boundaries)].every(isLinear),
);
const timeBasis = memoized((order: number) => new TimeBasis(order));

/** The discrete equations on one cut of the mesh, and their solvers. */
export class SlabSystem {
  /** The end of the slab that was solved last, unless a solve has failed since. */
  private solvedEnd: number | undefined;

  static async create(problem: Problem, discretization: Discretization): Promise<SlabSystem> {
    const { physics, method, clock } = problem;
    const { arena } = discretization;
    const time = timeBasis(problem.steady ? 0 : method.timeOrder);
    const assembler = await Assembler.create(discretization, physics.fields, method.stabilization);
    // Only one field may be free: for any other, that is an error.
    let constants: FreeConstants | undefined;
    for (const gauge of physics.gauges) constants = (await FreeConstants.find(assembler, gauge)) ?? constants;
    const jacobians = time.nodes.map(() => assembler.createJacobian(physics.equation, arena));
    const spatial = await clock.time('precondition', () =>
      createSpatialSolver(assembler, jacobians[0], physics.multiplier),
    );
    return new SlabSystem(
      problem,
      assembler,
      new SlabOperator(assembler, time, jacobians, spatial, true, clock, arena, constants),
      spatial,
      constants,
    );
  }

  private constructor(
    private readonly problem: Problem,
    readonly assembler: Assembler,
    readonly operator: SlabOperator,
    private readonly spatial: SpatialSolver,
    private readonly constants?: FreeConstants,
  ) {}

  get time(): TimeBasis {
    return this.operator.time;
  }

  /** Solves a slab that starts from `before`, beginning with the unknowns as they are. A steady one has no step. */
  async solve(instants: Instants, inverseStep: number, before: Float64Array, unknowns: Float64Array): Promise<Outcome> {
    const { operator, problem } = this;
    const form = problem.physics.equation;
    const { tolerance } = problem.method;
    const end = instants.at(-1)!.uniforms[TIME];
    // A Jacobian costs about four of Newton's steps in 3D, but in 2D less than those that another slab's would add.
    const isCostly = this.assembler.discretization.reference.dimension === 3;
    const isNear = this.solvedEnd !== undefined && (isCostly || this.solvedEnd === end);
    const inherits = isNear && !problem.steady && !isLinearForm(form);
    const outcome = await this.solveTask(
      { form, operator, instants, inverseStep, before, tolerance, inherits },
      unknowns,
    );
    this.solvedEnd = outcome.failure ? undefined : end;
    if (!outcome.failure)
      await this.constants?.settle(instants.map((instant, i) => ({ ...instant, value: operator.node(unknowns, i) })));
    return outcome;
  }

  /** A steady solve. If Newton's method fails, the solution is followed from the easy problem to the true one. */
  async solveSteady([instant]: Instants, unknowns: Float64Array): Promise<Outcome> {
    const reached = unknowns.slice();
    const iterations: number[] = [];
    for (let [done, stride] = [0, 1]; ;) {
      const next = Math.min(1, done + stride);
      const outcome = await this.solve(
        [{ ...instant, uniforms: { ...instant.uniforms, [CONTINUATION]: next } }],
        0,
        unknowns,
        unknowns,
      );
      iterations.push(...outcome.iterations);
      if (outcome.failure ? !outcome.retry : next === 1) return { iterations, failure: outcome.failure };
      if (outcome.failure && stride < LEAST_STRIDE) {
        const advice = 'This mesh may have no steady solution beyond that. Refine it, or solve in time';
        return {
          iterations,
          failure: `${outcome.failure}, at ${Math.floor(100 * done)}% of the convection. ${advice}`,
        };
      }
      if (outcome.failure) unknowns.set(reached);
      else reached.set(unknowns);
      [done, stride] = outcome.failure ? [done, (next - done) / 3] : [next, 2 * stride];
    }
  }

  /** The function nearest in L² to the one whose partial tests are `load`, among those that meet the constraint. */
  async project(instant: Instants[number], load: Float64Array, solution: Float64Array): Promise<Outcome> {
    const { physics, method, clock } = this.problem;
    const arena = new Arena();
    const jacobian = this.assembler.createJacobian(physics.projection, arena);
    const operator = new SlabOperator(
      this.assembler,
      timeBasis(0),
      [jacobian],
      this.spatial,
      false,
      clock,
      arena,
      this.constants,
    );
    const tolerance = Math.max(FINEST_TOLERANCE, PROJECTION_MARGIN * method.tolerance);
    const before = arena.float64(load.length);
    const outcome = await this.solveTask(
      { form: physics.projection, operator, instants: [instant], inverseStep: 1, before, tolerance, load },
      solution,
    );
    if (physics.multiplier) clear(this.assembler.part(solution, physics.fields.length - 1));
    arena.release();
    return outcome;
  }

  private async solveTask(task: Task, unknowns: Float64Array): Promise<Outcome> {
    const { form, operator, instants, inverseStep, before, tolerance, load, inherits = false } = task;
    const { derivative } = operator.time;
    const { assembler, constants } = this;
    const arena = new Arena();
    const rate = arena.float64(assembler.layout.size);
    const states = instants.map(({ configuration, uniforms }, i) => ({
      configuration,
      uniforms: { ...uniforms, [INVERSE_STEP]: inverseStep },
      value: operator.node(unknowns, i),
      rate,
    }));
    await constants?.checkBalance(states.at(-1)!);
    const evaluate = async (residual: Float64Array, withJacobian: boolean): Promise<void> => {
      await this.problem.clock.time('assemble', () =>
        states.forEach((state, i) => {
          operator.combine(rate, derivative[i], unknowns);
          addScaled(rate, before, -derivative[i].reduce((a, b) => a + b));
          assign(rate, rate, inverseStep);
          assembler.assemble(form, state, operator.node(residual, i), withJacobian ? operator.jacobians[i] : undefined);
        }),
      );
      if (load) addScaled(residual, load, -1);
      await constants?.makeSolvable(states.map((_, i) => operator.node(residual, i)));
      if (withJacobian) await operator.update(inverseStep, states);
    };
    if (inherits) await operator.update(inverseStep, states);
    const outcome = await solveNewton(
      { operator, linear: isLinearForm(form), inherits, evaluate },
      unknowns,
      tolerance,
    );
    arena.release();
    return outcome;
  }
}
