// Two faceted solids can touch only where a vertex faces a facet, or in 3D an edge faces an edge. Walls that cross each other,
// as where a shaft leaves its housing, face nowhere, and so hold nothing.
import { along, unit } from '../geometry/facets.js';
import { cross, dot, minus, norm, plus, scale, type Vector } from '../geometry/vector.js';
import type { Edge, Solid } from './solid.js';

/** A feature may lean by this angle towards the other solid, so that it is known before it becomes the nearest. */
const TILT = 0.02;

/** A place where the gap between two solids is least. */
export interface Facing {
  /** Names the two features. */
  readonly key: string;
  /** Negative if the solids overlap. */
  readonly gap: number;
  /** In the middle of the gap. */
  readonly point: Vector;
  /** From the second solid to the first. */
  readonly normal: Vector;
  /** A facet of each solid there. */
  readonly facets: readonly [number, number];
}

export interface Sought {
  /** The gaps that count are those from −depth to reach. */
  readonly depth: number;
  readonly reach: number;
  /** How far one feature may lie beside the other, across a gap of some width. */
  margin(gap: number): number;
}

/** A vertex or an edge, with the surface around it. */
class Feature {
  private readonly normals: Vector[];
  private readonly mean: Vector;
  private knownSlopes?: Vector[];

  constructor(
    private readonly solid: Solid,
    readonly points: readonly Vector[],
    private readonly facets: readonly number[],
  ) {
    this.normals = facets.map((facet) => solid.normalOf(facet));
    this.mean = unit(plus(...this.normals));
  }

  /** Unit vectors along the surface, away from the feature. */
  private get slopes(): Vector[] {
    if (this.knownSlopes) return this.knownSlopes;
    const { solid, points, facets } = this;
    const edge = minus(points.at(-1)!, points[0]);
    return (this.knownSlopes = facets
      .flatMap((facet) => solid.cornersOf(facet))
      .filter((corner) => points.every((point) => norm(minus(corner, point)) > 0))
      .map((corner) => minus(corner, points[0]))
      .map((arm) => unit(points.length === 1 ? arm : along(arm, -dot(arm, edge) / dot(edge, edge), edge))));
  }

  get isRidge(): boolean {
    return this.slopes.every((slope) => dot(slope, this.mean) < -1e-9);
  }

  isAhead(direction: Vector): boolean {
    return dot(direction, this.mean) > 0;
  }

  /** Whether it lies further along a direction than the surface around it. */
  leads(direction: Vector): boolean {
    return this.isAhead(direction) && this.slopes.every((slope) => dot(slope, direction) <= TILT);
  }

  /** The facets of another solid that it may face. */
  facetsAhead(other: Solid, { depth, reach, margin }: Sought): number[] {
    const spread = Math.max(...this.normals.map((normal) => norm(minus(normal, this.mean))));
    const ends: Vector[] = [];
    for (const point of this.points) ends.push(along(point, reach, this.mean), along(point, -depth, this.mean));
    return other.facetsNear(ends, Math.max(depth, reach) * (spread + TILT) + margin(reach));
  }
}

const isSought = (gap: number, { depth, reach }: Sought): boolean => gap >= -depth && gap <= reach;
const rangeOf = ({ depth, reach, margin }: Sought): number => Math.max(depth, reach) + margin(reach);

function verticesFacing(one: Solid, other: Solid, sought: Sought): Facing[] {
  return one.verticesNear(other, rangeOf(sought)).flatMap((vertex) => {
    const point = one.point(vertex);
    const around = one.facetsAt(vertex);
    const feature = new Feature(one, [point], around);
    return feature.facetsAhead(other, sought).flatMap((facet): Facing[] => {
      const normal = other.normalOf(facet);
      if (!feature.leads(scale(-1, normal))) return [];
      const gap = dot(normal, minus(point, other.cornersOf(facet)[0]));
      if (!isSought(gap, sought) || other.distanceBeside(facet, point) > sought.margin(gap)) return [];
      return [
        { key: `${vertex}v${facet}`, gap, point: along(point, -gap / 2, normal), normal, facets: [around[0], facet] },
      ];
    });
  });
}

function crossing(one: Feature, other: Feature, sought: Sought): Omit<Facing, 'key' | 'facets'> | undefined {
  const [[a, aEnd], [b, bEnd]] = [one.points, other.points];
  const [u, v, between] = [minus(aEnd, a), minus(bEnd, b), minus(b, a)];
  const across = cross(u, v);
  const area = norm(across);
  // Parallel edges touch at their ends, if at all.
  if (area < TILT * norm(u) * norm(v)) return undefined;
  const normal = scale((other.isAhead(across) ? 1 : -1) / area, across);
  const gap = -dot(normal, between);
  if (!isSought(gap, sought) || !other.leads(normal) || !one.leads(scale(-1, normal))) return undefined;
  const [s, t] = [v, u].map((side) => dot(cross(between, side), across) / area ** 2);
  const beside = Math.max(Math.max(-s, s - 1) * norm(u), Math.max(-t, t - 1) * norm(v));
  return beside > sought.margin(gap) ? undefined : { gap, point: along(along(a, s, u), -gap / 2, normal), normal };
}

/** The features of a solid's convex edges, each made once. */
function ridgesOf(solid: Solid): (facets: readonly number[]) => [Edge, Feature][] {
  const known = new Map<number, [Edge, Feature][]>();
  const ofFacet = (facet: number): [Edge, Feature][] => {
    if (!known.has(facet)) {
      const features = solid.edgesOf(facet).map((edge): [Edge, Feature] => {
        const ends = edge.ends.map((vertex) => solid.point(vertex));
        return [edge, new Feature(solid, ends, edge.facets)];
      });
      known.set(
        facet,
        features.filter(([, { isRidge }]) => isRidge),
      );
    }
    return known.get(facet)!;
  };
  return (facets) => facets.flatMap(ofFacet);
}

function edgesFacing(one: Solid, other: Solid, sought: Sought): Facing[] {
  const range = rangeOf(sought);
  const near = one
    .facetsNear([other.bounds.low, other.bounds.high], range)
    .filter((facet) => other.isNearPoints(one.cornersOf(facet), range));
  const othersRidges = ridgesOf(other);
  return ridgesOf(one)(near).flatMap(([edge, ridge]) =>
    othersRidges(ridge.facetsAhead(other, sought)).flatMap(([opposite, othersRidge]): Facing[] => {
      const found = crossing(ridge, othersRidge, sought);
      return found
        ? [{ ...found, key: `${edge.index}e${opposite.index}`, facets: [edge.facets[0], opposite.facets[0]] }]
        : [];
    }),
  );
}

/** All places where two solids face each other, the narrowest first. */
export function findFacings(one: Solid, other: Solid, sought: Sought): Facing[] {
  if (!one.isNear(other, rangeOf(sought))) return [];
  const reversed = verticesFacing(other, one, sought).map((facing): Facing => ({
    ...facing,
    key: `-${facing.key}`,
    normal: scale(-1, facing.normal),
    facets: [facing.facets[1], facing.facets[0]],
  }));
  const ofEdges = one.dimension === 3 ? edgesFacing(one, other, sought) : [];
  return [...verticesFacing(one, other, sought), ...reversed, ...ofEdges].sort((a, b) => a.gap - b.gap);
}
