import type { LinearSolver } from '../../algebra/linear-solver.js';
import { isSameStep } from '../../algebra/reuse.js';
import type { ConsistentVector } from '../../algebra/vector.js';
import type { Form } from '../../forms/form.js';
import { Arena } from '../../kernels/memory.js';
import { addScaled, assign } from '../../kernels/sparse.js';
import { type Dense, dot } from '../../numerics/dense.js';
import { lengthOf } from '../../numerics/least-squares-secants.js';
import { CONTINUATION, INVERSE_STEP } from '../../physics/physics.js';
import type { SpatialSolver } from '../../solver/linearization.js';
import { solverInSpace } from '../../solver/spatial-system.js';
import { substructuring } from '../../solver/substructuring.js';
import type { Assembler, Jacobian } from '../../space/assembler.js';
import { Stopwatch } from '../../support/stopwatch.js';

const MOST_STEPS = 15;
/** A linear solve leaves this share of the residual. */
const FORCING = 1e-3;
const RESPONSE_FORCING = 1e-6;
/** Newton's method ends with a step below this share of its first, of the way through the slab, or of the displacement. */
const SETTLED = { ofFirstStep: 1e-4, ofWay: 1e-4, ofDisplacement: 1e-9 };
/** The Jacobian is kept until some point has moved by this share of a cell. */
const SAME_SHAPE = 0.01;
/** The least share of a change in the load that is tried on its own. */
const LEAST_STRIDE = 1 / 256;

/** The unknowns of a solid at one time, by component. */
export interface SolidState {
  readonly displacement: Float64Array;
  readonly velocity: Float64Array;
}

/** What does not change while a slab of the solid is solved again and again. */
export interface SolidSlab {
  readonly before: SolidState;
  /** 0 for a steady problem. */
  readonly inverseStep: number;
  /** The symbols of the clamps' motion. */
  readonly uniforms: Readonly<Record<string, number>>;
}

/** Solves an elastic solid through a slab, under given loads. */
export class Structure {
  /** The displacement at all time nodes, and the load and the share of the weight that it balances. */
  readonly unknowns: ConsistentVector;
  private balanced: { load: Float64Array; weight: number };
  private readonly given: ConsistentVector;
  private readonly jacobian: Jacobian;
  private readonly solver: LinearSolver;
  private slab!: SolidSlab;
  /** The unknowns that the Jacobian was taken at, if it is still of use. */
  private linearizedAt: Float64Array | undefined;

  static async create(assembler: Assembler, equation: Form, inversion: Form, derivative: Dense): Promise<Structure> {
    const jacobian = assembler.createJacobian(equation, assembler.discretization.arena);
    // Multigrid by components cannot bend a thin part.
    const factors = await substructuring(assembler, jacobian);
    return new Structure(assembler, equation, [inversion], derivative, jacobian, factors);
  }

  private constructor(
    readonly assembler: Assembler,
    private readonly equation: Form,
    private readonly inversion: readonly Form[],
    private readonly derivative: Dense,
    jacobian: Jacobian,
    factors: SpatialSolver,
  ) {
    const { arena, reference } = assembler.discretization;
    this.unknowns = arena.float64(assembler.layout.size);
    this.given = arena.float64(assembler.layout.size);
    this.balanced = { load: new Float64Array(assembler.layout.size), weight: 0 };
    this.jacobian = jacobian;
    const linearization = { jacobian, shift: 0, state: { configuration: reference, uniforms: {} } };
    this.solver = solverInSpace({ assembler, solver: factors, constants: [] }, linearization, new Stopwatch(), arena);
  }

  /** The unknowns at one time. */
  get size(): number {
    return this.unknowns.length / this.derivative.length;
  }

  /** The start gives the accelerations (D² 1) d₋ / τ² + (D 1) v₋ / τ. `guessAt` gives a first displacement at each node. */
  begin(slab: SolidSlab, guessAt: (node: number) => Float64Array): void {
    const { derivative, size } = this;
    const { before, inverseStep } = slab;
    const sums = derivative.map((row) => row.reduce((a, b) => a + b));
    for (const [node, row] of derivative.entries()) {
      const [ofDisplacement, ofVelocity] = [dot(row, sums) * inverseStep ** 2, sums[node] * inverseStep];
      const known = before.displacement.map((value, i) => ofDisplacement * value + ofVelocity * before.velocity[i]);
      this.given.set(known, node * size);
      this.unknowns.set(guessAt(node), node * size);
    }
    if (!isSameStep(inverseStep, this.slab?.inverseStep ?? NaN)) this.forget();
    this.slab = slab;
  }

