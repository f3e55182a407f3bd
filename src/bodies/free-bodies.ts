import { type Dense, solveDense } from '../numerics/dense.js';
import { Secants } from '../numerics/secants.js';
import { FreeBody, type Pose, type Six } from '../geometry/motion/free.js';
import { isInverted } from '../motion/distortion.js';
import { Dynamics } from './dynamics.js';
import type { Epoch } from '../slab/epoch.js';
import type { Outcome } from '../algebra/newton.js';
import type { Problem } from '../problem/problem.js';

/** The loads have fewer good digits than the flow, so the speeds are found to this power of its tolerance. */
const TOLERANCE_POWER = 2 / 3;
/** Rounds beyond one per unknown, which a linear problem may need. */
const SPARE_ROUNDS = 20;
/** The relative change by which the bodies' own equations are differentiated. */
const PROBE = 1e-7;

/** What the free bodies carry from one slab to the next, beside their poses. */
interface Memory {
  readonly accelerations: Six[];
  /** The fall of the fluid's loads per speed, as learned in slabs of the length `step`. */
  readonly resistance: Dense;
  readonly step: number;
}

/** As plain data, for a checkpoint. */
export interface CouplingState {
  readonly poses: [number, Pose][][];
  readonly memory?: Memory;
}

const difference = (a: readonly number[], b: readonly number[]): number[] => a.map((value, i) => value - b[i]);

/**
 * Solves a slab together with the bodies that the flow moves, by a quasi-Newton method on their speeds at the time
 * nodes. The bodies' own part of the Jacobian is exact. The fluid's is learned from secants and kept from slab to slab;
 * it holds the added mass, so a light body converges like a heavy one. Every rank computes the same numbers.
 */
export class Coupling {
  private readonly bodies: FreeBody[];
  private memory: Memory | undefined;
  private dynamics: Dynamics[] = [];
  private times: number[] = [];
  private speeds: number[] = [];

  constructor(private readonly problem: Problem) {
    this.bodies = problem.bodies.filter((body) => body instanceof FreeBody);
  }

  get state(): CouplingState {
    return { poses: this.bodies.map(({ poses }) => [...poses]), memory: this.memory };
  }

  set state({ poses, memory }: CouplingState) {
    this.bodies.forEach((body, k) => (body.poses = new Map(poses[k])));
    this.memory = memory;
  }

  /** Gives the bodies a first guess of their poses, through the slab from the epoch's time to `end`. */
  predict(epoch: Epoch, end: number): void {
    this.times = epoch.nodeTimes(end);
    this.dynamics = this.bodies.map((body) => {
      body.poses = new Map([0, epoch.cutTime, epoch.time].map((time) => [time, body.poseAt(time)]));
      return new Dynamics(body, epoch.system.time, epoch.time, this.times);
    });
    this.place(this.dynamics.flatMap((own, k) => own.extrapolate(this.memory?.accelerations[k] ?? Array(6).fill(0))));
  }

  /** Solves the slab that the mesh was last moved through. If that fails, the solution stays as it was. */
  async solve(epoch: Epoch): Promise<Outcome> {
    const first = await epoch.attempt();
    const outcome = first.failure || this.speeds.length === 0 ? first : await this.iterate(epoch, first.iterations);
    if (!outcome.failure) epoch.accept();
    return outcome;
  }

  private async iterate(epoch: Epoch, iterations: number[]): Promise<Outcome> {
    const { method, clock } = this.problem;
    const end = this.times.at(-1)!;
    const step = end - epoch.time;
    const secants = new Secants(this.resistanceFor(step));
    let loads = await this.fluidLoads(epoch);
    for (let round = 0; round < this.speeds.length + SPARE_ROUNDS; round++) {
      const change = this.newtonStep(loads, secants.matrix);
      if (!change.every(Number.isFinite)) break;
      let settled = Math.hypot(...change) <= method.tolerance ** TOLERANCE_POWER * Math.hypot(...this.speeds);
      if (!settled) {
        this.place(this.speeds.map((speed, i) => speed + change[i]));
        if (isInverted(await clock.time('map', () => epoch.move(end))))
          return { iterations, failure: 'the free bodies move too far for the mesh', retry: true };
        const outcome = await epoch.correct();
        iterations.push(...outcome.iterations);
        if (outcome.failure) return { ...outcome, iterations };
        // The flow has not felt a change that lies within its own tolerance.
        settled = outcome.iterations.length === 0;
      }
      if (settled) {
        const accelerations = this.split(this.speeds).map((speeds, k) => this.dynamics[k].acceleration(speeds));
        this.memory = { accelerations, resistance: secants.matrix, step };
        return { iterations };
      }
      const next = await this.fluidLoads(epoch);
      secants.learn(change, difference(loads, next));
      loads = next;
    }
    this.memory = undefined;
    return { iterations, failure: 'the loads on the free bodies did not come to balance', retry: true };
  }

  private place(speeds: number[]): void {
    this.speeds = speeds;
    this.split(speeds).forEach((own, k) =>
      this.dynamics[k].poses(own).forEach((pose, i) => this.bodies[k].poses.set(this.times[i], pose)),
    );
  }

  /** By body. */
  private split(speeds: readonly number[]): number[][] {
    let at = 0;
    return this.dynamics.map(({ size }) => speeds.slice(at, (at += size)));
  }

  private resistanceFor(step: number): Dense {
    const { memory, dynamics, problem } = this;
    if (memory && Math.abs(step - memory.step) <= 0.01 * step) return memory.resistance;
    const { density, viscosity } = problem.physics.fluid!;
    return dynamics.flatMap((own) =>
      own
        .resistance(density, viscosity)
        .map((row) => dynamics.flatMap((other) => (other === own ? row : Array<number>(other.size).fill(0)))),
    );
  }

  private async fluidLoads({ assembler, trialStates }: Epoch): Promise<number[]> {
    const { physics, bodies, comm } = this.problem;
    const partial = this.bodies.flatMap((body) =>
      trialStates.flatMap((state) => assembler.integrals(physics.fluid!.loads[bodies.indexOf(body)], state)),
    );
    const sums = await comm.sum(partial.map(([value]) => value));
    let at = 0;
    return this.dynamics.flatMap((own) => own.generalized(trialStates.map(() => sums.slice(at, (at += 6)))));
  }

  private newtonStep(loads: readonly number[], resistance: Dense): number[] {
    const { gravity } = this.problem.physics.fluid!;
    const imbalance = (speeds: readonly number[]): number[] =>
      this.split(speeds).flatMap((own, k) => this.dynamics[k].imbalance(own, gravity));
    const here = imbalance(this.speeds);
    const delta = PROBE * Math.max(Math.hypot(...this.speeds), Math.min(...this.dynamics.map(({ pace }) => pace)));
    const columns = this.speeds.map((speed, j) => difference(imbalance(this.speeds.with(j, speed + delta)), here));
    return solveDense(
      resistance.map((row, i) => row.map((entry, j) => entry + columns[j][i] / delta)),
      difference(loads, here),
    );
  }
}
