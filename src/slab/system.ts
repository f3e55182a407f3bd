import { LinearSolver } from '../algebra/linear-solver.js';
import { type Equations, type Outcome, solveNewton } from '../algebra/newton.js';
import { isSameStep, type JacobianKind, JacobianPolicy } from '../algebra/reuse.js';
import type { ConsistentVector, PartialVector } from '../algebra/vector.js';
import { isLinear } from '../forms/form.js';
import { jacobianSymbols } from '../forms/couplings.js';
import { fieldSymbol } from '../forms/symbols.js';
import { Arena } from '../kernels/memory.js';
import { addScaled, assign } from '../kernels/sparse.js';
import { INVERSE_STEP } from '../physics/physics.js';
import type { Problem } from '../problem/problem.js';
import { FreeConstants } from '../solver/free-constants.js';
import { createSpatialSolver } from '../solver/spatial-solver.js';
import type { SpatialSystem } from '../solver/spatial-system.js';
import type { Assembler, Precision, State } from '../space/assembler.js';
import { TIME } from '../symbolic/expression.js';
import { harmlessShare } from './harmless-error.js';
import { middleState } from './middle-state.js';
import { LumpedOperator } from './lumped.js';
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
  readonly lumpedBefore: State['uniforms'];
  /** In place of the method's, for a solve that only leads to the true one. */
  readonly tolerance?: number;
  /** If the equations are about to change: the share of the first residual that may be left. */
  readonly reduction?: number;
}

/** The volumes of cells in a box of such a size lie well within the range of single precision. */
const MODERATE_SIZES = [1e-6, 1e6];

/** Of an approximate Jacobian. In 2D it takes little of the memory, and a mesh may be so fine that single precision tells. */
function precisionFor({ grid: { box } }: Problem): Precision {
  const sizes = box[0].map((low, axis) => box[1][axis] - low);
  const isModerate = sizes.every((size) => size >= MODERATE_SIZES[0] && size <= MODERATE_SIZES[1]);
  return sizes.length === 3 && isModerate ? 'float32' : 'float64';
}

/** Solves the slabs on one cut of the mesh. */
export class SlabSystem {
  readonly operator: SlabOperator;
  /** The same with the equation's lumped models, if it has any. */
  readonly lumped?: LumpedOperator;
  private readonly solver: LinearSolver;
  private readonly policy = new JacobianPolicy();
  private firstForcing: number | undefined;

