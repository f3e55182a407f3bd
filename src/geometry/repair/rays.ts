import { orient2d } from 'robust-predicates';
import type { FacetTree } from '../facet-tree.js';
import { cornersOf, normalOf } from '../facets.js';
import { dot, minus, norm, type Vector } from '../vector.js';
import { sampleOf } from './facets.js';

export interface Hit {
  readonly facet: number;
  /** 1 if the facet looks the way that the probing facet does, else -1. */
  readonly facing: number;
  /** Whether it lies on the probing facet, and not in front of it. */
  readonly coincident: boolean;
}

/** The facets met by a ray that leaves the front of a triangle. Their facings sum to the winding number behind it. */
export function probe(tree: FacetTree, triangle: readonly Vector[], tolerance: number): Hit[] {
  const origin = sampleOf(triangle);
  const normal = normalOf(triangle);
  const slant = normal.map(Math.abs);
  const axis = slant.indexOf(Math.max(...slant));
  const way = Math.sign(normal[axis]);
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  // A ray through an edge is moved by an infinitesimal step, so that it meets exactly one of the two facets.
  const sideOf = (a: Vector, b: Vector): number =>
    Math.sign(-orient2d(a[u], a[v], b[u], b[v], origin[u], origin[v]) || a[v] - b[v] || b[u] - a[u]);

  const hits: Hit[] = [];
  const low = origin.with(axis, way > 0 ? origin[axis] - 2 * tolerance : -Infinity);
  const high = origin.with(axis, way > 0 ? Infinity : origin[axis] + 2 * tolerance);
  tree.search(low, high, (facet) => {
    const [a, b, c] = cornersOf(tree.surface, facet);
    const side = sideOf(a, b);
    if (side === 0 || sideOf(b, c) !== side || sideOf(c, a) !== side) return;
    const facing = side * way;
    const plane = normalOf([a, b, c]);
    const distance = (facing * dot(plane, minus(a, origin))) / norm(plane);
    if (distance >= -tolerance) hits.push({ facet, facing, coincident: distance <= tolerance });
  });
  return hits;
}

export function windingOf(hits: readonly Hit[]): number {
  return hits.reduce((sum, hit) => sum + hit.facing, 0);
}
