import { type Facing, findFacings, type Sought } from '../../gaps/facing.js';
import { Solid } from '../../gaps/solid.js';
import { applyAffine } from '../../geometry/motion/affine.js';
import type { Body, FlexibleBody, RigidBody } from '../../geometry/motion/body.js';
import { FreeBody, type Pose, spinOf } from '../../geometry/motion/free.js';
import { combinations, isPeriodic, middleOf, nearestImage, periodsOf, shiftsToMeet } from '../../geometry/periodic.js';
import { mapVertices } from '../../geometry/surface.js';
import { cross, dot, inSpace, minus, norm, plus, scale, type Vector } from '../../geometry/vector.js';
import type { Problem } from '../../problem/problem.js';
import { range } from '../../support/arrays.js';
import { memoized } from '../../support/memo.js';
import { AXES, evaluate, TIME } from '../../symbolic/expression.js';
import { type Obstacle, type Pair, sizeOf } from './pairs.js';

/** A wall that is no further from a hinge than this many times the body's own surface is the hinge's mount. */
const MOUNT_DISTANCE = 1.5;
/** A body turns freely in its mount, up to this share of its size from the hinge. */
const MOUNT_ZONE = 0.25;
/** A given velocity makes an outlet if more than this share of it points outwards. */
const LEAST_OUTFLOW = 0.1;
/** In periods. */
const LONGEST_IMAGE = 1 + 1e-9;
/** Normals whose product is greater belong to one side of a body. */
const ALIKE = 0.9;
const AT_REST: Vector = [0, 0, 0];

export const isSameSide = (one: Facing, other: Facing): boolean => dot(one.normal, other.normal) > ALIKE;

const imageOf = memoized((pair: Pair, ...shift: number[]): Pair =>
  shift.every((part) => part === 0)
    ? pair
    : { ...pair, key: `${pair.key}@${shift}`, other: { ...pair.other, shift: inSpace(shift) } },
);

/** The point of an obstacle itself, for one of its image. */
export const unshifted = ({ shift }: Obstacle, point: Vector): Vector => (shift ? minus(point, shift) : point);

/** Whether a point is near a hinge that sits on an obstacle. */
const mountOf = memoized(({ body, solid }: Obstacle, other: Obstacle, roughness: number) => {
  if (!(body instanceof FreeBody) || !body.motion.hinge || other.shift) return undefined;
  const { hinge, freedoms } = body.motion;
  const placed = other.body ? new Solid(other.body.surfaceAt(0)) : other.solid;
  if (placed.tree.distance(hinge) > MOUNT_DISTANCE * solid.tree.distance(hinge) + roughness) return undefined;
  return (point: Vector): boolean => {
    const arm = minus(point, inSpace(hinge));
    return norm(freedoms.length === 1 ? cross(spinOf(freedoms[0]), arm) : arm) < MOUNT_ZONE * sizeOf(solid);
  };
});

export const mountsOf = ({ own, other, roughness }: Pair<Body>): ((point: Vector) => boolean)[] =>
  [mountOf(own, other, roughness), mountOf(other, own, roughness)].filter((mount) => mount !== undefined);

const travelBetween = memoized(({ surface: from, dimension }: Solid, { surface: to }: Solid): number => {
  let most = 0;
  for (let at = 0; at < from.vertices.length && from !== to; at += dimension) {
    let square = 0;
    for (let axis = 0; axis < dimension; axis++) square += (to.vertices[at + axis] - from.vertices[at + axis]) ** 2;
    most = Math.max(most, square);
  }
  return Math.sqrt(most);
});

/** All obstacles at one time, with the free bodies in some poses. */
export class Scene {
  readonly solidOf = memoized(({ body, solid, shift }: Obstacle): Solid => {
    const surface =
      body instanceof FreeBody ? body.surfaceIn(this.poseOf(body)) : (body?.surfaceAt(this.time) ?? solid.surface);
    if (shift)
      return new Solid(
        mapVertices(surface, (point) => point.map((at, axis) => at + shift[axis])),
        body?.domain,
      );
    return surface === solid.surface ? solid : new Solid(surface, body?.domain);
  });
  private readonly rateOf = memoized((body: RigidBody, time: number) => body.motionSince(time, time)[1]);
  private readonly velocitiesOf = memoized((body: FlexibleBody, time: number) => body.velocitiesAt(time));

  constructor(
    private readonly problem: Problem,
    readonly time: number,
    readonly poseOf = (body: FreeBody): Pose => body.poseAt(time),
  ) {}

