import { range } from '../../support/arrays.js';
import { AXES, evaluate, type Expr, TIME } from '../../symbolic/expression.js';
import * as symbolic from '../../symbolic/vector.js';
import { massProperties } from '../mass.js';
import type { Surface } from '../surface.js';
import { cross, dot, inSpace, minus, plus, scale, type Vector } from '../vector.js';
import { type Affine, displacedSurface } from './affine.js';
import type { Outline, RigidBody } from './body.js';
import { compose, rotate, swing } from './rotation.js';

/** Along the three axes, then about them. A 2D body has zeros for what it lacks. */
export type Six<T = number> = readonly T[];

/** The places among six that a dimension has, named by a prefix for those along the axes and one for those about them. */
export const componentsOf = (dimension: number, along: string, about: string): { name: string; k: number }[] =>
  (dimension === 2 ? [0, 1, 5] : range(6)).map((k) => ({ name: (k < 3 ? along : about) + AXES[k % 3], k }));

export interface FreeMotion {
  readonly density: number;
  /** The point that is held in place. */
  readonly hinge?: readonly number[];
  /** Orthonormal directions in which it can move, each a translation or a rotation. */
  readonly freedoms: readonly Six[];
  /** The applied force and torque, as formulas in t. */
  readonly load: Six<Expr>;
  readonly spring: Six;
  readonly damper: Six;
  /** At the start. */
  readonly velocity: Six;
}

/** How far a body's pivot has moved and the body has turned since the start, and their velocities. */
export interface Pose {
  readonly shift: Vector;
  readonly turn: Vector;
  readonly velocity: Six;
  /** The loads of what it touches, and of the films that the mesh does not resolve. None if it is near nothing. */
  readonly contact?: Six;
  readonly lubrication?: Six;
  /** If the mesh was cut for this pose before the slab was solved: where the body then turned out to be. */
  readonly found?: Pick<Pose, 'shift' | 'turn'>;
}

export const asFound = (pose: Pose): Pose => ({ ...pose, ...pose.found, found: undefined });

const UNITS = range(3).map((axis) => range(3).map((k) => Number(k === axis)));
export const spinOf = (velocity: Six): Vector => velocity.slice(3);

/** A rigid body that its loads move. It knows its place only at the times for which it has been given a pose. */
export class FreeBody implements RigidBody {
  readonly rigid = true;
  readonly name: string;
  readonly surface: Surface;
  readonly domain: Outline['domain'];
  readonly moves: boolean;
  readonly movesAlong: readonly boolean[];
  readonly motionKey: string;
  readonly center: symbolic.Vector;
  readonly velocity: symbolic.Vector;
  readonly volume: number;
  /** The root mean square distance of its mass from the pivot. */
  readonly radius: number;
  /** By time. */
  poses = new Map<number, Pose>();
  /** The hinge or else the centroid, and from there to the centroid. */
  private readonly pivot: Vector;
  private readonly arm: Vector;
  private readonly inertia: readonly Vector[];
  private readonly symbols: readonly string[];

  constructor(
    { name, surface, domain }: Outline,
    readonly motion: FreeMotion,
    index: number,
  ) {
    const { dimension } = surface;
    // A shell that passes through itself overlaps too, and no repair looks for that.
    const { volume, centroid, inertia } = massProperties({ ...surface, overlaps: true });
    [this.name, this.surface, this.domain, this.volume, this.inertia] = [name, surface, domain, volume, inertia];
    this.pivot = inSpace(motion.hinge ?? centroid);
    this.arm = minus(inSpace(centroid), this.pivot);
    this.radius = Math.sqrt((inertia[0][0] + inertia[1][1] + inertia[2][2]) / (2 * volume) + dot(this.arm, this.arm));
    this.moves = motion.freedoms.length > 0;
    this.movesAlong = range(dimension).map((axis) =>
      motion.freedoms.some((freedom) => freedom[axis] !== 0 || spinOf(freedom).some((part, k) => k !== axis && part)),
    );
    this.motionKey = `free${index}`;
    this.symbols = range(9).map((k) => `${this.motionKey}.${k}`);
    const [center, velocity, spin] = range(3).map((k) => this.symbols.slice(3 * k, 3 * k + 3));
    const arm = range(3).map((axis) => (axis < dimension ? symbolic.minus(AXES, center)[axis] : 0));
    this.center = center.slice(0, dimension);
    this.velocity = symbolic.plus(velocity, symbolic.cross(spin, arm)).slice(0, dimension);
    this.poses.set(0, { shift: [0, 0, 0], turn: [0, 0, 0], velocity: motion.velocity });
  }

