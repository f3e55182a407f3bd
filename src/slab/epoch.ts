import { lagrange } from '../numerics/lagrange.js';
import type { Configuration } from '../kernels/element.js';
import { Arena } from '../kernels/memory.js';
import { addScaled, assign } from '../kernels/sparse.js';
import { CONTINUATION, type Physics } from '../physics/physics.js';
import type { Assembler, State } from '../space/assembler.js';
import { Discretization } from '../space/discretization.js';
import { type Form, testOf } from '../forms/form.js';
import { memoized } from '../support/memo.js';
import { TIME } from '../symbolic/expression.js';
import { dot } from '../symbolic/vector.js';
import { cutAt, type CutRequest } from '../remap/cutting.js';
import { type Distortion, measureDistortion } from '../motion/distortion.js';
import { collectDonors, type Donors } from '../remap/donors.js';
import { DeformationMap } from '../motion/map.js';
import type { Outcome } from '../algebra/newton.js';
import type { Problem } from '../problem/problem.js';
import { type Instants, SlabSystem } from './system.js';
import { transferLoad } from '../remap/transfer.js';

const initialLoad = memoized(({ fields, initial }: Physics): Form => ({
  volume: dot(
    initial,
    fields.map(({ name }) => testOf(name)),
  ),
}));

/** A solved slab. Its vectors last until the next is solved. */
export interface Slab {
  readonly step: number;
  /** The state that it started from, and that at each time node. */
  readonly before: State;
  readonly nodes: readonly State[];
}

/** The slabs from one cut of the mesh to the next, and the solution as it goes through them. */
export class Epoch {
  readonly assembler: Assembler;
  /** The solution at `time`, on the mesh as it has moved by then. */
  state: State;
  time: number;
  /** The last slab, if one was solved since the cut. */
  slab: Slab | undefined;
  private readonly unknowns: Float64Array;
  private readonly trial: Float64Array;
  private readonly before: Float64Array;
  /** The time nodes of the slab that the mesh was last moved through. */
  instants: Instants = [];
  /** Configurations to place time nodes in: one more than there are nodes, since the last slab's end stays in use. */
  private readonly pool: Configuration[];

  static async cut(problem: Problem, request: CutRequest): Promise<Epoch> {
    const { clock, bodies, method } = problem;
    const discretization = await clock.time(
      'cut',
      async () => new Discretization(await cutAt(problem, request), bodies.length, method.spaceOrder, new Arena()),
    );
    const system = await clock.time('space', () => SlabSystem.create(problem, discretization));
    const map = await clock.time('map', () => DeformationMap.create(problem, discretization, request.time));
    return new Epoch(problem, request.time, discretization, system, map, await system.operator.layout.count());
  }

  private constructor(
    private readonly problem: Problem,
    readonly cutTime: number,
    readonly discretization: Discretization,
    readonly system: SlabSystem,
    readonly map: DeformationMap,
    /** In one slab, over all ranks and time nodes. */
    readonly unknownCount: number,
  ) {
    const { arena, reference } = discretization;
    this.assembler = system.assembler;
    this.time = cutTime;
    this.unknowns = arena.float64(system.operator.layout.size);
    this.trial = arena.float64(system.operator.layout.size);
    this.before = arena.float64(this.assembler.layout.size);
    this.state = { configuration: reference, uniforms: this.uniformsAt(cutTime), value: this.before };
    const { length } = reference.positions;
    this.pool = [0, ...system.time.nodes].map(() =>
      map.moves
        ? { ...reference, positions: arena.float64(length), velocities: arena.float64(length) }
        : { ...reference },
    );
  }

  /** Starts from the initial value, or from an earlier epoch's solution. */
  async begin(donors?: Donors): Promise<Outcome> {
    const { physics, bodies } = this.problem;
    if (physics.fluid && bodies.some(({ rigid }) => !rigid)) {
      // The start must meet the velocity of deforming walls, which is the mesh's.
      await this.map.place(this.cutTime, this.pool[0]);
      this.state = { ...this.state, configuration: this.pool[0] };
    }
    const arena = new Arena();
    const load = arena.float64(this.assembler.layout.size);
    if (donors) await transferLoad(donors, physics.initial.length, this.assembler, load);
    else this.assembler.assemble(initialLoad(physics), this.state, load);
    const outcome = await this.system.project(this.state, load, this.before);
    arena.release();
    return outcome;
  }

