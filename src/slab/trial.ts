import { followedBy, type Outcome } from '../algebra/newton.js';
import type { ConsistentVector } from '../algebra/vector.js';
import type { Configuration } from '../kernels/element.js';
import { Arena } from '../kernels/memory.js';
import { addScaled, assign, clear } from '../kernels/sparse.js';
import { type Distortion, measureDistortion } from '../motion/distortion.js';
import { lagrange } from '../numerics/lagrange.js';
import { CONTINUATION } from '../physics/physics.js';
import type { Instant } from '../space/assembler.js';
import { type Slab, Solution, type Valued } from './solution.js';
import type { Stage } from './stage.js';
import { risenSwitches } from './switches.js';
import { nodeTimes, type TimeBasis } from './time-basis.js';
import { atNode } from './time-nodes.js';

interface Attempt {
  readonly continuation?: number;
  readonly stage?: Stage;
  readonly tolerance?: number;
  readonly reduction?: number;
}

function copyOf({ configuration, uniforms, value }: Valued, arena: Arena): Valued {
  const copy = (cells: Configuration): Configuration => ({
    ...cells,
    positions: arena.float64(cells.positions),
    velocities: arena.float64(cells.velocities),
  });
  const interiors = new Map([...(configuration.interiors ?? [])].map(([region, cells]) => [region, copy(cells)]));
  return { configuration: { ...copy(configuration), interiors }, uniforms, value: arena.float64(value) };
}

/** An attempt at the slab from a solution to a later time. It leaves that solution as it is, so it can be given up. */
export class Trial implements Disposable {
  /** The fields at all time nodes. They start at the solution's value. */
  readonly unknowns: ConsistentVector;
  /** The mesh at each time node, and how distorted it is there. */
  instants: readonly Instant[] = [];
  distortion!: Distortion;
  private readonly arena: Arena;
  private readonly meshArena: Arena;
  private assumed: Instant['uniforms'] = {};
  private isAccepted = false;

  /** Moves the mesh through the slab. A steady slab ends where it starts. */
  static async of(start: Solution, end: number): Promise<Trial> {
    const trial = new Trial(start, end);
    trial.startFromLastValue();
    await trial.moveMesh();
    if (!start.epoch.problem.steady) await trial.raiseSwitches(start.state);
    return trial;
  }

  private constructor(
    readonly start: Solution,
    readonly end: number,
  ) {
    const { discretization, assembler } = start.epoch;
    this.arena = new Arena(discretization.arena);
    this.meshArena = new Arena(this.arena);
    this.unknowns = this.arena.float64(this.basis.nodes.length * assembler.layout.size);
  }

  get step(): number {
    return this.end - this.start.time;
  }

  get states(): Valued[] {
    return this.instants.map((instant, node) => ({ ...instant, value: this.valueAt(node) }));
  }

  /** Moves the mesh anew, since the bodies' paths have changed. */
  moveMesh(): Promise<void> {
    const { epoch, time } = this.start;
    return epoch.problem.clock.time('map', async () => {
      this.meshArena.clear();
      const instants: Instant[] = [];
      for (const at of nodeTimes(this.basis, time, this.end)) instants.push(await epoch.instantAt(at, this.meshArena));
      const moved = epoch.map.moves ? instants.map(({ configuration }) => configuration) : [];
      this.instants = instants;
      this.assume(this.assumed);
      this.distortion = await measureDistortion(epoch.discretization, moved);
    });
  }

  /** Gives some symbols other values than the epoch does. The accepted solution keeps them. */
  assume(uniforms: Instant['uniforms']): void {
    this.assumed = { ...this.assumed, ...uniforms };
    this.instants = this.instants.map((instant) => ({ ...instant, uniforms: { ...instant.uniforms, ...uniforms } }));
  }

  startFromLastValue(): void {
    for (const node of this.basis.nodes.keys()) assign(this.valueAt(node), this.start.state.value);
  }

  /** Starts the unknowns at the polynomial of the slab before, carried on in time. */
  extrapolate(last: Slab): void {
    const { assembler } = this.start;
    const { nodes } = this.basis;
    for (const [node, position] of nodes.entries()) {
      const at = 1 + (position * this.step) / last.step;
      for (const { kind, components } of assembler.fields) {
        // A multiplier has no value before the slab to pass through.
        const known = kind === 'evolving' ? [last.before, ...last.nodes] : last.nodes;
        const weights = lagrange(kind === 'evolving' ? [0, ...nodes] : nodes, at);
        for (const component of components) {
          const guess = assembler.part(this.valueAt(node), component);
          clear(guess);
          known.forEach(({ value }, j) => addScaled(guess, assembler.part(value, component), weights[j]));
        }
      }
    }
  }

  /** Newton's method on a stage, by default the first, from the unknowns as they are. `continuation` is that symbol's value. */
  async solve(attempt: Attempt = {}): Promise<Outcome> {
    let outcome = await this.solveOnce(attempt);
    const hasNoPast = this.start.epoch.problem.steady && !attempt.stage;
    while (hasNoPast && !outcome.failure && (await this.raiseSwitches(this.states[0])))
      outcome = followedBy(outcome, await this.solveOnce(attempt));
    return outcome;
  }

  /** The solution at the slab's end, which takes over the trial's memory. A slab that looks back is longer than its trial. */
  accept(step = this.step): Solution {
    const { start, arena, states } = this;
    this.isAccepted = true;
    return new Solution(start.epoch, states.at(-1)!, arena, {
      step,
      before: copyOf(start.state, arena),
      nodes: states,
    });
  }

  [Symbol.dispose](): void {
    if (!this.isAccepted) this.arena.release();
  }

  private get basis(): TimeBasis {
    return this.start.epoch.system.operator.time;
  }

  private async solveOnce({
    continuation = 1,
    stage = this.start.epoch.stages[0],
    tolerance,
    reduction,
  }: Attempt): Promise<Outcome> {
    const { epoch, state, lumpedStates } = this.start;
    const instants = this.instants.map(({ configuration, uniforms }) => ({
      configuration,
      uniforms: { ...uniforms, [CONTINUATION]: continuation },
    }));
    const inverseStep = epoch.problem.steady ? 0 : 1 / this.step;
    const slab = { instants, inverseStep, before: state.value, lumpedBefore: lumpedStates, tolerance, reduction };
    const outcome = await stage.solve(slab, this.unknowns);
    const lumped = await stage.system.lumped?.uniformsFor(this.states);
    if (lumped)
      this.instants = this.instants.map((instant, node) => ({
        ...instant,
        uniforms: { ...instant.uniforms, ...lumped[node] },
      }));
    return outcome;
  }

  /** Tells whether the state has turned any up. */
  private async raiseSwitches(state: Valued): Promise<boolean> {
    const { problem, assembler } = this.start.epoch;
    const risen = await risenSwitches(
      problem.physics.globals?.switches ?? [],
      assembler,
      state,
      this.instants[0].uniforms,
    );
    if (risen) this.assume(risen);
    return risen !== undefined;
  }

  private valueAt(node: number): ConsistentVector {
    return atNode(this.unknowns, node, this.start.assembler.layout.size);
  }
}