  /** The last pose that is known up to a time. */
  poseAt(time: number): Pose {
    return this.poses.get(Math.max(...[...this.poses.keys()].filter((known) => known <= time)))!;
  }

  uniformsAt(time: number): Record<string, number> {
    const { shift, velocity } = this.poseAt(time);
    return Object.fromEntries([...plus(this.pivot, shift), ...velocity].map((value, k) => [this.symbols[k], value]));
  }

  surfaceAt(time: number): Surface {
    return this.surfaceIn(this.poseAt(time));
  }

  surfaceIn({ shift, turn }: Pose): Surface {
    const displacement = this.affine(this.pivot, shift, (arm) => swing(turn, arm));
    return displacedSurface(displacement, this.surface);
  }

  /** A force at a point, and its moment about the pivot. Times the body's velocity, it is the point's along the force. */
  loadAt({ shift }: Pose, point: Vector, force: Vector): Six {
    return [...force, ...cross(minus(point, plus(this.pivot, shift)), force)];
  }

  motionSince(cutTime: number, time: number): [Affine, Affine] {
    const [from, to] = [this.poseAt(cutTime), this.poseAt(time)];
    const [origin, turn] = [plus(this.pivot, from.shift), compose(to.turn, scale(-1, from.turn))];
    return [
      this.affine(origin, minus(to.shift, from.shift), (arm) => swing(turn, arm)),
      this.affine(origin, to.velocity, (arm) => cross(spinOf(to.velocity), rotate(turn, arm))),
    ];
  }

  /** The place and the velocity of the centroid. */
  centroidOf({ shift, turn, velocity }: Pose): [Vector, Vector] {
    const arm = rotate(turn, this.arm);
    return [plus(this.pivot, shift, arm), plus(velocity, cross(spinOf(velocity), arm))];
  }

  /** At unit density: the momentum, and the angular momentum about the pivot. */
  momentumOf(pose: Pose): Six {
    const { turn, velocity } = pose;
    const linear = scale(this.volume, this.centroidOf(pose)[1]);
    const ownSpin = rotate(scale(-1, turn), spinOf(velocity));
    const ownMomentum = this.inertia.map((row) => dot(row, ownSpin));
    return [...linear, ...plus(rotate(turn, ownMomentum), cross(rotate(turn, this.arm), linear))];
  }

  /** All forces but the fluid's, and their moment about the pivot. */
  loadOn({ shift, turn, velocity }: Pose, time: number, gravity: readonly number[]): Six {
    const { density, load, spring, damper } = this.motion;
    const weight = scale(density * this.volume, inSpace(gravity));
    const offset = [...shift, ...turn];
    return [...weight, ...cross(rotate(turn, this.arm), weight)].map(
      (value, k) => value + evaluate(load[k], { [TIME]: time }) - spring[k] * offset[k] - damper[k] * velocity[k],
    );
  }

  private affine(origin: Vector, value: Vector, linear: (arm: Vector) => Vector): Affine {
    const axes = range(this.surface.dimension);
    const columns = UNITS.map(linear);
    return {
      origin: axes.map((axis) => origin[axis]),
      value: axes.map((axis) => value[axis]),
      slope: axes.map((row) => axes.map((column) => columns[column][row])),
    };
  }
}
