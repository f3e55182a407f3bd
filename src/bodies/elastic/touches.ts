// Where elastic bodies press on walls and on each other.
import type { Facing } from '../../gaps/facing.js';
import type { Solid } from '../../gaps/solid.js';
import { along, weightsIn } from '../../geometry/facets.js';
import { dot, scale, type Vector } from '../../geometry/vector.js';
import type { Problem } from '../../problem/problem.js';
import type { Obstacle, Pair } from '../contact/pairs.js';
import { Scene } from '../contact/scene.js';
import { ElasticBody } from './body.js';

/** A vertex's share of a unit force of contact. It is also how much a shift of that vertex opens the gap. */
interface Grip {
  readonly body: ElasticBody;
  readonly vertex: number;
  readonly share: Vector;
}

export interface Touch {
  /** The gap less the roughness. */
  readonly clearance: number;
  readonly roughness: number;
  /** How much the elastic bodies have closed it in this slab. */
  readonly closing: number;
  readonly grips: readonly Grip[];
}

/** In roughnesses: gaps up to this width are looked at even if nothing moves. */
const LEAST_REACH = 3;

/** Side 0 is the one that the facing's normal points to. */
function gripsOn({ body }: Obstacle, solid: Solid, { point, gap, normal, facets }: Facing, side: number): Grip[] {
  if (!(body instanceof ElasticBody)) return [];
  const push = scale(1 - 2 * side, normal);
  const weights = weightsIn(solid.cornersOf(facets[side]), along(point, gap / 2, push));
  const vertices = solid.surface.facets.subarray(solid.dimension * facets[side]);
  return weights.map((weight, k) => ({ body, vertex: vertices[k], share: scale(weight, push) }));
}

/** How much some shifts of each body's vertices open a gap. */
export function openingOf(grips: readonly Grip[], shiftsOf: (body: ElasticBody) => Float64Array | undefined): number {
  return grips.reduce((sum, { body, vertex, share }) => {
    const { dimension } = body.surface;
    const shift = shiftsOf(body)?.subarray(dimension * vertex, dimension * (vertex + 1));
    return shift ? sum + dot(share, [...shift, 0]) : sum;
  }, 0);
}

/** The places that are near to touching at a slab's end, with the bodies as they are placed. `before` has their last shifts. */
export function findTouches(
  problem: Problem,
  pairs: readonly Pair<ElasticBody>[],
  [start, end]: readonly [number, number],
  before: ReadonlyMap<ElasticBody, Float64Array>,
): Touch[] {
  const [first, last] = [start, end].map((time) => new Scene(problem, time));
  const changes = new Map(
    [...before].map(([body, from]) => [body, body.bendAt(end).shifts.map((to, at) => to - from[at])]),
  );
  const travelOf = (obstacle: Obstacle): number =>
    obstacle.body instanceof ElasticBody
      ? Math.sqrt(obstacle.solid.dimension) *
        changes.get(obstacle.body)!.reduce((most, part) => Math.max(most, Math.abs(part)), 0)
      : first.travelTo(last, obstacle);

  return pairs.flatMap((pair) => {
    const { own, other, roughness } = pair;
    const reach = travelOf(own) + travelOf(other) + LEAST_REACH * roughness;
    const driven = other.body instanceof ElasticBody ? 0 : travelOf(other);
    return last.facings(pair, { depth: reach, reach, margin: () => roughness }).flatMap((facing) => {
      const grips = [own, other].flatMap((obstacle, side) => gripsOn(obstacle, last.solidOf(obstacle), facing, side));
      const isClamped = grips.some(({ body, vertex }) => body.solid.clampedTo[vertex] >= 0);
      const closing = -openingOf(grips, (body) => changes.get(body));
      // What has been behind a wall all along, as behind a thin one, has not passed through it.
      const wasBehind = facing.gap + closing < -driven - roughness;
      return isClamped || wasBehind ? [] : [{ clearance: facing.gap - roughness, roughness, closing, grips }];
    });
  });
}
