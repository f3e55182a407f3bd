import type { Solid } from '../cut-types.js';
import { FacetTree } from '../facet-tree.js';
import type { Surface } from '../surface.js';
import { findContacts } from './contacts.js';
import { cornersOf, planeOf } from './facet.js';

/** Facets at a vertex share its copy if it moves them by at least this share of the full step. */
const LEAST_COSINE = 0.75;

/** A surface that is ready to be cut. */
export interface SealedSurface {
  readonly tree: FacetTree;
  /** Per facet: the facet of the given surface that it came from, if any were added. */
  readonly origins?: Int32Array;
}

/**
 * Exact arithmetic would find a gap with two walls between faces that only rounding keeps apart. This pushes such
 * faces into each other by a few roundings, so that the exact union has neither.
 */
export function sealContacts(solids: readonly Solid[]): SealedSurface[] {
  const trees = solids.map(({ surface }) => FacetTree.of(surface));
  const { gap, facets } = findContacts(solids, trees);
  return trees.map((tree, solid) => (facets[solid].size > 0 ? extrude(tree.surface, facets[solid], gap) : { tree }));
}

/** Moves facets towards a side of their planes, and joins each to its old edges so that the surface stays closed. */
function extrude(surface: Surface, sides: ReadonlyMap<number, number>, step: number): SealedSurface {
  const { dimension } = surface;
  const vertices = Array.from(surface.vertices);
  const facets = Array.from(surface.facets);
  const origins = Array.from({ length: facets.length / dimension }, (_, facet) => facet);
  const copies = new Map<number, { direction: number[]; copy: number }[]>();

  function movedCopy(vertex: number, direction: number[]): number {
    const known = copies.get(vertex) ?? [];
    const alike = known.find(
      (old) => old.direction.reduce((sum, x, axis) => sum + x * direction[axis], 0) > LEAST_COSINE,
    );
    if (alike) return alike.copy;
    const copy = vertices.length / dimension;
    for (let axis = 0; axis < dimension; axis++)
      vertices.push(vertices[dimension * vertex + axis] + step * direction[axis]);
    copies.set(vertex, [...known, { direction, copy }]);
    return copy;
  }

  for (const [facet, side] of sides) {
    const { nx, ny, nz } = planeOf(cornersOf(surface, facet, 0));
    const old = facets.slice(dimension * facet, dimension * (facet + 1));
    const moved = old.map((vertex) => movedCopy(vertex, [side * nx, side * ny, side * nz]));
    facets.splice(dimension * facet, dimension, ...moved);
    facets.push(...skirt(old, moved));
    while (dimension * origins.length < facets.length) origins.push(facet);
  }
  const sealed = { dimension, vertices: Float64Array.from(vertices), facets: Int32Array.from(facets) };
  return { tree: new FacetTree(sealed), origins: Int32Array.from(origins) };
}

/** The facets between a facet's old and new place. Neighbours halve their common strip alike, so it cancels exactly. */
function skirt(old: readonly number[], moved: readonly number[]): number[] {
  if (old.length === 2) return [old[0], moved[0], moved[1], old[1]];
  return old.flatMap((_, i) => {
    const j = (i + 1) % 3;
    return old[i] < old[j]
      ? [old[i], old[j], moved[j], old[i], moved[j], moved[i]]
      : [old[i], old[j], moved[i], old[j], moved[j], moved[i]];
  });
}
