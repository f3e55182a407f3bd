import { indicesWhere, range } from '../support/arrays.js';
import { DisjointSets } from '../support/disjoint-sets.js';
import { Groups } from '../support/groups.js';
import { squaredDistanceToFacet } from './cut/proximity.js';
import { cornersOf, normalOf } from './facets.js';
import { NO_PATCH, type Patches, type Surface } from './surface.js';
import { dot, norm, plus, scale } from './vector.js';

/** Facets whose normals differ by more than this angle meet in a sharp edge. */
const SHARP_ANGLE = Math.PI / 6;

/** Some facets taken together. Points and vectors have three coordinates, in 2D too. */
export interface Extent {
  readonly area: number;
  readonly center: number[];
  /** The mean of the normal out of the solid. Only that of a flat patch has length 1. */
  readonly normal: number[];
}

export const facetCount = ({ facets, dimension }: Surface): number => facets.length / dimension;

export function extentOfFacet(surface: Surface, facet: number): Extent {
  const corners = cornersOf(surface, facet);
  const normal = scale(1 / (surface.dimension - 1), normalOf(corners));
  const area = norm(normal);
  return { area, center: scale(1 / corners.length, plus(...corners)), normal: scale(1 / area, normal) };
}

export function extentOf(surface: Surface, facets: Iterable<number>): Extent {
  let [area, center, normal] = [0, [0, 0, 0], [0, 0, 0]];
  for (const facet of facets) {
    const own = extentOfFacet(surface, facet);
    area += own.area;
    center = plus(center, scale(own.area, own.center));
    normal = plus(normal, scale(own.area, own.normal));
  }
  return { area, center: scale(1 / area, center), normal: scale(1 / area, normal) };
}

export const facetsOfPatch = ({ ofFacet }: Patches, patch: number): Int32Array =>
  indicesWhere(ofFacet.length, (facet) => ofFacet[facet] === patch);

/** An open surface of some of the facets, with no patches. */
export function partOfSurface({ dimension, vertices, facets }: Surface, chosen: ArrayLike<number>): Surface {
  const corners = new Int32Array(dimension * chosen.length);
  for (let at = 0; at < corners.length; at++)
    corners[at] = facets[dimension * chosen[Math.floor(at / dimension)] + (at % dimension)];
  return { dimension, vertices, facets: corners };
}

/** The patches whose names pass a test. Nothing if none does. */
export function keepPatches({ names, ofFacet }: Patches, keep: (name: string) => boolean): Patches | undefined {
  const kept = new Map(names.filter(keep).map((name, place) => [name, place]));
  if (kept.size === 0) return undefined;
  return { names: [...kept.keys()], ofFacet: ofFacet.map((patch) => kept.get(names[patch]) ?? NO_PATCH) };
}

/** Moves facets into a patch, which may be new. */
export function withPatch(surface: Surface, name: string, facets: Iterable<number>): Surface {
  const names = [...new Set([...(surface.patches?.names ?? []), name])];
  const ofFacet = surface.patches?.ofFacet.slice() ?? new Int32Array(facetCount(surface)).fill(NO_PATCH);
  const patch = names.indexOf(name);
  for (const facet of facets) ofFacet[facet] = patch;
  return { ...surface, patches: { names, ofFacet } };
}

/** Numbers the faces of a surface: the facets that can be reached from each other without crossing a sharp edge. */
export function facesOf(surface: Surface): { labels: Int32Array; count: number } {
  const { dimension, facets, vertices } = surface;
  // Facets join in an edge, or in 2D in a vertex.
  const jointsOf = (facet: number): number[] => {
    const corners = [...facets.subarray(dimension * facet, dimension * (facet + 1))];
    if (dimension === 2) return corners;
    const [a, b, c] = corners.sort((one, other) => one - other);
    return [a * vertices.length + b, a * vertices.length + c, b * vertices.length + c];
  };
  const normals = range(facetCount(surface)).map((facet) => extentOfFacet(surface, facet).normal);
  const facetsAt = new Groups<number>();
  const faces = new DisjointSets(normals.length);
  for (const [facet, normal] of normals.entries()) {
    for (const joint of jointsOf(facet)) {
      for (const other of facetsAt.get(joint) ?? [])
        if (dot(normal, normals[other]) > Math.cos(SHARP_ANGLE) - 1e-6) faces.join(facet, other);
      facetsAt.add(joint, facet);
    }
  }
  return faces.labels();
}

/** The facets of the face that is nearest to a point. */
export function faceNear(surface: Surface, point: readonly number[]): Int32Array {
  const all = range(facetCount(surface));
  const distances = all.map((facet) => squaredDistanceToFacet(surface, facet, point));
  const nearest = all.reduce((best, facet) => (distances[facet] < distances[best] ? facet : best));
  const { labels } = facesOf(surface);
  return indicesWhere(labels.length, (facet) => labels[facet] === labels[nearest]);
}
