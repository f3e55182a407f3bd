import { interiorOf } from '../forms/field.js';
import type { Solid } from '../geometry/cut-types.js';
import { Cutter } from '../geometry/cut/cutter.js';
import { sealContacts } from '../geometry/cut/seal.js';
import { withImages } from '../geometry/periodic.js';
import { type CutMesh, cutMesh } from '../mesh/cut-mesh.js';
import type { Octree } from '../mesh/octree.js';
import { Places } from '../mesh/places.js';
import type { Problem } from '../problem/problem.js';
import { range } from '../support/arrays.js';

/** The bodies inside which some field lives, by their places in the list. */
export function solvedInside({ bodies, physics }: Pick<Problem, 'bodies' | 'physics'>): number[] {
  const regions = new Set(physics.fields.map(({ region }) => region));
  return range(bodies.length).filter((body) => regions.has(interiorOf(bodies[body].name)));
}

/** Gives the walls that were cut by some of the bodies' sealed surfaces the numbers of those bodies and their facets. */
function renumberWalls(
  { cells }: CutMesh,
  bodies: readonly number[],
  facetOf: (body: number, facet: number) => number,
): void {
  for (const piece of cells.piece) {
    if (!piece) continue;
    const { wallSolids, wallFacets } = piece;
    for (let wall = 0; wall < wallSolids.length; wall++) {
      const body = bodies[wallSolids[wall]];
      wallSolids[wall] = body;
      wallFacets[wall] = facetOf(body, wallFacets[wall]);
    }
  }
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
  // Bodies that touch are pushed into each other by a few roundings, so that they share a wall.
  const sealed = sealContacts(
    bodies.map((body) => ({ surface: withImages(body.surfaceAt(time), problem.grid, 0), domain: body.domain })),
  );
  // A sealed facet stems from one of an image, and that from one of the body.
  const facetOf = (body: number, facet: number): number =>
    (sealed[body].origins?.[facet] ?? facet) % (bodies[body].surface.facets.length / tree.grid.dimension);
  for (const own of solved) {
    const others = range(bodies.length).filter((body) => body < own || !solved.includes(body));
    const solids: Solid[] = others.map((body) => ({ surface: sealed[body].tree.surface, domain: bodies[body].domain }));
    // It comes last, since a wall that two surfaces share is given to the first.
    solids.push({ surface: sealed[own].tree.surface, domain: bodies[own].domain === 'inside' ? 'outside' : 'inside' });
    const places = new Places(tree.grid, new Cutter(tree.grid.dimension, solids));
    const mesh = await cutMesh(tree, places, () => method.rootFraction, clock);
    renumberWalls(mesh, [...others, own], facetOf);
    meshes.set(own, mesh);
  }
  return meshes;
}
