import type { Stopwatch } from '../support/stopwatch.js';
import { aggregate, type Aggregates, NO_ROOT } from './aggregation.js';
import { Cells } from './cells.js';
import { cutLeaves } from './leaf-cuts.js';
import { linkCells } from './links.js';
import type { Octree } from './octree.js';
import { findBridges, type Joints } from './patches.js';
import type { Places } from './places.js';
import { checkSeams } from './seams.js';

/** One rank's part of the active mesh, with a layer of ghosts. */
export interface CutMesh extends Aggregates, Joints {
  /** Of the domain's mesh: those of the bodies that have fields inside them, by the body's place in the list. */
  readonly interiors?: ReadonlyMap<number, CutMesh>;
  /** Whether a leaf lies in a narrow gap. Left out if no rank has one. */
  readonly liesInGap?: (leaf: number) => boolean;
}

export async function cutMesh(
  tree: Octree,
  places: Places,
  rootFractionOf: (leaf: number) => number,
  clock: Stopwatch,
): Promise<CutMesh> {
  const cuts = await cutLeaves(tree, places);
  const cells = new Cells(tree, cuts);
  await checkSeams(cells);
  const mesh = await clock.time('aggregate', async () => {
    const links = linkCells(cells);
    const aggregates = await aggregate(cells, links, rootFractionOf);
    const { root } = aggregates;
    if (!root.includes(NO_ROOT)) return { cells, links, ...aggregates };
    const kept = new Cells(tree, cuts, (key) => root[cells.find(key)] !== NO_ROOT);
    const ofKept = (values: Float64Array): Float64Array => values.filter((_, cell) => root[cell] !== NO_ROOT);
    return { cells: kept, links: linkCells(kept), root: ofKept(root), rootFraction: ofKept(aggregates.rootFraction) };
  });
  return { ...mesh, bridges: await clock.time('aggregate', () => findBridges(mesh.cells, mesh.links)) };
}