  static async create(problem: Problem, assembler: Assembler): Promise<SlabSystem> {
    const { physics, clock } = problem;
    const constants: FreeConstants[] = [];
    for (const gauge of physics.gauges) {
      const free = await FreeConstants.find(assembler, gauge);
      if (free) constants.push(free);
    }
    const operator = new SlabOperator(assembler, physics.equation, timeBasisOf(problem), precisionFor(problem));
    // In a turning frame, ω × u all but cancels the convection of a swirl, and no time derivative outweighs the two.
    const isSteadyInFrame = problem.steady && problem.frame !== undefined;
    const solver = await clock.time('precondition', () =>
      createSpatialSolver(assembler, operator.typical.jacobian, physics.schur, isSteadyInFrame),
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
    const { globals } = problem.physics;
    const lumped = globals?.lumped.length ? new LumpedOperator(globals, operator, spatial.assembler) : undefined;
    const ofFields = new SlabPreconditioner(operator, spatial);
    this.lumped = lumped;
    this.solver = new LinearSolver(
      lumped ?? operator,
      lumped?.preconditioner(ofFields) ?? ofFields,
      problem.clock,
      arena,
    );
  }

  /** Tells that the next equations are far from the last, so that nothing of their solver is kept. */
  expire(): void {
    this.solver.expire();
    this.policy.forget();
  }

  /** Newton's method, from the unknowns as they are. */
  async solve(slab: SlabEquations, unknowns: ConsistentVector): Promise<Outcome> {
    const { problem, operator, solver, policy } = this;
    const { assembler, constants } = this.spatial;
    const { size } = assembler.layout;
    using arena = new Arena();
    const states = slab.instants.map(({ configuration, uniforms, given }, node) => ({
      configuration,
      given,
      uniforms: { ...uniforms, [INVERSE_STEP]: slab.inverseStep },
      value: atNode(unknowns, node, size),
      rate: arena.float64(size),
    }));
    for (const free of constants) await free.checkBalance(states.at(-1)!);
    // A level that is of no account would pass for the size of the unknowns.
    for (const free of constants) await free.center(states.map(({ value }) => value));

    if (!isSameStep(slab.inverseStep, operator.inverseStep)) solver.expire();
    operator.inverseStep = slab.inverseStep;
    operator.states = states;
    await operator.turning.follow(states);
    this.lumped?.begin(slab.lumpedBefore);

    const { harmlessError, tolerance } = problem.method;
    const linear = isLinear(problem.physics.equation);
    const occasion = {
      dimension: assembler.discretization.reference.dimension,
      end: slab.instants.at(-1)!.uniforms[TIME],
      isSteady: problem.steady,
      isOneStep: linear && !harmlessError,
      constants: this.constantsOf(states),
    };
    const inheritsJacobian = policy.inherits(occasion);
    this.use(policy.kindFor(occasion));
    if (inheritsJacobian) await solver.update();

    const change = { before: slab.before, unknowns };
    let isRenewed = false;
    const equations: Equations = {
      solver,
      isLinear: linear,
      inheritsJacobian,
      firstForcing: this.firstForcing,
      isApproximate: () => operator.kind === 'approximate',
      giveUpApproximation: () => {
        policy.giveUpApproximation();
        this.use('exact');
      },
      evaluate: async (residual, withJacobian) => {
        isRenewed ||= withJacobian;
        const outputs = residual && (await this.lumped?.uniformsFor(states));
        outputs?.forEach((uniforms, node) => Object.assign(states[node].uniforms, uniforms));
        await problem.clock.time('assemble', () => this.assemble(slab, unknowns, residual, withJacobian));
        if (!residual) return;
        for (const free of constants) await free.makeSolvable(states.map((_, node) => atNode(residual, node, size)));
      },
      harmlessShare: harmlessError
        ? (step) => harmlessShare(assembler, solver, change, step, harmlessError)
        : undefined,
    };
    policy.forget();
    const outcome = await solveNewton(equations, unknowns, slab.tolerance ?? tolerance, slab.reduction);
    if (outcome.failure) return outcome;

    this.firstForcing = outcome.firstForcing;
    policy.recordSolve(occasion, operator.kind, isRenewed ? undefined : outcome.iterations.length);
    for (const free of constants) await free.settle(states);
    return outcome;
  }

  private use(kind: JacobianKind): void {
    if (kind === this.operator.kind) return;
    this.operator.allocate(kind);
    this.solver.expire();
  }

  /** The values of all that the Jacobian depends on, if no field is among that and nothing changes within the slab. */
  private constantsOf(states: readonly State[]): string | undefined {
    const symbols = jacobianSymbols(this.problem.physics.equation);
    const { reference } = this.spatial.assembler.discretization;
    const isAtRest = ({ configuration: { positions, velocities, interiors } }: State): boolean =>
      positions === reference.positions && velocities === reference.velocities && !interiors?.size;
    if (symbols.some(fieldSymbol) || !states.every(isAtRest)) return undefined;
    const [first, ...others] = states.map(({ uniforms }) => symbols.map((name) => uniforms[name]).join());
    return others.every((values) => values === first) ? first : undefined;
  }

  /** The spatial residual at each time node i, where the rate is Σⱼ Dᵢⱼ (uⱼ − before) / τ. */
  private assemble(
    slab: SlabEquations,
    unknowns: ConsistentVector,
    residual: PartialVector | undefined,
    withJacobian: boolean,
  ): void {
    const { assembler } = this.spatial;
    const { equation } = this.problem.physics;
    const { time, states, jacobians, kind } = this.operator;
    for (const [node, state] of states.entries()) {
      const weights = time.derivative[node];
      const rate = combineNodes(state.rate!, weights, unknowns);
      addScaled(rate, slab.before, -weights.reduce((a, b) => a + b));
      assign(rate, rate, slab.inverseStep);
      const own = residual && atNode(residual, node, assembler.layout.size);
      const jacobian = withJacobian && kind !== 'approximate' ? jacobians[node] : undefined;
      if (own || jacobian) assembler.assemble(equation, state, own, jacobian);
    }
    if (withJacobian) this.operator.turning.recordJacobian(kind === 'approximate');
    if (!withJacobian || kind !== 'approximate') return;
    using arena = new Arena();
    assembler.rough.assemble(equation, middleState(time, states, arena), undefined, jacobians[0]);
  }
}
