// The flat faces of a solid, among which the ends of a duct are sought.
import { FacetTree } from '../geometry/facet-tree.js';
import { along, cornersOf, crossingOf, unit } from '../geometry/facets.js';
import { type Extent, extentOf, extentOfFacet, facesOf } from '../geometry/patches.js';
import { type Edges, facetOf } from '../geometry/repair/edges.js';
import { sizeOf, type Surface, vertexOf } from '../geometry/surface.js';
import { dot, minus, norm, type Vector } from '../geometry/vector.js';
import { listAt, positionsByValue, range } from '../support/arrays.js';

export interface FlatFace extends Extent {
  readonly facets: Int32Array;
  /** A point of the face near its center, which itself may lie in a hole. */
  readonly point: Vector;
  /** The corner that is farthest from the center. */
  readonly farthest: Vector;
}

/** The least length of a flat face's mean normal. */
const FLAT = 0.999;
/** As a share of the part's size: a ray starts this far from its face. */
const CLEARANCE = 1e-5;

function flatFace(surface: Surface, facets: Int32Array): FlatFace | undefined {
  const extent = extentOf(surface, facets);
  if (norm(extent.normal) < FLAT) return undefined;
  const distance = (point: Vector): number => norm(minus(point, extent.center));
  const centers = Array.from(facets, (facet) => extentOfFacet(surface, facet).center);
  const corners = [...facets].flatMap((facet) => cornersOf(surface, facet));
  return {
    ...extent,
    normal: unit(extent.normal),
    facets,
    point: centers.reduce((a, b) => (distance(b) < distance(a) ? b : a)),
    farthest: corners.reduce((a, b) => (distance(b) > distance(a) ? b : a)),
  };
}

/** By falling area. */
export function flatFacesOf(surface: Surface): FlatFace[] {
  const { labels, count } = facesOf(surface);
  const members = positionsByValue(labels, count);
  return range(count)
    .flatMap((face) => flatFace(surface, listAt(members, face)) ?? [])
    .sort((a, b) => b.area - a.area);
}

/** The sides of a face's rim, as the facet across each and where it starts. One that more than two facets share is left out. */
export function rimOf(edges: Edges, { facets }: FlatFace): { across: Extent; from: Vector }[] {
  const { surface } = edges;
  const own = new Set(facets);
  return [...facets]
    .flatMap((facet) => range(3).map((corner) => 3 * facet + corner))
    .filter((side) => edges.twin(side) >= 0 && !own.has(facetOf(edges.twin(side))))
    .map((side) => ({
      across: extentOfFacet(surface, facetOf(edges.twin(side))),
      from: vertexOf(surface, surface.facets[side]),
    }));
}

/** Whether a facet at a face's rim turns back from it, as at the end of a rod. */
export const isBehind = ({ center, normal }: FlatFace, across: Extent): boolean =>
  dot(minus(across.center, center), normal) < 0;

/** How far a ray from a point of the surface runs until it meets the surface again. */
export function freePath(surface: Surface, from: Vector, direction: Vector, size = sizeOf(surface)): number {
  let least = Infinity;
  FacetTree.of(surface).searchAlong(from, along(from, size, direction), (facet) => {
    const distance = crossingOf(surface, facet, from, direction) ?? Infinity;
    if (distance > CLEARANCE * size) least = Math.min(least, distance);
  });
  return least;
}
