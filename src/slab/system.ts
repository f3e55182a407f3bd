import { LinearSolver } from '../algebra/linear-solver.js';
import { type Equations, type Outcome, solveNewton } from '../algebra/newton.js';
import { inheritsJacobian, isSameStep } from '../algebra/reuse.js';
import type { ConsistentVector, PartialVector } from '../algebra/vector.js';
import { isLinear } from '../forms/form.js';
import { Arena } from '../kernels/memory.js';
import { addScaled, assign } from '../kernels/sparse.js';
import { INVERSE_STEP } from '../physics/physics.js';
import type { Problem } from '../problem/problem.js';
import { FreeConstants } from '../solver/free-constants.js';
import { createSpatialSolver } from '../solver/spatial-solver.js';
import type { SpatialSystem } from '../solver/spatial-system.js';
import type { Assembler, State } from '../space/assembler.js';
import { TIME } from '../symbolic/expression.js';
import { SlabOperator } from './operator.js';
import { SlabPreconditioner } from './preconditioner.js';
import { timeBasisOf } from './time-basis.js';
import { atNode, combineNodes } from './time-nodes.js';

/** One slab's equations. A steady one has an inverse step of 0. */
export interface SlabEquations {
  /** The mesh at each time node, and the fields that are given there. */
  readonly instants: readonly State[];
  readonly inverseStep: number;
  /** The value that the slab starts from. */
  readonly before: ConsistentVector;
  /** In place of the method's, for a solve that only leads to the true one. */
  readonly tolerance?: number;
}

/** Solves the slabs on one cut of the mesh. */
export class SlabSystem {
  readonly operator: SlabOperator;
  private readonly solver: LinearSolver;
  /** The end of the slab that was solved last, unless a solve has failed since. */
  private solvedEnd: number | undefined;

  static async create(problem: Problem, assembler: Assembler): Promise<SlabSystem> {
    const { physics, clock } = problem;
    const constants: FreeConstants[] = [];
    for (const gauge of physics.gauges) {
      const free = await FreeConstants.find(assembler, gauge);
      if (free) constants.push(free);
    }
    const operator = new SlabOperator(assembler, physics.equation, timeBasisOf(problem));
    const solver = await clock.time('precondition', () =>
      createSpatialSolver(assembler, operator.typical.jacobian, physics.schur),
    );
    return new SlabSystem(problem, { assembler, solver, constants }, operator);
  }

  private constructor(
    private readonly problem: Problem,
    readonly spatial: SpatialSystem,
    operator: SlabOperator,
  ) {
    const { arena } = spatial.assembler.discretization;
    this.operator = operator;
    this.solver = new LinearSolver(operator, new SlabPreconditioner(operator, spatial), problem.clock, arena);
  }

  /** Tells that the next equations are far from the last, so that nothing of their solver is kept. */
  expire(): void {
    this.solver.expire();
    this.solvedEnd = undefined;
  }

  /** Newton's method, from the unknowns as they are. */
  async solve(slab: SlabEquations, unknowns: ConsistentVector): Promise<Outcome> {
    const { problem, operator, solver } = this;
    const { assembler, constants } = this.spatial;
    const { size } = assembler.layout;
    using arena = new Arena();
    const rate = arena.float64(size);
    const states = slab.instants.map(({ configuration, uniforms, given }, node) => ({
      configuration,
      given,
      uniforms: { ...uniforms, [INVERSE_STEP]: slab.inverseStep },
      value: atNode(unknowns, node, size),
      rate,
    }));
    for (const free of constants) await free.checkBalance(states.at(-1)!);

    if (!isSameStep(slab.inverseStep, operator.inverseStep)) solver.expire();
    operator.inverseStep = slab.inverseStep;
    operator.states = states;

    const end = slab.instants.at(-1)!.uniforms[TIME];
    const linear = isLinear(problem.physics.equation);
    const { dimension } = assembler.discretization.reference;
    const inherits = !linear && !problem.steady && inheritsJacobian(dimension, this.solvedEnd, end);
    if (inherits) await solver.update();
    const evaluate: Equations['evaluate'] = async (residual, withJacobian) => {
      await problem.clock.time('assemble', () => this.assemble(slab, unknowns, residual, withJacobian));
      for (const free of constants) await free.makeSolvable(states.map((_, node) => atNode(residual, node, size)));
    };
    const equations = { solver, isLinear: linear, inheritsJacobian: inherits, evaluate };
    const outcome = await solveNewton(equations, unknowns, slab.tolerance ?? problem.method.tolerance);

    this.solvedEnd = outcome.failure ? undefined : end;
    if (!outcome.failure) for (const free of constants) await free.settle(states);
    return outcome;
  }

  /** The spatial residual at each time node i, where the rate is Σⱼ Dᵢⱼ (uⱼ − before) / τ. */
  private assemble(
    slab: SlabEquations,
    unknowns: ConsistentVector,
    residual: PartialVector,
    withJacobian: boolean,
  ): void {
    const { assembler } = this.spatial;
    const { time, states, jacobians } = this.operator;
    for (const [node, state] of states.entries()) {
      const weights = time.derivative[node];
      const rate = combineNodes(state.rate!, weights, unknowns);
      addScaled(rate, slab.before, -weights.reduce((a, b) => a + b));
      assign(rate, rate, slab.inverseStep);
      const own = atNode(residual, node, assembler.layout.size);
      assembler.assemble(this.problem.physics.equation, state, own, withJacobian ? jacobians[node] : undefined);
    }
  }
}
