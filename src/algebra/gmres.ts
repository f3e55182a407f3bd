import { Arena } from '../kernels/memory.js';
import { addScaled, assign, assignQuotient, assignTimes, clear } from '../kernels/sparse.js';
import type { Layout } from './layout.js';

export interface LinearSystem {
  readonly layout: Layout;
  /** The weight of each equation in the residual's norm. */
  readonly scale: Float64Array;
  /** y += A x, from a consistent x to a partial y. */
  addProduct(y: Float64Array, x: Float64Array): void;
  /** From a partial right side, which may be overwritten, to a consistent solution. */
  precondition(rhs: Float64Array, solution: Float64Array): Promise<void>;
}

export interface Goal {
  /** The scaled residual to reach. */
  readonly target: number;
  /** Whether to compute it anew at the end, which is needless if the caller goes on to compute its own. */
  readonly verify: boolean;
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
  private readonly arena = new Arena();
  private readonly directions: Float64Array[] = [];
  private readonly images: Float64Array[] = [];
  private readonly work: Float64Array;

  iterations = 0;

  constructor(
    private readonly system: LinearSystem,
    private readonly mostIterations: number,
  ) {
    this.work = this.vector();
  }

  vector(): Float64Array {
    return this.arena.float64(this.system.layout.size);
  }

  release(): void {
    this.arena.release();
  }

  /** y = the scaled, consistent A x. */
  async apply(y: Float64Array, x: Float64Array): Promise<void> {
    clear(y);
    this.system.addProduct(y, x);
    await this.system.layout.accumulate(y);
    assignTimes(y, y, this.system.scale);
  }

  /** Makes image k orthonormal to those before. Gives its coefficients, the residual's along it, and that one's norm. */
  private async orthonormalize(
    k: number,
    residual: Float64Array,
  ): Promise<{ column: number[]; along: number; norm: number }> {
    const { layout } = this.system;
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
      if (square < 0.01 * dots[k] && pass === 0) continue;
      column[k] = Math.sqrt(square);
      assign(image, image, 1 / column[k]);
      return { column, along: dots[k + 1] / column[k], norm: Math.sqrt(dots[k + 2]) };
    }
  }

  /** Improves `solution`, whose scaled residual is given and is used up. Gives that one's norm, by the recurrence. */
  async cycle(solution: Float64Array, residual: Float64Array, target: number): Promise<number> {
    const columns: number[][] = [];
    const steps: number[] = [];
    let search = residual;
    let left = Infinity;
    for (let k = 0; k < RESTART && this.iterations < this.mostIterations; k++, this.iterations++) {
      assignQuotient(this.work, search, this.system.scale);
      this.system.layout.scatter(this.work);
      await this.system.precondition(this.work, (this.directions[k] ??= this.vector()));
      await this.apply((this.images[k] ??= this.vector()), this.directions[k]);
      const { column, along, norm } = await this.orthonormalize(k, residual);
      if (!Number.isFinite(along)) break;
      columns.push(column);
      steps.push(along);
      addScaled(residual, this.images[k], -along);
      left = Math.sqrt(Math.max(0, norm ** 2 - along ** 2));
      search = left > STALLED * norm ? this.images[k] : residual;
      if (left > target) continue;
      this.iterations++;
      break;
    }
    for (let k = steps.length - 1; k >= 0; k--) {
      steps[k] /= columns[k][k];
      for (let i = 0; i < k; i++) steps[i] -= columns[k][i] * steps[k];
      addScaled(solution, this.directions[k], steps[k]);
    }
    return left;
  }
}

/** Solves A x = b, given the scaled and consistent b, until the goal is reached or progress stalls. */
export async function solveLinear(
  system: LinearSystem,
  scaledRhs: Float64Array,
  solution: Float64Array,
  { target, verify }: Goal,
  mostIterations: number,
): Promise<Convergence> {
  const gmres = new Gmres(system, mostIterations);
  const residual = gmres.vector();
  const finish = (norm: number): Convergence => {
    gmres.release();
    return { converged: norm <= target, iterations: gmres.iterations, residual: norm };
  };
  clear(solution);
  for (let before = Infinity; ;) {
    if (gmres.iterations > 0) await gmres.apply(residual, solution);
    else clear(residual);
    assign(residual, residual, -1);
    addScaled(residual, scaledRhs);
    const norm = await system.layout.norm(residual);
    if (!(norm > target && norm < STALLED * before && gmres.iterations < mostIterations)) return finish(norm);
    const left = await gmres.cycle(solution, residual, target);
    if (!verify && left <= target) return finish(left);
    before = norm;
  }
}
