import { FacetTree } from '../geometry/facet-tree.js';
import { cornersOf, normalOf, unit } from '../geometry/facets.js';
import { type Bounds, boundsOf, type Surface } from '../geometry/surface.js';
import { cross, dot, minus, norm, scale, type Vector } from '../geometry/vector.js';
import { listAt, positionsByValue } from '../support/arrays.js';
import { memoized } from '../support/memo.js';

/** The ends of an edge in 3D, and the facets on its two sides. */
export interface Edge {
  readonly index: number;
  readonly ends: readonly [number, number];
  readonly facets: number[];
}

const cornersByVertex = memoized((facets: Int32Array, count: number) => positionsByValue(facets, count));

/** By the first of their facets. */
const edgesByFacet = memoized((facets: Int32Array, count: number): Edge[][] => {
  const byEnds = new Map<number, Edge>();
  const byFacet = Array.from({ length: facets.length / 3 }, (): Edge[] => []);
  for (const [corner, from] of facets.entries()) {
    const facet = Math.floor(corner / 3);
    const to = facets[3 * facet + ((corner + 1) % 3)];
    const key = Math.min(from, to) * count + Math.max(from, to);
    if (!byEnds.has(key)) {
      byEnds.set(key, { index: byEnds.size, ends: [from, to], facets: [] });
      byFacet[facet].push(byEnds.get(key)!);
    }
    byEnds.get(key)!.facets.push(facet);
  }
  return byFacet;
});

function boxAround(points: readonly Vector[], margin: number): [low: number[], high: number[]] {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], point[axis] - margin);
      high[axis] = Math.max(high[axis], point[axis] + margin);
    }
  }
  return [low, high];
}

/** A surface where it is at one time, seen from the fluid. Its points have three coordinates, also in 2D. */
export class Solid {
  readonly bounds: Bounds;
  readonly dimension: number;
  readonly vertexCount: number;
  private readonly normals: Vector[] = [];
  private facetTree?: FacetTree;

  constructor(
    readonly surface: Surface,
    /** Where the fluid is. */
    private readonly domain: 'inside' | 'outside' = 'outside',
  ) {
    this.bounds = boundsOf(surface);
    this.dimension = surface.dimension;
    this.vertexCount = surface.vertices.length / surface.dimension;
  }

  get tree(): FacetTree {
    return (this.facetTree ??= new FacetTree(this.surface));
  }

  point(vertex: number): Vector {
    const { vertices, dimension } = this.surface;
    const at = dimension * vertex;
    return [vertices[at], vertices[at + 1], dimension === 3 ? vertices[at + 2] : 0];
  }

  cornersOf(facet: number): Vector[] {
    return cornersOf(this.surface, facet);
  }

  /** Of unit length, into the fluid. */
  normalOf(facet: number): Vector {
    return (this.normals[facet] ??= scale(this.domain === 'outside' ? 1 : -1, unit(normalOf(this.cornersOf(facet)))));
  }

  facetsAt(vertex: number): number[] {
    const corners = listAt(cornersByVertex(this.surface.facets, this.vertexCount), vertex);
    return Array.from(corners, (corner) => Math.floor(corner / this.dimension));
  }

  /** In 3D: those that no earlier facet has. */
  edgesOf(facet: number): readonly Edge[] {
    return edgesByFacet(this.surface.facets, this.vertexCount)[facet];
  }

  /** How far a point lies beside a facet, seen along its normal. Negative over the facet. */
  distanceBeside(facet: number, point: Vector): number {
    const corners = this.cornersOf(facet);
    const outward = scale(this.domain === 'outside' ? 1 : -1, this.normalOf(facet));
    return corners.reduce((most, from, k) => {
      const side = minus(corners[(k + 1) % corners.length], from);
      const away = this.dimension === 2 ? scale(-1, side) : cross(side, outward);
      return Math.max(most, dot(minus(point, from), away) / norm(away));
    }, -Infinity);
  }

  /** The facets whose bounds come within a margin of those of some points. */
  facetsNear(points: readonly Vector[], margin: number): number[] {
    const facets: number[] = [];
    this.tree.search(...boxAround(points, margin), (facet) => void facets.push(facet));
    return facets;
  }

  /** Whether it has such a facet. */
  isNearPoints(points: readonly Vector[], margin: number): boolean {
    return this.tree.search(...boxAround(points, margin), () => true);
  }

  /** Its vertices that are, on every axis, within a distance of the bounds of one of another's facets. */
  verticesNear(other: Solid, distance: number): number[] {
    const { vertices, dimension } = this.surface;
    const [low, high] = [new Float64Array(3), new Float64Array(3)];
    const found = (): boolean => true;
    const near: number[] = [];
    for (let vertex = 0; vertex < this.vertexCount; vertex++) {
      for (let axis = 0; axis < dimension; axis++) {
        low[axis] = vertices[dimension * vertex + axis] - distance;
        high[axis] = vertices[dimension * vertex + axis] + distance;
      }
      if (other.tree.search(low, high, found)) near.push(vertex);
    }
    return near;
  }

  /** Whether its bounds come within a distance of another's. */
  isNear({ bounds: other }: Solid, distance: number): boolean {
    const { low, high } = this.bounds;
    return low.every((from, axis) => from - other.high[axis] <= distance && other.low[axis] - high[axis] <= distance);
  }
}
