import type { Piece, SimplexCut } from '../geometry/cut-types.js';
import { KUHN_AXES } from '../geometry/kuhn.js';
import { range } from '../support/arrays.js';
import { Groups } from '../support/groups.js';
import { NumberList } from '../support/number-list.js';
import type { Octree } from './octree.js';
import { dealByWeight } from './partition.js';
import type { Places } from './places.js';

/** Of each Kuhn simplex of a leaf. */
type LeafCut = readonly SimplexCut[];

/** Cutting a leaf costs as much as this many facets in it, beside those that it has. */
const LEAF_COST = 2;
/** Stands for the count of pieces of a simplex that is whole. */
const WHOLE = -1;

/** Cuts as a message. One with an array for each part of each piece would take as long to send as they take to cut. */
interface PackedCuts {
  readonly reals: Float64Array;
  readonly integers: Int32Array;
}

function pack(cuts: readonly LeafCut[]): PackedCuts {
  const [reals, integers] = [new NumberList(), new NumberList()];
  const write = (list: NumberList, values: ArrayLike<number>): void => {
    integers.push(values.length);
    const at = list.extend(values.length);
    list.data.set(values, at);
  };
  for (const leaf of cuts) {
    integers.push(leaf.length);
    for (const cut of leaf) {
      integers.push(cut === 'whole' ? WHOLE : cut.length);
      for (const piece of cut === 'whole' ? [] : cut) {
        for (const values of [piece.simplices, piece.walls, piece.wallNormals, ...piece.openings]) write(reals, values);
        for (const values of [piece.wallSolids, piece.wallFacets]) write(integers, values);
      }
    }
  }
  return { reals: reals.values, integers: new Int32Array(integers.values) };
}

function unpack({ reals, integers }: PackedCuts, dimension: number): LeafCut[] {
  let [nextReal, nextInteger] = [0, 0];
  const readCount = (): number => integers[nextInteger++];
  const readReals = (): Float64Array => {
    const length = readCount();
    nextReal += length;
    return reals.subarray(nextReal - length, nextReal);
  };
  const readIntegers = (): Int32Array => {
    const length = readCount();
    nextInteger += length;
    return integers.subarray(nextInteger - length, nextInteger);
  };
  const faces = range(dimension + 1);
  const readPiece = (): Piece => ({
    simplices: readReals(),
    walls: readReals(),
    wallNormals: readReals(),
    openings: faces.map(readReals),
    wallSolids: readIntegers(),
    wallFacets: readIntegers(),
  });
  const cuts: LeafCut[] = [];
  while (nextInteger < integers.length) {
    const leaf: SimplexCut[] = [];
    for (let simplices = readCount(); simplices > 0; simplices--) {
      const pieces = readCount();
      leaf.push(pieces === WHOLE ? 'whole' : range(pieces).map(readPiece));
    }
    cuts.push(leaf);
  }
  return cuts;
}

/**
 * Cuts some of this rank's leaves. The surfaces lie in the stretches of a few ranks, so the leaves of all ranks are
 * dealt out anew for this, by their facets.
 */
async function cutTogether({ comm, grid }: Octree, { cutter }: Places, leaves: Float64Array): Promise<LeafCut[]> {
  const cut = (leaf: number): LeafCut => cutter.cut(...grid.boundsOf(leaf));
  if (comm.size === 1) return Array.from(leaves, cut);
  const costs = leaves.map((leaf) => LEAF_COST + cutter.countFacets(...grid.boundsOf(leaf), Infinity));
  const dealt = await dealByWeight(comm, leaves, costs);
  const answers = await comm.ask(dealt, (theirs) => pack(theirs.map(cut)));
  return [...answers.values()].flatMap((packed) => unpack(packed, grid.dimension));
}

/** The cuts of this rank's leaves, and then of its ghosts. Each leaf is cut once, by whichever rank. */
export async function cutLeaves(tree: Octree, places: Places): Promise<LeafCut[]> {
  const { comm, grid, partition, leaves, ghosts } = tree;
  const near = leaves.filter((leaf) => places.of(leaf) === 'near');
  const nearCuts = await cutTogether(tree, places, near);
  const known = new Map(nearCuts.map((cut, i) => [near[i], cut]));

  const wanted = new Groups<number>();
  for (const ghost of ghosts) if (places.of(ghost) === 'near') wanted.add(partition.owner(grid.codeOf(ghost)), ghost);
  const answers = await comm.ask(wanted, (theirs) => pack(theirs.map((leaf) => known.get(leaf)!)));
  for (const [rank, packed] of answers)
    unpack(packed, grid.dimension).forEach((cut, i) => known.set(wanted.get(rank)![i], cut));

  const inside = KUHN_AXES[grid.dimension].map(() => 'whole' as const);
  return [...leaves, ...ghosts].map((leaf) => known.get(leaf) ?? (places.of(leaf) === 'inside' ? inside : []));
}
