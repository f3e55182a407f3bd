import { interiorOf } from '../forms/field.js';
import { sealContacts } from '../geometry/cut/seal.js';
import { withImages } from '../geometry/periodic.js';
import type { CutMesh } from '../mesh/cut-mesh.js';
import type { Octree } from '../mesh/octree.js';
import type { Problem } from '../problem/problem.js';
import { range } from '../support/arrays.js';
import { cutSealed } from './sealed-cut.js';

/** The bodies inside which some field lives, by their places in the list. */
export function solvedInside({ bodies, physics }: Pick<Problem, 'bodies' | 'physics'>): number[] {
  const regions = new Set(physics.fields.map(({ region }) => region));
  return range(bodies.length).filter((body) => regions.has(interiorOf(bodies[body].name)));
}

/**
 * Cuts the inside of each body that has fields of its own, on the domain's tree. Where bodies overlap, the place belongs to
 * one without such fields, or else to the first.
 */
export async function cutInteriors(problem: Problem, tree: Octree, time: number): Promise<Map<number, CutMesh>> {
  const { bodies, method, clock } = problem;
  const meshes = new Map<number, CutMesh>();
  const solved = solvedInside(problem);
  if (solved.length === 0) return meshes;
  const sealed = sealContacts(
    bodies.map((body) => ({ surface: withImages(body.surfaceAt(time), problem.grid, 0), domain: body.domain })),
  );
  // A sealed facet stems from one of an image, and that from one of the body.
  const facetOf = (body: number, facet: number): number =>
    (sealed[body].origins?.[facet] ?? facet) % (bodies[body].surface.facets.length / tree.grid.dimension);
  for (const own of solved) {
    const others = range(bodies.length).filter((body) => body < own || !solved.includes(body));
    const sides = others.map((body) => ({ body, domain: bodies[body].domain }));
    sides.push({ body: own, domain: bodies[own].domain === 'inside' ? 'outside' : 'inside' });
    meshes.set(own, await cutSealed(tree, sealed, sides, facetOf, method.rootFraction, clock));
  }
  return meshes;
}
