import { asFound, type FreeBody, type Pose, type Six, spinOf } from '../geometry/motion/free.js';
import { compose, turnRate } from '../geometry/motion/rotation.js';
import { plus, scale, type Vector } from '../geometry/vector.js';
import { applied, type Dense, dot, solveDense, summed, transposed } from '../numerics/dense.js';
import { lagrange } from '../numerics/lagrange.js';
import type { TimeBasis } from '../slab/time-basis.js';
import { range } from '../support/arrays.js';

/** Each sweep shrinks the error of the turns by about half the angle turned in the slab. */
const TURN_SWEEPS = 30;
/** The relative change by which the equations are differentiated. */
const PROBE = 1e-7;

/** No load, or no acceleration. */
export const NOTHING: Six = [0, 0, 0, 0, 0, 0];

/** What a body starts a slab from. The momentum is that at unit density. */
export interface Origin {
  readonly pose: Pose;
  readonly momentum: Six;
}

export function originAt(body: FreeBody, time: number): Origin {
  const pose = asFound(body.poseAt(time));
  return { pose, momentum: body.momentumOf(pose) };
}

/**
 * Newton's and Euler's laws for one body through one slab, collocated at the flow's time nodes. The unknowns are its
 * speeds: per node, one for each freedom, with a rotation measured at the body's radius so that all have one unit.
 */
export class Dynamics {
  readonly size: number;
  private readonly directions: Six[];
  /** Per node: the integral up to each node of the polynomial that is 1 at this one alone. */
  private readonly integrals: number[][];
  readonly before: Pose;
  /** Zero for a steady problem. */
  private readonly step: number;

  constructor(
    readonly body: FreeBody,
    private readonly basis: TimeBasis,
    start: number,
    private readonly times: readonly number[],
    private readonly origin: Origin = originAt(body, start),
  ) {
    this.directions = body.motion.freedoms.map((freedom) =>
      freedom.map((part, k) => (k < 3 ? part : part / body.radius)),
    );
    this.size = times.length * this.directions.length;
    this.integrals = times.map((_, j) =>
      solveDense(
        basis.derivative,
        times.map((_, i) => Number(i === j)),
      ),
    );
    this.before = origin.pose;
    this.step = times.at(-1)! - start;
  }

  /** The speed that moves the body by its radius in the slab. Far below it, the equations are linear. */
  private get pace(): number {
    return this.body.radius / (this.step || 1);
  }

  /** The speeds that keep up an acceleration from the start of the slab. */
  extrapolate(acceleration: Six): number[] {
    return this.basis.nodes.flatMap((node) =>
      this.speedsOf(summed(this.before.velocity, node * this.step, acceleration)),
    );
  }

  /** The speeds that carry on the polynomial of the last slab, as the flow's first guess does. */
  carryOn(velocities: readonly Six[], lastStep: number): number[] {
    const { nodes } = this.basis;
    return nodes.flatMap((node) =>
      this.speedsOf(applied(transposed(velocities), lagrange([0, ...nodes], 1 + (node * this.step) / lastStep))),
    );
  }

  /** At the start, and at each node. */
  velocities(speeds: readonly number[]): Six[] {
    return [this.before, ...this.poses(speeds)].map(({ velocity }) => velocity);
  }

  /** The mean acceleration over the slab. */
  acceleration(speeds: readonly number[]): Six {
    const { before, step } = this;
    const { velocity } = this.poses(speeds).at(-1)!;
    return velocity.map((value, k) => step && (value - before.velocity[k]) / step);
  }

  /** At each node. The turn since the start of the slab is collocated, as in Munthe-Kaas's methods. */
  poses(speeds: readonly number[]): Pose[] {
    const { directions, before, times } = this;
    const velocities = times.map((_, i) =>
      range(6).map((k) => directions.reduce((sum, along, j) => sum + along[k] * speeds[i * directions.length + j], 0)),
    );
    const shifts = this.integrate(velocities);
    let turns: Vector[] = times.map(() => [0, 0, 0]);
    for (let sweep = 0; sweep < (this.body.surface.dimension === 2 ? 1 : TURN_SWEEPS); sweep++)
      turns = this.integrate(turns.map((turn, i) => turnRate(turn, spinOf(velocities[i]))));
    return velocities.map((velocity, i) => ({
      shift: plus(before.shift, shifts[i]),
      turn: compose(turns[i], before.turn),
      velocity,
    }));
  }

  /** What the fluid would have to add to the other loads, for the body to move at these speeds. */
  imbalance(speeds: readonly number[], gravity: readonly number[]): number[] {
    const { body, times } = this;
    const poses = this.poses(speeds);
    const rates = this.momentumRates(poses);
    return this.generalized(
      poses.map((pose, i) =>
        body.loadOn(pose, times[i], gravity).map((load, k) => body.motion.density * rates[i][k] - load),
      ),
    );
  }

  /** The derivative of the imbalance by the speeds. */
  stiffness(speeds: readonly number[], gravity: readonly number[]): Dense {
    if (this.size === 0) return [];
    const here = this.imbalance(speeds, gravity);
    const delta = PROBE * Math.max(Math.hypot(...speeds), this.pace);
    const probed = speeds.map((speed, j) => this.imbalance(speeds.with(j, speed + delta), gravity));
    return transposed(probed.map((there) => there.map((value, i) => (value - here[i]) / delta)));
  }

  /** The parts of a load per node that act along the freedoms. */
  generalized(loads: readonly Six[]): number[] {
    return loads.flatMap((load) => this.directions.map((direction) => dot(direction, load)));
  }

  /** How the loads fall with the speeds, if the medium adds a mass and a drag to each freedom. */
  resistance({ addedMass, drag }: { addedMass: number; drag: number }): number[][] {
    const { basis, directions, step } = this;
    const count = directions.length;
    const entry = (i: number, j: number): number =>
      (step && (addedMass * basis.derivative[i][j]) / step) + (i === j ? drag : 0);
    return range(this.size).map((row) =>
      range(this.size).map((column) =>
        row % count === column % count ? entry(Math.floor(row / count), Math.floor(column / count)) : 0,
      ),
    );
  }

  private speedsOf(velocity: Six): number[] {
    return this.directions.map((direction) => dot(direction, velocity) / dot(direction, direction));
  }

  private momentumRates(poses: readonly Pose[]): Six[] {
    const first = this.origin.momentum;
    const momenta = poses.map((pose) => this.body.momentumOf(pose));
    return this.basis.derivative.map((row) =>
      first.map((from, k) => this.step && momenta.reduce((sum, to, j) => sum + row[j] * (to[k] - from), 0) / this.step),
    );
  }

  /** The change up to each node, of a vector with these rates at the nodes. */
  private integrate(rates: readonly Vector[]): Vector[] {
    return rates.map((_, i) => plus(...rates.map((rate, j) => scale(this.step * this.integrals[j][i], rate))));
  }
}
