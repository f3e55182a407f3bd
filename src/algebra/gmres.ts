import { Arena, type KernelFloat64 } from '../kernels/memory.js';
import { addScaled, assign, assignQuotient, assignSum, assignTimes, clear } from '../kernels/sparse.js';
import type { Layout } from './layout.js';
import type { Operator, Preconditioner } from './operator.js';
import type { ConsistentVector } from './vector.js';

export interface LinearSystem {
  readonly operator: Pick<Operator, 'layout' | 'addProduct'>;
  readonly preconditioner: Pick<Preconditioner, 'apply'>;
  /** The weight of each equation in the residual's norm. */
  readonly scale: KernelFloat64;
}

export interface Goal {
  /** The scaled residual to reach. */
  readonly target: number;
  /** Whether to compute it anew at the end, which is needless if the caller goes on to compute its own. */
  readonly verify: boolean;
  /** A first restart after so many iterations halves the memory of a solve that needs about twice as many. */
  readonly firstRestart?: number;
}

export interface Convergence {
  readonly converged: boolean;
  readonly iterations: number;
  readonly residual: number;
}

const RESTART = 60;
/** A step or cycle that leaves more than this share of the residual has stalled. */
const STALLED = 0.9;

/**
 * Flexible GMRES in its adaptive "simpler" form (Jiránek and Rozložník, 2010), which searches along the residual while
 * that makes progress. The new vector is then nearly orthogonal already, so one fused reduction per step is enough.
 */
class Gmres {
  /** The preconditioned search directions z, and their images A z, made orthonormal. */
  private readonly directions: ConsistentVector[] = [];
  private readonly images: ConsistentVector[] = [];
  private readonly layout: Layout;

  iterations = 0;

  constructor(
    private readonly system: LinearSystem,
    private readonly mostIterations: number,
    private readonly arena: Arena,
  ) {
    this.layout = system.operator.layout;
  }

  vector(): KernelFloat64 {
    return this.arena.float64(this.layout.size);
  }

  /** y = the scaled, consistent A x. */
  async apply(y: KernelFloat64, x: ConsistentVector): Promise<void> {
    clear(y);
    await this.system.operator.addProduct(y, x);
    await this.layout.accumulate(y);
    assignTimes(y, y, this.system.scale);
  }

  /** Makes image k orthonormal to those before. Gives its coefficients, the residual's along it, and that one's norm. */
  private async orthonormalize(
    k: number,
    residual: ConsistentVector,
  ): Promise<{ column: number[]; along: number; norm: number }> {
    const { layout } = this;
    const image = this.images[k];
    const column = new Array<number>(k + 1).fill(0);
    for (let pass = 0; ; pass++) {
      const others = [...this.images.slice(0, k + 1), residual];
      const dots = await layout.comm.sum([
        ...others.map((other) => layout.dot(image, other)),
        layout.dot(residual, residual),
      ]);
      let square = dots[k];
      for (let i = 0; i < k; i++) {
        addScaled(image, this.images[i], -dots[i]);
        column[i] += dots[i];
        square -= dots[i] ** 2;
      }
      // What is left after much cancellation is not orthogonal yet.
      if (square < 0.01 * dots[k] && pass === 0) continue;
      column[k] = Math.sqrt(square);
      assign(image, image, 1 / column[k]);
      return { column, along: dots[k + 1] / column[k], norm: Math.sqrt(dots[k + 2]) };
    }
  }

  /** Improves `solution`, whose scaled residual is given and is used up. Gives that one's norm, by the recurrence. */
  async cycle(solution: ConsistentVector, residual: ConsistentVector, target: number, length: number): Promise<number> {
    const { system, layout, directions, images } = this;
    const columns: number[][] = [];
    const steps: number[] = [];
    let search = residual;
    let left = Infinity;
    for (let k = 0; k < length && this.iterations < this.mostIterations && left > target; k++) {
      directions[k] ??= this.vector();
      images[k] ??= this.vector();
      // The image's room is free until the direction is known.
      assignQuotient(images[k], search, system.scale);
      await system.preconditioner.apply(layout.scatter(images[k]), directions[k]);
      await this.apply(images[k], directions[k]);
      const { column, along, norm } = await this.orthonormalize(k, residual);
      if (!Number.isFinite(along)) break;
      columns.push(column);
      steps.push(along);
      addScaled(residual, images[k], -along);
      left = Math.sqrt(Math.max(0, norm ** 2 - along ** 2));
      search = left > STALLED * norm ? images[k] : residual;
      this.iterations++;
    }
    // Back substitution turns the steps along the images into steps along the directions.
    for (let k = steps.length - 1; k >= 0; k--) {
      steps[k] /= columns[k][k];
      for (let i = 0; i < k; i++) steps[i] -= columns[k][i] * steps[k];
      addScaled(solution, directions[k], steps[k]);
    }
    return left;
  }
}

/** Solves A x = b, given the scaled b, until the goal is reached or progress stalls. */
export async function solveLinear(
  system: LinearSystem,
  scaledRhs: ConsistentVector,
  solution: ConsistentVector,
  { target, verify, firstRestart = RESTART }: Goal,
  mostIterations: number,
): Promise<Convergence> {
  using arena = new Arena();
  const gmres = new Gmres(system, mostIterations, arena);
  const residual = gmres.vector();
  const endAt = (norm: number): Convergence => ({
    converged: norm <= target,
    iterations: gmres.iterations,
    residual: norm,
  });
  clear(solution);
  let before = Infinity;
  for (let length = firstRestart; ; length = RESTART) {
    if (gmres.iterations > 0) await gmres.apply(residual, solution);
    assignSum(residual, 1, scaledRhs, -1, residual);
    const norm = await system.operator.layout.norm(residual);
    const goesOn = norm > target && norm < STALLED * before && gmres.iterations < mostIterations;
    if (!goesOn) return endAt(norm);
    const left = await gmres.cycle(solution, residual, target, length);
    if (!verify && left <= target) return endAt(left);
    // A short cycle does not show whether a long one would stall.
    if (length === RESTART) before = norm;
  }
}
