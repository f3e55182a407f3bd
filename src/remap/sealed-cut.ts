import type { Solid } from '../geometry/cut-types.js';
import { Cutter } from '../geometry/cut/cutter.js';
import type { SealedSurface } from '../geometry/cut/seal.js';
import { type CutMesh, cutMesh } from '../mesh/cut-mesh.js';
import type { Octree } from '../mesh/octree.js';
import { Places } from '../mesh/places.js';
import type { Stopwatch } from '../support/stopwatch.js';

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
 * Cuts a tree with some of the bodies, each on a side of its own. They have been sealed together, so those that touch overlap
 * by a few roundings, and share a wall. That is given to the first of them.
 */
export async function cutSealed(
  tree: Octree,
  sealed: readonly SealedSurface[],
  sides: readonly { body: number; domain: Solid['domain'] }[],
  facetOf: (body: number, facet: number) => number,
  rootFraction: number,
  clock: Stopwatch,
): Promise<CutMesh> {
  const solids = sides.map(({ body, domain }) => ({ surface: sealed[body].tree.surface, domain }));
  const places = new Places(tree.grid, new Cutter(tree.grid.dimension, solids));
  const mesh = await cutMesh(tree, places, () => rootFraction, clock);
  renumberWalls(
    mesh,
    sides.map(({ body }) => body),
    facetOf,
  );
  return mesh;
}
