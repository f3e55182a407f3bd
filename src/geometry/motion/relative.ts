// The motion of one rigid body as another sees it.
import { range } from '../../support/arrays.js';
import { sampleIndices, spreadPoint } from '../../support/sampling.js';
import { FacetTree } from '../facet-tree.js';
import type { PeriodicBox } from '../periodic.js';
import { NO_PATCH, sizeOf, type Surface, vertexOf } from '../surface.js';
import { cross, dot, inSpace, minus, norm, plus, scale, type Vector } from '../vector.js';
import { applyAffine, displaced } from './affine.js';
import type { RigidBody } from './body.js';
import { FreeBody, spinOf } from './free.js';
import { swing } from './rotation.js';

/** A rigid motion of space, on points with three coordinates. */
export type Move = (point: Vector) => Vector;

/** A rigid body's velocities: that at one point, and the angular one. */
export interface Twist {
  readonly origin: Vector;
  readonly velocity: Vector;
  readonly spin: Vector;
}

const SAMPLES = { box: 400, vertices: 100, facets: 5000 };
/** The facets of a round wall may lie this far from it, as a share of its size. That takes 16 or more to a circle. */
const MOST_SAGITTA = 0.01;

export const velocityOf = ({ origin, velocity, spin }: Twist, point: Vector): Vector =>
  plus(velocity, cross(spin, minus(point, origin)));

/** At t = 0. */
export function twistOf(body: RigidBody): Twist {
  const [, { origin, value, slope }] = body.motionSince(0, 0);
  const spin = slope.length === 2 ? [0, 0, slope[1][0]] : [slope[2][1], slope[0][2], slope[1][0]];
  return { origin: inSpace(origin), velocity: inSpace(value), spin };
}

/** One for each freedom. */
export function freeTwists(body: FreeBody): Twist[] {
  const { origin } = twistOf(body);
  return body.motion.freedoms.map((freedom) => ({ origin, velocity: freedom.slice(0, 3), spin: spinOf(freedom) }));
}

export const twistLess = (own: Twist, other: Twist): Twist => ({
  origin: own.origin,
  velocity: minus(own.velocity, velocityOf(other, own.origin)),
  spin: minus(own.spin, other.spin),
});

/** Where a twist that lasts for a time takes each point: along a screw. */
export function screw(twist: Twist, time: number): Move {
  const { spin } = twist;
  const squared = dot(spin, spin);
  return (point) => {
    const velocity = velocityOf(twist, point);
    if (squared === 0) return plus(point, scale(time, velocity));
    const arm = scale(1 / squared, cross(velocity, spin));
    return plus(point, swing(scale(time, spin), arm), scale((time * dot(velocity, spin)) / squared, spin));
  };
}

/** Takes a point of `frame` to the point of `body` that it meets at a time, both where they started. */
export function meeting(frame: RigidBody, body: RigidBody, time: number): Move {
  const [[forth], [back]] = [frame.motionSince(0, time), body.motionSince(time, 0)];
  return (point) => inSpace(displaced(back, displaced(forth, point.slice(0, body.surface.dimension))));
}

/** The velocities of `frame` less those of `body` at a time, where the body started. */
export function relativeTwistAt(frame: RigidBody, body: RigidBody, time: number): (point: Vector) => Vector {
  const { dimension } = body.surface;
  const [[forth], [back]] = [body.motionSince(0, time), body.motionSince(time, 0)];
  const [ofFrame, ofBody] = [frame, body].map((one) => one.motionSince(time, time)[1]);
  return (point) => {
    const now = displaced(forth, point.slice(0, dimension));
    const velocity = now.map((_, axis) => applyAffine(ofFrame, axis, now, 0) - applyAffine(ofBody, axis, now, 0));
    return inSpace(
      velocity.map((speed, axis) => back.slope[axis].reduce((sum, entry, k) => sum + entry * velocity[k], speed)),
    );
  };
}

/** How far the facets of a surface lie from a smooth wall along which some velocities run: c² / 8r for a chord c. */
export function sagittaOf(surface: Surface, velocityAt: (point: Vector) => Vector): number {
  const { dimension, facets } = surface;
  let most = 0;
  for (const facet of sampleIndices(facets.length / dimension, SAMPLES.facets)) {
    const corners = range(dimension).map((k) => inSpace(vertexOf(surface, facets[dimension * facet + k])));
    const normal = cross(minus(corners[1], corners[0]), dimension === 2 ? [0, 0, 1] : minus(corners[2], corners[0]));
    for (const [k, from] of corners.entries()) {
      const to = corners[(k + 1) % dimension];
      const [first, last] = [from, to].map(velocityAt);
      const mean = scale(0.5, plus(first, last));
      const bend = Math.abs(dot(normal, minus(last, first))) / (norm(normal) * norm(mean));
      most = Math.max(most, (bend * Math.abs(dot(minus(to, from), mean))) / (8 * norm(mean)) || 0);
    }
  }
  return Math.min(most, (MOST_SAGITTA * sizeOf(surface)) / 2);
}

/** The surface of each patch, and of the rest. */
export function patchSurfaces(surface: Surface): Surface[] {
  const { patches, dimension } = surface;
  if (!patches) return [];
  return [NO_PATCH, ...patches.names.keys()]
    .map((patch) => ({
      ...surface,
      facets: surface.facets.filter((_, at) => patches.ofFacet[Math.floor(at / dimension)] === patch),
    }))
    .filter(({ facets }) => facets.length > 0);
}

/** Tells whether a motion changes what a surface looks like from within a box, by its distance from sample points. */
export class Likeness {
  private readonly tree: FacetTree;
  private readonly samples: { point: Vector; distance: number }[];

  constructor(
    surface: Surface,
    private readonly box: PeriodicBox['box'],
  ) {
    const { dimension, vertices } = surface;
    const [low, high] = box;
    const spread = range(SAMPLES.box).map((k) =>
      low.map((from, axis) => from + spreadPoint(k)[axis] * (high[axis] - from)),
    );
    const own = sampleIndices(vertices.length / dimension, SAMPLES.vertices).map((vertex) => vertexOf(surface, vertex));
    this.tree = new FacetTree(surface);
    this.samples = [...spread, ...own].map(inSpace).map((point) => ({ point, distance: this.tree.distance(point) }));
  }

  /** A point near which it differs by more than `tolerance`. If `isEndless`, what the motion brings into the box does not count. */
  differsAt(move: Move, tolerance: number, isEndless: boolean): Vector | undefined {
    return this.samples.find(({ point, distance }) => {
      const moved = move(point);
      const room = Math.min(this.roomAround(point), isEndless ? this.roomAround(moved) : Infinity);
      if (room <= tolerance) return false;
      const other = this.tree.distance(moved);
      return Math.abs(Math.min(distance, room) - Math.min(other, room)) > tolerance;
    })?.point;
  }

  private roomAround(point: Vector): number {
    const [low, high] = this.box;
    return Math.min(...low.map((from, axis) => Math.min(point[axis] - from, high[axis] - point[axis])));
  }
}