  /** At the slab's end. */
  get end(): SolidState {
    const { unknowns, size, derivative } = this;
    const { before, inverseStep } = this.slab;
    const weights = derivative.at(-1)!;
    const velocity = before.displacement.map(
      (from, i) =>
        inverseStep * weights.reduce((sum, weight, node) => sum + weight * (unknowns[node * size + i] - from), 0),
    );
    return { displacement: unknowns.slice(-size), velocity };
  }

  /** Balances a load, approaching it from the last one in strides where it must. Gives the reason if that fails. */
  async solve(load: Float64Array): Promise<string | undefined> {
    const { unknowns, balanced: from } = this;
    const lastSolved = unknowns.slice();
    let reached = 0;
    let stride = 1;
    while (reached < 1) {
      const share = Math.min(1, reached + stride);
      const between = {
        load: load.map((value, i) => from.load[i] + share * (value - from.load[i])),
        weight: from.weight + share * (1 - from.weight),
      };
      const failure = await this.newton(between.load, between.weight);
      if (failure) {
        unknowns.set(lastSolved);
        stride = (share - reached) / 4;
        // In time, a shorter slab is the better remedy.
        if (stride < LEAST_STRIDE || this.slab.inverseStep > 0) return failure;
      } else {
        lastSolved.set(unknowns);
        this.balanced = between;
        reached = share;
        stride *= 2;
      }
    }
    return undefined;
  }

  /** How a small load more would change the displacement at the slab's end. */
  async responseTo(load: Float64Array): Promise<Float64Array> {
    const { solver, assembler } = this;
    using arena = new Arena();
    const [applied, response] = [arena.float64(load), arena.float64(load.length)];
    const norm = await assembler.layout.norm(await solver.scaled(applied));
    if (norm > 0) await solver.solve(applied, norm, response, { target: RESPONSE_FORCING * norm, verify: false });
    return response.slice(-this.size);
  }

  private forget(): void {
    this.solver.expire();
    this.linearizedAt = undefined;
  }

  /** How far the solid has come in this slab. A steady one has no way. */
  private get way(): number {
    const { before, inverseStep } = this.slab;
    const last = this.unknowns.subarray(-this.size);
    return inverseStep > 0 ? lengthOf(before.displacement.map((from, i) => last[i] - from)) : 0;
  }

  private isNearLinearization(): boolean {
    const [cell] = this.assembler.discretization.mesh.cells.edgesOf(0);
    return this.linearizedAt?.every((value, i) => Math.abs(value - this.unknowns[i]) <= SAME_SHAPE * cell) ?? false;
  }

  /**
   * Undamped, and judged by its steps. A slender part's residual says little: a good step that turns the part also stretches
   * it, which raises the residual, while a small residual can hide much bending.
   */
  private async newton(load: Float64Array, weight: number): Promise<string | undefined> {
    const { assembler, solver, unknowns, slab } = this;
    const { layout } = assembler;
    using arena = new Arena();
    const [applied, residual, step] = [arena.float64(load), arena.float64(layout.size), arena.float64(layout.size)];
    const uniforms = { ...slab.uniforms, [INVERSE_STEP]: slab.inverseStep, [CONTINUATION]: weight };
    const state = { configuration: assembler.discretization.reference, uniforms, value: unknowns, given: this.given };
    let firstLength: number | undefined;
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      assign(residual, applied, -1);
      const keepsJacobian = steps < 2 && this.isNearLinearization();
      assembler.assemble(this.equation, state, residual, keepsJacobian ? undefined : this.jacobian);
      if (!keepsJacobian) this.linearizedAt = unknowns.slice();
      await solver.update();
      const norm = await layout.norm(await solver.scaled(residual));
      if (norm === 0) return undefined;
      if (!Number.isFinite(norm)) break;
      const linear = await solver.solve(residual, norm, step, { target: FORCING * norm, verify: false });
      if (!linear.converged) break;
      addScaled(unknowns, step, -1);

      const length = await layout.norm(step);
      firstLength ??= length;
      const enough = Math.max(
        SETTLED.ofFirstStep * firstLength,
        SETTLED.ofWay * this.way,
        SETTLED.ofDisplacement * (await layout.norm(unknowns)),
      );
      if (length > enough) continue;
      const [inverted] = await assembler.totals(this.inversion, state);
      return inverted > 0 ? 'turns inside out' : undefined;
    }
    this.forget();
    return 'buckles or turns inside out: it has no stable shape near its last';
  }
}
