import { Arena, type KernelFloat64 } from '../kernels/memory.js';
import { assignQuotient, assignTimes } from '../kernels/sparse.js';
import type { Stopwatch } from '../support/stopwatch.js';
import { type Convergence, type Goal, solveLinear } from './gmres.js';
import type { Operator, Preconditioner } from './operator.js';
import { PreconditionerAge } from './reuse.js';
import type { ConsistentVector, PartialVector } from './vector.js';

const MOST_ITERATIONS = 1200;
/** With so many unknowns on each rank, a solve for so few digits restarts early once, to save memory. */
const FRUGAL = { unknowns: 500_000, digits: 4, firstRestart: 4 };

/** GMRES for an operator that changes, with a preconditioner that is renewed only when that pays. */
export class LinearSolver {
  readonly scale: KernelFloat64;
  private readonly age = new PreconditionerAge();
  private unknownsPerRank: number | undefined;

  constructor(
    readonly operator: Operator,
    readonly preconditioner: Preconditioner,
    private readonly clock: Stopwatch,
    arena: Arena,
  ) {
    this.scale = arena.float64(operator.layout.size);
  }

  /** Tells that the operator is far from the one that the preconditioner was made for. */
  expire(): void {
    this.age.expire();
  }

  /** Tells that the operator has changed. The scale lasts as long as the preconditioner. */
  async update(): Promise<void> {
    this.age.recordNewOperator();
    if (this.age.isStale) await this.operator.findScale(this.scale);
  }

  /** Makes a residual consistent and scaled, in place. */
  async scaled(residual: PartialVector): Promise<ConsistentVector> {
    const consistent = await this.operator.layout.accumulate(residual);
    assignTimes(consistent, consistent, this.scale);
    return consistent;
  }

  /** The size of the unknowns, in the units of a scaled residual. */
  async sizeOf(unknowns: ConsistentVector): Promise<number> {
    using arena = new Arena();
    const scaled = arena.float64(unknowns.length);
    assignQuotient(scaled, unknowns, this.scale);
    return await this.operator.layout.norm(scaled);
  }

  /** Solves for a scaled right side, whose norm is given. */
  async solve(rhs: ConsistentVector, norm: number, solution: ConsistentVector, wanted: Goal): Promise<Convergence> {
    const { age, clock } = this;
    const digits = Math.max(1, Math.log10(norm / wanted.target));
    const { layout } = this.operator;
    this.unknownsPerRank ??= (await layout.count()) / layout.comm.size;
    const isFrugal = this.unknownsPerRank > FRUGAL.unknowns && digits < FRUGAL.digits;
    const goal = isFrugal ? { ...wanted, firstRestart: FRUGAL.firstRestart } : wanted;
    return clock.time('solve', async () => {
      let spent = 0;
      if (!age.isStale) {
        const kept = await solveLinear(this, rhs, solution, goal, Math.min(MOST_ITERATIONS, age.allowance(digits)));
        age.recordSolve(kept.iterations, digits);
        if (kept.converged) return kept;
        spent = kept.iterations;
      }
      await clock.time('precondition', () => this.preconditioner.factor());
      const fresh = await solveLinear(this, rhs, solution, goal, MOST_ITERATIONS);
      age.renew();
      age.recordSolve(fresh.iterations, digits);
      return { ...fresh, iterations: spent + fresh.iterations };
    });
  }
}
