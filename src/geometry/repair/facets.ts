import { indicesWhere, range } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { formatPoint } from '../../support/wording.js';
import { FacetTree } from '../facet-tree.js';
import { cornersOf, normalOf } from '../facets.js';
import { inheritedPatches, type Surface } from '../surface.js';
import { minus, norm, type Vector } from '../vector.js';

export function areaOf(surface: Surface, facet: number): number {
  return norm(normalOf(cornersOf(surface, facet))) / 2;
}

/** A point inside a facet, off its lines of symmetry, where other edges are likely to run. */
export function sampleOf([a, b, c]: readonly Vector[]): number[] {
  return a.map((value, axis) => value + (b[axis] - value) / Math.PI + (c[axis] - value) / Math.E);
}

/** The facets that pass a test, which is the same surface if they all do. */
export function keepFacets(surface: Surface, keep: (facet: number) => boolean): Surface {
  const count = surface.facets.length / 3;
  const kept = indicesWhere(count, keep);
  return kept.length === count ? surface : selectFacets(surface, kept);
}

export function selectFacets(surface: Surface, chosen: ArrayLike<number>): Surface {
  const facets = new Int32Array(3 * chosen.length);
  for (let at = 0; at < facets.length; at++) facets[at] = surface.facets[3 * chosen[Math.floor(at / 3)] + (at % 3)];
  return { ...surface, facets, patches: inheritedPatches(surface, chosen) };
}

/** Each added facet joins the patch of the facet that `origins` gives for it. */
export function addFacets(surface: Surface, added: readonly number[], origins: readonly number[]): Surface {
  const facets = new Int32Array(surface.facets.length + added.length);
  facets.set(surface.facets);
  facets.set(added, surface.facets.length);
  const patches = surface.patches && inheritedPatches(surface, range(surface.facets.length / 3).concat(origins));
  return { ...surface, facets, patches };
}

/** Reverses the winding of the facets whose sign is negative. */
export function turnFacets(surface: Surface, signOf: (facet: number) => number): Surface {
  const facets = surface.facets.slice();
  for (let at = 0; at < facets.length; at += 3) {
    if (signOf(at / 3) > 0) continue;
    facets[at + 1] = surface.facets[at + 2];
    facets[at + 2] = surface.facets[at + 1];
  }
  return { ...surface, facets };
}

/** Drops the facets whose corners lie on a line, to within a distance. */
export function dropFlat(surface: Surface, tolerance: number): Surface {
  return keepFacets(surface, (facet) => {
    const corners = cornersOf(surface, facet);
    const longest = Math.max(norm(minus(corners[1], corners[0])), norm(minus(corners[2], corners[0])));
    return norm(normalOf(corners)) > tolerance * longest;
  });
}

/** A tree over segments, so that one can ask which of them have bounds that meet a box. */
export function segmentTree(vertices: Float64Array, ends: readonly (readonly [number, number])[]): FacetTree {
  const facets = new Int32Array(3 * ends.length);
  ends.forEach(([a, b], segment) => facets.set([a, b, b], 3 * segment));
  return new FacetTree({ dimension: 3, vertices, facets });
}

export function grown(point: Vector, margin: number): number[] {
  return [point[0] + margin, point[1] + margin, point[2] + margin];
}

export function placeOf(point: Vector): string {
  return formatPoint(point, 9);
}

export function refuseAt(point: Vector, cause: string): never {
  throw new InputError(`near ${placeOf(point)}, ${cause}`);
}
