import { Arena, type KernelFloat64 } from '../kernels/memory.js';
import { addScaled, clear } from '../kernels/sparse.js';
import type { Convergence, Goal } from './gmres.js';
import type { LinearSolver } from './linear-solver.js';
import { keepsJacobian } from './reuse.js';
import type { ConsistentVector, PartialVector } from './vector.js';

/** Equations R(u) = 0. */
export interface Equations {
  /** Its operator is their Jacobian. */
  readonly solver: LinearSolver;
  readonly isLinear: boolean;
  /** Whether the operator holds the Jacobian of a problem nearby, which is tried first. Never for a linear one. */
  readonly inheritsJacobian: boolean;
  /** Adds R at the unknowns to `residual`, and if asked brings the operator up to date. */
  evaluate(residual: PartialVector, withJacobian: boolean): Promise<void>;
}

export interface Outcome {
  /** Of each linear solve. */
  readonly iterations: readonly number[];
  /** Why there is no solution, if there is none. */
  readonly failure?: string;
  /** Whether an easier problem of the same kind may yet be solved. */
  readonly retry?: boolean;
}

/** The outcome of one attempt after another, with the work of both. */
export const followedBy = (first: Outcome, second: Outcome): Outcome => ({
  ...second,
  iterations: [...first.iterations, ...second.iterations],
});

/** The share of the residual that a linear solve may leave. */
const FORCING = { first: 3e-3, finest: 1e-5, coarsest: 0.05 };
/** Unknowns that outgrow their start by more are taken to be that size, lest a singular system pass by blowing up. */
const MOST_GROWTH = 1e6;
const MOST_STEPS = 40;
const LEAST_DAMPING = 1 / 16;

/**
 * Eisenstat and Walker's first choice (1996): a solve goes only as far as the last step proved the linear model right. The
 * step took the residual from r₀ to r₁, where the model foresaw m. Taking the model's error as orthogonal to m,
 *
 *     η = ½ √(r₁² − m²) / r₀.
 *
 * A new Jacobian is expected to be better than the last by r₁ / r₀.
 */
function eisenstatWalker(before: number, foreseen: number, after: number, isJacobianNew: boolean): number {
  const modelError = Math.sqrt(Math.max(0, after ** 2 - foreseen ** 2)) / before;
  const gain = isJacobianNew ? Math.min(1, after / before) : 1;
  const forcing = 0.5 * gain * modelError;
  if (Number.isNaN(forcing)) return FORCING.finest;
  return Math.max(FORCING.finest, Math.min(FORCING.coarsest, forcing));
}

/** One solve. Each method that can fail gives the reason, or nothing if it has succeeded. */
class Newton {
  readonly iterations: number[] = [];
  private readonly solver: LinearSolver;
  private readonly residual: KernelFloat64;
  private readonly step: ConsistentVector;
  private largestSize = Infinity;

  constructor(
    private readonly equations: Equations,
    private readonly unknowns: ConsistentVector,
    private readonly tolerance: number,
    arena: Arena,
  ) {
    this.solver = equations.solver;
    this.residual = arena.float64(unknowns.length);
    this.step = arena.float64(unknowns.length);
  }

  async solve(): Promise<string | undefined> {
    const norm = await this.evaluate(!this.equations.inheritsJacobian);
    if (!Number.isFinite(norm)) return 'the equations are not finite';
    this.largestSize = MOST_GROWTH * Math.max(norm, await this.size());
    return this.equations.isLinear ? this.solveInOneStep(norm) : this.iterate(norm);
  }

  private async solveInOneStep(norm: number): Promise<string | undefined> {
    const size = Math.max(norm, await this.size());
    const target = this.tolerance * size;
    if (norm <= target) return undefined;
    const linear = await this.takeStep(norm, { target, verify: true });
    if (linear.converged) return undefined;
    // From a start at zero, the size of the solution is known only now.
    if (linear.residual <= this.tolerance * (await this.size())) return undefined;
    return this.describeStop(linear, size);
  }

  private async iterate(firstNorm: number): Promise<string | undefined> {
    let norm = firstNorm;
    let forcing = FORCING.first;
    let isJacobianNew = !this.equations.inheritsJacobian;
    while (this.iterations.length < MOST_STEPS) {
      const size = Math.max(norm, await this.size());
      const target = this.tolerance * size;
      if (norm <= target) return undefined;

      const linear = await this.takeStep(norm, { target: Math.max(forcing * norm, 0.5 * target), verify: false });
      if (!(linear.residual < 0.5 * norm)) return this.describeStop(linear, size);

      // A step that does not lower the residual is shortened. If an old Jacobian is to blame, it is taken back.
      const next = isJacobianNew ? await this.backtrack(norm) : await this.evaluate(false);
      if (!(next < norm)) {
        if (isJacobianNew) return `Newton's method stalled at a relative residual of ${(norm / size).toExponential(1)}`;
        addScaled(this.unknowns, this.step);
      }

      isJacobianNew = !keepsJacobian(next / norm, next, target);
      forcing = eisenstatWalker(norm, linear.residual, next, isJacobianNew);
      norm = isJacobianNew ? await this.evaluate(true) : next;
    }
    return `Newton's method did not converge in ${MOST_STEPS} steps`;
  }

  /** Solves J s = R, and subtracts s from the unknowns. */
  private async takeStep(norm: number, goal: Goal): Promise<Convergence> {
    const linear = await this.solver.solve(this.residual, norm, this.step, goal);
    this.iterations.push(linear.iterations);
    addScaled(this.unknowns, this.step, -1);
    return linear;
  }

  /** Halves the step just taken until the residual is below `norm`, or the step too short. Gives the residual's norm. */
  private async backtrack(norm: number): Promise<number> {
    let next = await this.evaluate(false);
    for (let damping = 1 / 2; damping >= LEAST_DAMPING && !(next < norm); damping /= 2) {
      addScaled(this.unknowns, this.step, damping);
      next = await this.evaluate(false);
    }
    return next;
  }

  /** Sets the scaled residual, and gives its norm. */
  private async evaluate(withJacobian: boolean): Promise<number> {
    const { solver, residual } = this;
    clear(residual);
    await this.equations.evaluate(residual, withJacobian);
    if (withJacobian) await solver.update();
    return solver.operator.layout.norm(await solver.scaled(residual));
  }

  private async size(): Promise<number> {
    return Math.min(this.largestSize, await this.solver.sizeOf(this.unknowns));
  }

  private describeStop({ iterations, residual }: Convergence, size: number): string {
    const reached = (residual / size).toExponential(1);
    return `the linear solver stopped after ${iterations} iterations at a relative residual of ${reached}, above the tolerance of ${this.tolerance}`;
  }
}

/** Damped, inexact Newton, until the scaled residual is `tolerance` times the size of the unknowns. */
export async function solveNewton(
  equations: Equations,
  unknowns: ConsistentVector,
  tolerance: number,
): Promise<Outcome> {
  using arena = new Arena();
  const newton = new Newton(equations, unknowns, tolerance, arena);
  const failure = await newton.solve();
  const { iterations } = newton;
  return { iterations, failure, retry: !equations.isLinear && iterations.length > 0 };
}
