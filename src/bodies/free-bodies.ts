import { followedBy, type Outcome } from '../algebra/newton.js';
import { isSameStep } from '../algebra/reuse.js';
import { FreeBody, type Pose, type Six } from '../geometry/motion/free.js';
import { isInverted } from '../motion/distortion.js';
import { type Dense, solveDense } from '../numerics/dense.js';
import { Secants } from '../numerics/secants.js';
import type { Problem } from '../problem/problem.js';
import { solveFromHere } from '../slab/retries.js';
import type { Solution } from '../slab/solution.js';
import { nodeTimes, timeBasisOf } from '../slab/time-basis.js';
import type { Trial } from '../slab/trial.js';
import { Dynamics } from './dynamics.js';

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
export interface FreeBodiesState {
  readonly poses: [number, Pose][][];
  readonly memory?: Memory;
}

const difference = (a: readonly number[], b: readonly number[]): number[] => a.map((value, i) => value - b[i]);

/**
 * Solves a slab together with the bodies that the flow moves, by a quasi-Newton method on their speeds at the time
 * nodes. The bodies' own part of the Jacobian is exact. The fluid's is learned from secants and kept from slab to slab;
 * it holds the added mass, so a light body converges like a heavy one. Every rank computes the same numbers.
 */
export class FreeBodies {
  private memory: Memory | undefined;
  private dynamics: Dynamics[] = [];
  private times: number[] = [];
  private speeds: number[] = [];

  /** Nothing, if the problem has none. */
  static of(problem: Problem): FreeBodies | undefined {
    const bodies = problem.bodies.filter((body) => body instanceof FreeBody);
    return bodies.length > 0 ? new FreeBodies(problem, bodies) : undefined;
  }

  private constructor(
    private readonly problem: Problem,
    private readonly bodies: readonly FreeBody[],
  ) {}

  get state(): FreeBodiesState {
    return { poses: this.bodies.map(({ poses }) => [...poses]), memory: this.memory };
  }

  set state({ poses, memory }: FreeBodiesState) {
    this.bodies.forEach((body, k) => (body.poses = new Map(poses[k])));
    this.memory = memory;
  }

  /** Gives the bodies a first guess of their poses, through the slab from a solution to `end`. */
  predict({ epoch, time: start }: Solution, end: number): void {
    const basis = timeBasisOf(this.problem);
    this.times = nodeTimes(basis, start, end);
    this.dynamics = this.bodies.map((body) => {
      body.poses = new Map([0, epoch.cutTime, start].map((time) => [time, body.poseAt(time)]));
      return new Dynamics(body, basis, start, this.times);
    });
    this.place(this.dynamics.flatMap((own, k) => own.extrapolate(this.memory?.accelerations[k] ?? Array(6).fill(0))));
  }

  /** Corrects the poses, and the trial that has been solved for them, until the loads balance. */
  async balance(trial: Trial): Promise<Outcome> {
    let outcome: Outcome = { iterations: [] };
    if (this.speeds.length === 0) return outcome;
    const tolerance = this.problem.method.tolerance ** TOLERANCE_POWER;
    const secants = new Secants(this.resistanceFor(trial.step));
    let loads = await this.fluidLoads(trial);
    for (let round = 0; round < this.speeds.length + SPARE_ROUNDS; round++) {
      const change = this.newtonStep(loads, secants.matrix);
      if (!change.every(Number.isFinite)) break;
      let settled = Math.hypot(...change) <= tolerance * Math.hypot(...this.speeds);
      if (!settled) {
        this.place(this.speeds.map((speed, i) => speed + change[i]));
        await trial.moveMesh();
        if (isInverted(trial.distortion))
          return { ...outcome, failure: 'the free bodies move too far for the mesh', retry: true };
        const corrected = await solveFromHere(trial);
        outcome = followedBy(outcome, corrected);
        if (outcome.failure) return outcome;
        // The flow has not felt a change that lies within its own tolerance.
        settled = corrected.iterations.length === 0;
      }
      if (settled) {
        const accelerations = this.split(this.speeds).map((speeds, k) => this.dynamics[k].acceleration(speeds));
        this.memory = { accelerations, resistance: secants.matrix, step: trial.step };
        return outcome;
      }
      const next = await this.fluidLoads(trial);
      secants.learn(change, difference(loads, next));
      loads = next;
    }
    this.memory = undefined;
    return { ...outcome, failure: 'the loads on the free bodies did not come to balance', retry: true };
  }

  private place(speeds: number[]): void {
    this.speeds = speeds;
    this.split(speeds).forEach((own, k) =>
      this.dynamics[k].poses(own).forEach((pose, i) => this.bodies[k].poses.set(this.times[i], pose)),
    );
  }

  /** By body. */
  private split(speeds: readonly number[]): number[][] {
    const left = [...speeds];
    return this.dynamics.map(({ size }) => left.splice(0, size));
  }

  private resistanceFor(step: number): Dense {
    const { memory, dynamics, problem } = this;
    if (memory && isSameStep(step, memory.step)) return memory.resistance;
    return dynamics.flatMap((own) =>
      own
        .resistance(problem.physics.medium!.resistance(own.body))
        .map((row) => dynamics.flatMap((other) => (other === own ? row : Array<number>(other.size).fill(0)))),
    );
  }

  private async fluidLoads({ start: { assembler }, states }: Trial): Promise<number[]> {
    const { physics, comm } = this.problem;
    const partial = this.bodies.flatMap((body) =>
      states.flatMap((state) => assembler.integrals(physics.medium!.loads.get(body.name)!, state)),
    );
    const sums = await comm.sum(partial.map(([value]) => value));
    return this.dynamics.flatMap((own) => own.generalized(states.map(() => sums.splice(0, 6))));
  }

  private newtonStep(loads: readonly number[], resistance: Dense): number[] {
    const { gravity } = this.problem.physics.medium!;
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
