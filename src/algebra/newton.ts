import { Arena, type KernelFloat64 } from '../kernels/memory.js';
import { addScaled, assign, assignQuotient, assignTimes, clear } from '../kernels/sparse.js';
import { Anderson } from './anderson.js';
import type { Convergence, Goal } from './gmres.js';
import type { LinearSolver } from './linear-solver.js';
import { JacobianRecord } from './reuse.js';
import type { ConsistentVector, PartialVector } from './vector.js';

/** Equations R(u) = 0. */
export interface Equations {
  /** Its operator is their Jacobian. */
  readonly solver: LinearSolver;
  readonly isLinear: boolean;
  /** Whether the operator holds the Jacobian of a problem nearby, which is tried first. */
  readonly inheritsJacobian: boolean;
  /** How far the first linear solve need go with an approximate Jacobian, as a solve nearby has found. */
  readonly firstForcing?: number;
  /** Whether the operator only stands for the Jacobian. Once that is given up, its next update makes it exact. */
  isApproximate?(): boolean;
  giveUpApproximation?(): void;
  /** Adds R at the unknowns to `residual` if there is one, and if asked brings the operator up to date. */
  evaluate(residual: PartialVector | undefined, withJacobian: boolean): Promise<void>;
  /** The share of the step just taken that may be left as an error, even if the tolerance is not met. */
  harmlessShare?(step: ConsistentVector): Promise<number>;
}

export interface Outcome {
  /** Of each linear solve. */
  readonly iterations: readonly number[];
  /** Why there is no solution, if there is none. */
  readonly failure?: string;
  /** Whether an easier problem of the same kind may yet be solved. */
  readonly retry?: boolean;
  /** The norms of the first residual, and of the last that was computed or foreseen. */
  readonly residuals?: { readonly first: number; readonly last: number };
  /** The share of the residual that its first linear solve might have left. */
  readonly firstForcing?: number;
  /** Whether it has stopped short of the solution, as it was allowed to. */
  readonly isRough?: boolean;
}

/** The outcome of one attempt after another, with the work of both. */
export const followedBy = (first: Outcome, second: Outcome): Outcome => ({
  ...second,
  iterations: [...first.iterations, ...second.iterations],
});

/** The share of the residual that a linear solve may leave. */
const FORCING = { first: 3e-3, approximate: 0.01, finest: 1e-5, coarsest: 0.1 };
/** Unknowns that outgrow their start by more are taken to be that size, lest a singular system pass by blowing up. */
const MOST_GROWTH = 1e6;
const MOST_STEPS = 40;
const LEAST_DAMPING = 1 / 16;
/** A step that is not checked is taken to do this many times worse than the one before it. */
const SAFETY = 2;
/** A solve that may leave this share of its residual takes one step with a proven Jacobian, and expects it to leave that. */
const UNCHECKED = { reduction: 0.25, rate: 0.06 };
/** Only a step that leaves less of the residual shows by its size how large the error was. */
const LEAST_TELLING_RATE = 0.5;

/**
 * Eisenstat and Walker's first choice (1996): a solve goes only as far as the last step proved the linear model right. The
 * step took the residual from r₀ to r₁, where the model foresaw m. Taking the model's error as orthogonal to m,
 *
 *     η = 0.7 √(r₁² − m²) / r₀.
 *
 * A new Jacobian is expected to be better than the last by r₁ / r₀.
 */
function eisenstatWalker(before: number, foreseen: number, after: number, isJacobianNew: boolean): number {
  const modelError = Math.sqrt(Math.max(0, after ** 2 - foreseen ** 2)) / before;
  const gain = isJacobianNew ? Math.min(1, after / before) : 1;
  const forcing = 0.7 * gain * modelError;
  if (Number.isNaN(forcing)) return FORCING.finest;
  return Math.max(FORCING.finest, Math.min(FORCING.coarsest, forcing));
}

/** One solve. Each method that can fail gives the reason, or nothing if it has succeeded. */
class Newton {
  readonly iterations: number[] = [];
  readonly residuals = { first: NaN, last: NaN };
  isRough = false;
  firstForcing: number | undefined;
  private readonly solver: LinearSolver;
  /** Scaled, and its norm. */
  private readonly residual: KernelFloat64;
  private norm = NaN;
  private readonly step: ConsistentVector;
  private readonly anderson: Anderson;
  private largestSize = Infinity;

  constructor(
    private readonly equations: Equations,
    private readonly unknowns: ConsistentVector,
    private readonly tolerance: number,
    private readonly reduction: number,
    private readonly arena: Arena,
  ) {
    this.solver = equations.solver;
    this.residual = arena.float64(unknowns.length);
    this.step = arena.float64(unknowns.length);
    this.anderson = new Anderson(this.solver.operator.layout, arena);
  }

  async solve(): Promise<string | undefined> {
    const { equations } = this;
    await this.evaluate(!equations.inheritsJacobian);
    if (!Number.isFinite(this.norm)) return 'the equations are not finite';
    this.residuals.first = this.norm;
    this.largestSize = MOST_GROWTH * Math.max(this.norm, await this.size());
    const isOneStep = equations.isLinear && !this.isApproximate && !equations.harmlessShare;
    return isOneStep ? this.solveInOneStep() : this.iterate();
  }

  private get isApproximate(): boolean {
    return this.equations.isApproximate?.() ?? false;
  }

  private async solveInOneStep(): Promise<string | undefined> {
    const size = Math.max(this.norm, await this.size());
    const target = this.tolerance * size;
    if (this.norm <= target) return undefined;
    const enough = this.reduction * this.norm;
    const linear = await this.takeStep({ target: Math.max(target, enough), verify: enough < target });
    this.isRough = linear.converged && linear.residual > target;
    if (linear.converged) return undefined;
    // From a start at zero, the size of the solution is known only now.
    if (linear.residual <= this.tolerance * (await this.size())) return undefined;
    return this.describeStop(linear, size);
  }

