import { type Convergence, type Goal, type LinearSystem, solveLinear } from '../algebra/gmres.js';
import { Layout } from '../algebra/layout.js';
import type { Arena } from '../kernels/memory.js';
import { addProducts, addScaled, assign, assignQuotient, assignTimes } from '../kernels/sparse.js';
import type { Assembler, Jacobian, State } from '../space/assembler.js';
import type { Stopwatch } from '../support/stopwatch.js';
import type { FreeConstants } from '../solver/free-constants.js';
import { findScale } from '../solver/scaling.js';
import type { SpatialSolver } from '../solver/spatial-solver.js';
import type { TimeBasis } from './time-basis.js';

/** Building a preconditioner costs about as much as this many iterations with it. */
const FACTOR_COST = 12;
const MOST_ITERATIONS = 1200;

/**
 * The linearized equations of a slab: one spatial Jacobian per time node, joined by the time derivative. Its vectors
 * hold the nodes one after another.
 */
export class SlabOperator implements LinearSystem {
  readonly layout: Layout;

  readonly scale: Float64Array;
  private inverseStep = 0;
  private state: State | undefined;
  private readonly work: Float64Array;
  private readonly rotated: Float64Array;
  /** Iterations per digit with a new preconditioner, and those spent beyond that since. */
  private freshRate = 0;
  private waste = Infinity;

  constructor(
    private readonly assembler: Assembler,
    readonly time: TimeBasis,
    readonly jacobians: readonly Jacobian[],
    private readonly spatial: SpatialSolver,
    private readonly viscous: boolean,
    private readonly clock: Stopwatch,
    arena: Arena,
    private readonly constants?: FreeConstants,
  ) {
    this.layout = Layout.concatenate(jacobians.map(() => assembler.layout));
    this.scale = arena.float64(this.layout.size);
    this.rotated = arena.float64(this.layout.size);
    this.work = arena.float64(assembler.layout.size);
  }

  /** The part of a vector at one time node. */
  node(vector: Float64Array, node: number): Float64Array {
    const { size } = this.assembler.layout;
    return vector.subarray(node * size, (node + 1) * size);
  }

  /** to = Σ weights[j] × node j of `vector`. */
  combine(to: Float64Array, weights: readonly number[], vector: Float64Array): Float64Array {
    weights.forEach((weight, j) => (j === 0 ? assign : addScaled)(to, this.node(vector, j), weight));
    return to;
  }

  /** Tells that the Jacobians now stand for these states. */
  async update(inverseStep: number, states: readonly State[]): Promise<void> {
    if (Math.abs(inverseStep - this.inverseStep) > 0.01 * inverseStep) this.waste = Infinity;
    this.inverseStep = inverseStep;
    this.state = states[this.frozenNode];
    if (this.waste <= FACTOR_COST) return;
    await findScale(this.work, this.assembler, this.jacobians[this.frozenNode], this.shift);
    this.jacobians.forEach((_, node) => assign(this.node(this.scale, node), this.work));
  }

  addProduct(y: Float64Array, x: Float64Array): void {
    this.jacobians.forEach(({ value, rate }, i) => {
      const change = this.combine(this.work, this.time.derivative[i], x);
      this.assembler.fields.forEach((_, row) => {
        const products = [...value.products(row, this.node(x, i)), ...rate.products(row, change, this.inverseStep)];
        addProducts(value.part(this.node(y, i), row), products);
      });
    });
  }

  async precondition(rhs: Float64Array, solution: Float64Array): Promise<void> {
    const { rotation, triangle, excess } = this.time.split;
    const { work, rotated } = this;
    for (const [k, row] of rotation.entries()) {
      const spare = this.node(solution, 0);
      this.combine(work, row, rhs);
      if (k > 0) {
        this.combine(spare, triangle[k].slice(0, k), rotated);
        this.jacobians[this.frozenNode].rate.addProduct(work, spare, -this.inverseStep);
      }
      const inertial = (): Float64Array => this.combine(spare, excess[k], rhs);
      await this.spatial.solve(work, this.node(rotated, k), rotation.length > 1 ? inertial : undefined);
    }
    const back = rotation.map((_, i) => rotation.map((row) => row[i]));
    back.forEach((row, i) => this.combine(this.node(solution, i), row, rotated));
    // The solvers leave huge free constants, which would cost digits and pass for the size of the unknowns.
    await this.constants?.center(back.map((_, i) => this.node(solution, i)));
  }

  /** Makes a partial residual consistent and scaled, and gives its norm. */
  async measure(residual: Float64Array): Promise<number> {
    await this.layout.accumulate(residual);
    assignTimes(residual, residual, this.scale);
    return this.layout.norm(residual);
  }

  /** The size of the unknowns, in the units of a scaled residual. */
  sizeOf(unknowns: Float64Array): Promise<number> {
    assignQuotient(this.rotated, unknowns, this.scale);
    return this.layout.norm(this.rotated);
  }

  /** Solves for a measured right side. The preconditioner is kept until the iterations that it wastes would pay for a new one. */
  solve(rhs: Float64Array, norm: number, solution: Float64Array, goal: Goal): Promise<Convergence> {
    return this.clock.time('solve', async () => {
      const digits = Math.max(1, Math.log10(norm / goal.target));
      let spent = 0;
      if (this.waste <= FACTOR_COST) {
        const expected = Math.ceil(this.freshRate * digits);
        const patience = Math.min(MOST_ITERATIONS, 1.5 * expected + FACTOR_COST);
        const kept = await solveLinear(this, rhs, solution, goal, patience);
        this.waste += Math.max(0, kept.iterations - expected);
        if (kept.converged) return kept;
        spent = kept.iterations;
      }
      const operator = {
        jacobian: this.jacobians[this.frozenNode],
        shift: this.shift,
        state: this.state!,
        viscous: this.viscous,
      };
      await this.clock.time('precondition', () => this.spatial.factor(operator));
      const fresh = await solveLinear(this, rhs, solution, goal, MOST_ITERATIONS);
      this.freshRate = fresh.iterations / digits;
      this.waste = 0;
      return { ...fresh, iterations: spent + fresh.iterations };
    });
  }

  /** The preconditioner takes the Jacobian of this node for all. */
  private get frozenNode(): number {
    return this.jacobians.length >> 1;
  }

  private get shift(): number {
    return this.time.split.triangle[0][0] * this.inverseStep;
  }
}