  /** In a box that wraps around, each pair stands for those with the images of its obstacle that are near. */
  withImages(pairs: readonly Pair[]): readonly Pair[] {
    const { grid } = this.problem;
    if (!isPeriodic(grid)) return pairs;
    return pairs.flatMap((pair) => {
      const [own, other] = [pair.own, pair.other].map((obstacle) => this.solidOf(obstacle).bounds);
      const reach = 2 * sizeOf(pair.own.solid);
      const shifts = periodsOf(grid).map((period, axis) => {
        const [from, to] = [other.low[axis], other.high[axis]];
        // A wall that is longer than the period is its own image.
        if (to - from > LONGEST_IMAGE * period) return [nearestImage(0, middleOf(own)[axis] - (from + to) / 2, period)];
        return shiftsToMeet([from, to], [own.low[axis] - reach, own.high[axis] + reach], period);
      });
      return combinations(shifts).map((shift) => imageOf(pair, ...shift));
    });
  }

  /** The longest way that a vertex has to its place in another scene. */
  travelTo(later: Scene, obstacle: Obstacle): number {
    return travelBetween(this.solidOf(obstacle), later.solidOf(obstacle));
  }

  /** How far the walls of a pair can have come nearer or moved along each other by another scene. */
  wayTo(later: Scene, { own, other }: Pair<Body>): number {
    return this.travelTo(later, own) + this.travelTo(later, other);
  }

  /** Where a pair may touch. The normals point to its free body. */
  facings(pair: Pair<Body>, sought: Sought): Facing[] {
    const facings = findFacings(this.solidOf(pair.own), this.solidOf(pair.other), sought);
    return facings.filter(
      (facing) => !this.letsOut(pair.other, facing) && !mountsOf(pair).some((isAtMount) => isAtMount(facing.point)),
    );
  }

  /** Whether a cell lies at a pair's body, and is as fine as its roughness. Finer ones would tell no more of a real wall. */
  isAtRoughness({ own, roughness }: Pair, where: Vector, cellSize: number): boolean {
    return cellSize <= 2 * roughness && this.solidOf(own).tree.distance(where) <= 2 * cellSize;
  }

  /** The velocity of an obstacle's wall at a time near the scene's. That of a free body is an unknown, and left out. */
  wallVelocity(obstacle: Obstacle, facing: Facing, time: number): Vector {
    const motion = this.motionOf(obstacle, facing, time);
    const given = this.givenVelocity(obstacle, facing, time);
    if (!given) return motion;
    // A belt or a lid drags a body along. A wall that blows does not push it.
    return plus(given, scale(dot(minus(motion, given), facing.normal), facing.normal));
  }

  /** Whether the fluid may leave there, and a body with it. */
  letsOut(obstacle: Obstacle, facing: Facing): boolean {
    if (!this.problem.physics.medium!.boundaries.get(obstacle.boundaryAt(facing.facets[1]))?.velocity) return true;
    const given = this.givenVelocity(obstacle, facing, this.time);
    if (!given) return false;
    const relative = minus(given, this.motionOf(obstacle, facing, this.time));
    return dot(relative, facing.normal) < -LEAST_OUTFLOW * norm(relative);
  }

  private givenVelocity(obstacle: Obstacle, { point: inImage, facets }: Facing, time: number): Vector | undefined {
    const point = unshifted(obstacle, inImage);
    const { isWall, velocity } = this.problem.physics.medium!.boundaries.get(obstacle.boundaryAt(facets[1]))!;
    if (isWall) return undefined;
    const place = { [TIME]: time, ...Object.fromEntries(AXES.map((axis, k) => [axis, point[k]])) };
    return inSpace(velocity!.map((component) => evaluate(component, place) || 0));
  }

  private motionOf(obstacle: Obstacle, { point, facets }: Facing, time: number): Vector {
    const { body } = obstacle;
    if (!body?.moves || body instanceof FreeBody) return AT_REST;
    const { dimension } = body.surface;
    if (body.rigid)
      return inSpace(
        range(dimension).map((axis) => applyAffine(this.rateOf(body, time), axis, unshifted(obstacle, point), 0)),
      );
    const corners = [...body.surface.facets.subarray(dimension * facets[1], dimension * (facets[1] + 1))];
    const velocities = this.velocitiesOf(body, time);
    const ofCorners = corners.map((vertex) =>
      inSpace(range(dimension).map((axis) => velocities[dimension * vertex + axis])),
    );
    return scale(1 / dimension, plus(...ofCorners));
  }
}