  private async iterate(): Promise<string | undefined> {
    const { equations, anderson, residual, step, unknowns } = this;
    const record = new JacobianRecord(!equations.inheritsJacobian);
    const before: ConsistentVector = this.arena.float64(unknowns.length);
    let forcing = this.isApproximate ? (equations.firstForcing ?? FORCING.approximate) : FORCING.first;
    /** The residual of a harmless error, and the share of the residual that the Jacobian's faults will leave at most. */
    let harmless = 0;
    let foreseenRate = 1;
    while (this.iterations.length < MOST_STEPS) {
      const { norm, isApproximate } = this;
      const size = Math.max(norm, await this.size());
      const target = (): number => Math.max(this.tolerance * size, harmless);
      if (norm <= target()) return undefined;
      this.isRough = norm <= this.reduction * this.residuals.first;
      if (this.isRough) return undefined;

      assign(before, residual);
      const linear = await this.takeStep({ target: Math.max(forcing * norm, 0.5 * target()), verify: false });
      const isSolved = linear.residual < 0.5 * norm;
      if (!isSolved && !isApproximate) return this.describeStop(linear, size);

      if (isSolved && !record.isNew && this.reduction >= UNCHECKED.reduction) {
        this.isRough = true;
        this.residuals.last = Math.max(linear.residual, UNCHECKED.rate * norm);
        return undefined;
      }

      // The step is about as large as the error was, and that falls as the residual does.
      const share = isSolved ? await equations.harmlessShare?.(step) : undefined;
      harmless = norm * Math.min(LEAST_TELLING_RATE, share ?? 0);
      if (Math.hypot(foreseenRate * norm, linear.residual) < harmless) return undefined;

      // A step that does not lower the residual is shortened. If an old or approximate Jacobian is to blame, it is taken back.
      const isExact = record.isNew && !isApproximate;
      await this.evaluate(false);
      if (isExact) await this.backtrack(norm);
      const rate = this.norm / norm;
      if (!(rate < 1)) {
        if (isExact) return `Newton's method stalled at a relative residual of ${(norm / size).toExponential(1)}`;
        addScaled(unknowns, step);
        assign(residual, before);
        this.norm = norm;
        harmless = 0;
      }

      const verdict = record.judge(rate, target() / this.norm, isApproximate);
      if (verdict === 'exact') equations.giveUpApproximation!();
      forcing = eisenstatWalker(norm, linear.residual, rate * norm, verdict !== 'keep' && !this.isApproximate);
      if (isApproximate) this.firstForcing ??= forcing;
      foreseenRate = SAFETY * rate;
      if (verdict !== 'keep') await this.renewJacobian();
      else if (this.norm > target()) await anderson.learn(step, before, residual);
    }
    return `Newton's method did not converge in ${MOST_STEPS} steps`;
  }

  /** Solves J s = R, and subtracts s from the unknowns. The residual is used up. */
  private async takeStep(goal: Goal): Promise<Convergence> {
    const { anderson, residual, step } = this;
    const { shares, left } = await anderson.reduce(residual);
    const linear = await this.solver.solve(residual, left, step, goal);
    this.iterations.push(linear.iterations);
    this.residuals.last = linear.residual;
    anderson.addSteps(step, shares);
    addScaled(this.unknowns, step, -1);
    return linear;
  }

  /** Halves the step just taken until the residual is below `norm`, or the step too short. */
  private async backtrack(norm: number): Promise<void> {
    for (let damping = 1 / 2; damping >= LEAST_DAMPING && !(this.norm < norm); damping /= 2) {
      assign(this.step, this.step, 1 / 2);
      addScaled(this.unknowns, this.step);
      await this.evaluate(false);
    }
  }

  private async evaluate(withJacobian: boolean): Promise<void> {
    const { solver, residual } = this;
    clear(residual);
    await this.equations.evaluate(residual, withJacobian);
    if (withJacobian) await solver.update();
    this.norm = await solver.operator.layout.norm(await solver.scaled(residual));
    this.residuals.last = this.norm;
  }

  /** The residual stays as it is, but its scale may change. */
  private async renewJacobian(): Promise<void> {
    const { solver, residual } = this;
    this.anderson.forget();
    await this.equations.evaluate(undefined, true);
    assignQuotient(residual, residual, solver.scale);
    await solver.update();
    assignTimes(residual, residual, solver.scale);
    this.norm = await solver.operator.layout.norm(residual);
  }

  private async size(): Promise<number> {
    return Math.min(this.largestSize, await this.solver.sizeOf(this.unknowns));
  }

  private describeStop({ iterations, residual }: Convergence, size: number): string {
    const reached = (residual / size).toExponential(1);
    return `the linear solver stopped after ${iterations} iterations at a relative residual of ${reached}, above the tolerance of ${this.tolerance}`;
  }
}

/** Damped, inexact Newton, until the scaled residual is `tolerance` times the size of the unknowns, or `reduction` times the first. */
export async function solveNewton(
  equations: Equations,
  unknowns: ConsistentVector,
  tolerance: number,
  reduction = 0,
): Promise<Outcome> {
  using arena = new Arena();
  const newton = new Newton(equations, unknowns, tolerance, reduction, arena);
  const failure = await newton.solve();
  const { iterations, residuals, isRough, firstForcing } = newton;
  return { iterations, residuals, isRough, firstForcing, failure, retry: !equations.isLinear && iterations.length > 0 };
}
