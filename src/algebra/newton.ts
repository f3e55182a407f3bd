import { Arena } from '../kernels/memory.js';
import { addScaled, clear } from '../kernels/sparse.js';
import type { SlabOperator } from '../slab/operator.js';

export interface Equations {
  readonly operator: SlabOperator;
  readonly linear: boolean;
  /** Whether the operator holds the Jacobian of a problem nearby, which is tried first. Never for a linear one. */
  readonly inherits: boolean;
  /** Sets the partial residual at the unknowns, and if asked brings the operator up to date. */
  evaluate(residual: Float64Array, withJacobian: boolean): Promise<void>;
}

export interface Outcome {
  /** Of each linear solve. */
  readonly iterations: number[];
  /** Why there is no solution, if there is none. */
  readonly failure?: string;
  /** Whether an easier problem of the same kind may yet be solved. */
  readonly retry?: boolean;
}

/** How far a linear solve lowers the residual: at first, and then as far as the last step proved the Jacobian right. */
const FORCING = { first: 3e-3, finest: 1e-5, coarsest: 0.05 };
/** The Jacobian is kept while it promises to finish in this many steps. A new one costs about four, and needs two. */
const STEPS_WORTH_A_JACOBIAN = 6;
const SLOWEST_RATE = 0.2;
/** Unknowns that outgrow their start by more are taken to be that size, lest a singular system pass by blowing up. */
const MOST_GROWTH = 1e6;
const MOST_STEPS = 40;
const LEAST_DAMPING = 1 / 16;

/** Damped, inexact Newton, until the scaled residual is `tolerance` times the size of the unknowns. */
export async function solveNewton(
  { operator, linear, inherits, evaluate }: Equations,
  unknowns: Float64Array,
  tolerance: number,
): Promise<Outcome> {
  const arena = new Arena();
  const [residual, step] = [arena.float64(unknowns.length), arena.float64(unknowns.length)];
  const iterations: number[] = [];
  const measure = async (withJacobian: boolean): Promise<number> => {
    clear(residual);
    await evaluate(residual, withJacobian);
    return operator.measure(residual);
  };

  const iterate = async (): Promise<string | undefined> => {
    let norm = await measure(!inherits);
    if (!Number.isFinite(norm)) return 'the equations are not finite';
    const largest = MOST_GROWTH * Math.max(norm, await operator.sizeOf(unknowns));
    const sizeNow = async (): Promise<number> => Math.min(largest, await operator.sizeOf(unknowns));
    for (let [fresh, forcing] = [!inherits, FORCING.first]; iterations.length < MOST_STEPS;) {
      const size = Math.max(norm, await sizeNow());
      if (norm <= tolerance * size) return undefined;
      const target = linear ? tolerance * size : Math.max(forcing * norm, 0.5 * tolerance * size);
      const solve = await operator.solve(residual, norm, step, { target, verify: linear });
      iterations.push(solve.iterations);
      addScaled(unknowns, step, -1);
      if (linear && solve.converged) return undefined;
      // From a start at zero, the size of the solution is known only now.
      if (linear && solve.residual <= tolerance * (await sizeNow())) return undefined;
      if (linear || !(solve.residual < 0.5 * norm)) {
        return `the linear solver stopped after ${solve.iterations} iterations at a relative residual of ${(solve.residual / size).toExponential(1)}, above the tolerance of ${tolerance}`;
      }
      let next = await measure(false);
      for (let damping = 1; !(next < norm) && fresh; next = await measure(false)) {
        if ((damping /= 2) < LEAST_DAMPING)
          return `Newton's method stalled at a relative residual of ${(norm / size).toExponential(1)}`;
        addScaled(unknowns, step, damping);
      }
      if (!(next < norm)) addScaled(unknowns, step);
      const rate = next / norm;
      fresh = !(
        next <= tolerance * size ||
        (rate < SLOWEST_RATE && next * rate ** STEPS_WORTH_A_JACOBIAN < tolerance * size)
      );
      const unforeseen = Math.sqrt(Math.max(0, next ** 2 - solve.residual ** 2)) / norm || 0;
      forcing = Math.max(
        FORCING.finest,
        Math.min(FORCING.coarsest, unforeseen * (fresh ? 0.5 * Math.min(1, rate) : 0.5)),
      );
      norm = fresh ? await measure(true) : next;
    }
    return `Newton's method did not converge in ${MOST_STEPS} steps`;
  };

  const failure = await iterate();
  arena.release();
  return { iterations, failure, retry: !linear && iterations.length > 0 };
}