  /** Goes on from stored values of the unknowns at a later time than the cut. */
  async restore(time: number, values: Float64Array): Promise<void> {
    await this.map.place(time, this.pool[0]);
    this.before.set(values);
    this.time = time;
    this.state = { configuration: this.pool[0], uniforms: this.uniformsAt(time), value: this.before };
  }

  /** The solution, in a form that outlasts the epoch and that another can begin from. */
  donors(): Donors {
    return collectDonors(this.assembler, this.state, this.problem.physics.initial.length);
  }

  release(): void {
    this.discretization.arena.release();
  }

  /** Of the slab that ends at `end`. */
  nodeTimes(end: number): number[] {
    return this.system.time.nodes.map((node) => (node === 1 ? end : this.time + node * (end - this.time)));
  }

  /** Moves the mesh through the slab that ends at `end`. */
  async move(end: number): Promise<Distortion> {
    const free = this.pool.filter((configuration) => configuration !== this.state.configuration);
    const times = this.nodeTimes(end);
    this.instants = times.map((time, i) => ({ configuration: free[i], uniforms: this.uniformsAt(time) }));
    for (const [i, time] of times.entries()) await this.map.place(time, free[i]);
    return measureDistortion(this.discretization, this.map.moves ? free.slice(0, times.length) : []);
  }

  /** Solves the slab that the mesh was last moved through, on trial: the solution stays as it was until `accept`. */
  async attempt(): Promise<Outcome> {
    this.predict(this.step, this.slab !== undefined);
    const outcome = await this.correct();
    if (!outcome.failure || !outcome.retry || !this.slab) return outcome;
    this.predict(this.step, false);
    const second = await this.correct();
    return { ...second, iterations: [...outcome.iterations, ...second.iterations] };
  }

  /** Solves it again from the last trial, once the mesh has been moved a little differently. */
  correct(): Promise<Outcome> {
    const { system, instants, trial } = this;
    return this.problem.steady
      ? system.solveSteady(instants, trial)
      : system.solve(instants, 1 / this.step, this.state.value!, trial);
  }

  get trialStates(): State[] {
    return this.statesOf(this.trial);
  }

  /** Makes the trial the solution, and goes on to the end of its slab. */
  accept(): void {
    assign(this.before, this.state.value!);
    assign(this.unknowns, this.trial);
    const nodes = this.statesOf(this.unknowns);
    this.slab = { step: this.step, before: { ...this.state, value: this.before }, nodes };
    this.state = nodes.at(-1)!;
    this.time = this.state.uniforms[TIME];
  }

  private get step(): number {
    return this.instants.at(-1)!.uniforms[TIME] - this.time;
  }

  private statesOf(unknowns: Float64Array): State[] {
    return this.instants.map((instant, i) => ({ ...instant, value: this.system.operator.node(unknowns, i) }));
  }

  private uniformsAt(time: number): State['uniforms'] {
    return Object.assign(
      { [TIME]: time, [CONTINUATION]: 1 },
      ...this.problem.bodies.map((body) => body.uniformsAt(time)),
    );
  }

  /** Starts the unknowns at the last slab's polynomial, carried on in time, or else at its last value. */
  private predict(step: number, extrapolate: boolean): void {
    const {
      operator,
      time: { nodes },
    } = this.system;
    const evolving = this.assembler.offsets[this.problem.physics.initial.length];
    nodes.forEach((node, i) => {
      const guess = operator.node(this.trial, i);
      if (!extrapolate) return assign(guess, this.state.value!);
      const at = 1 + (node * step) / this.slab!.step;
      // A multiplier has no value before the slab to pass through.
      operator.combine(guess, lagrange(nodes, at), this.unknowns);
      const [ofBefore, ...weights] = lagrange([0, ...nodes], at);
      const part = guess.subarray(0, evolving);
      assign(part, this.before, ofBefore);
      weights.forEach((weight, j) => addScaled(part, operator.node(this.unknowns, j), weight));
    });
  }
}
