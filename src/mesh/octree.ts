import type { Communicator } from '../parallel/communicator.js';
import { range } from '../support/arrays.js';
import { Groups } from '../support/groups.js';
import type { Grid } from './grid.js';
import { balance, moveOctants, Partition, spreadEvenly } from './partition.js';

/** Knuth's multiplier for hashing. */
const GOLDEN_RATIO = 0x9e3779b1;

/** One rank's part of a linear octree that is balanced 2:1 across faces, edges and corners. */
export interface Octree {
  readonly comm: Communicator;
  readonly grid: Grid;
  readonly partition: Partition;
  /** This rank's leaves, sorted. */
  readonly leaves: Float64Array;
  /** The leaves of other ranks that touch them. */
  readonly ghosts: Float64Array;
}

export interface OctreeRequest {
  /** Whether an octant above the finest level is to be split. */
  readonly splits: (octant: number) => boolean;
  /** More octants to split, which any rank may name. */
  readonly alsoSplit: Iterable<number>;
  /** The work that a leaf stands for. */
  readonly weigh: (leaf: number) => number;
  readonly previous?: Partition;
}

/** This rank's share of the base cells, by count. */
function baseCells(comm: Communicator, grid: Grid): number[] {
  const count = (low: number[], high: number[]): number =>
    low.reduce((product, from, axis) => product * Math.ceil((high[axis] - from + 1) / 2 ** grid.depth), 1);
  const top = grid.extent.map((cells) => cells - 1);
  const [first, end] = [comm.rank, comm.rank + 1].map((rank) => Math.floor((count([0, 0, 0], top) * rank) / comm.size));
  const cells: number[] = [];
  let passed = 0;
  const visit = (low: number[], high: number[]): void => {
    const inside = count(low, high);
    if (passed + inside <= first || passed >= end) passed += inside;
    else if (inside > 1) for (const half of grid.halves(low, high)) visit(...half);
    else passed = first + cells.push(grid.octant(low[0], low[1], low[2], 0));
  };
  visit([0, 0, 0], top);
  return cells;
}

export function childrenOf(grid: Grid, octant: number): number[] {
  const [i, j, k] = grid.cornerOf(octant);
  const half = grid.sizeOf(octant) / 2;
  const level = grid.levelOf(octant) + 1;
  return range(2 ** grid.dimension).map((child) =>
    grid.octant(i + half * (child & 1), j + half * ((child >> 1) & 1), k + half * (child >> 2), level),
  );
}

/** The octants one level up that hold or touch this one. They must be split if this one is. */
function parentsAround(grid: Grid, octant: number): number[] {
  const [i, j, k] = grid.cornerOf(octant);
  const size = grid.sizeOf(octant);
  const parents: number[] = [];
  for (const x of [i - 1, i + size]) {
    for (const y of [j - 1, j + size]) {
      for (const z of grid.dimension === 2 ? [0] : [k - 1, k + size]) {
        const [a, b, c] = [x, y, z].map((value, axis) =>
          Math.max(0, Math.min(grid.extent[axis] - 1, grid.wrap(axis, value))),
        );
        parents.push(grid.octant(a, b, c, grid.levelOf(octant) - 1));
      }
    }
  }
  return parents;
}

/**
 * The octants that are split. Each is kept by the rank that a hash of it names, since a fine tree may lie within one
 * base cell, and no stretches are known that would share it out.
 */
class SplitOctants {
  readonly own = new Set<number>();

  constructor(private readonly comm: Communicator) {}

  async add(octants: Iterable<number>): Promise<void> {
    for (const octant of await moveOctants(this.comm, this.byKeeper(octants))) this.own.add(octant);
  }

  /** Those of some octants that are split. */
  async among(octants: Iterable<number>): Promise<Set<number>> {
    const asked = await this.comm.relay(this.byKeeper(octants));
    const answers = new Groups<number>();
    for (const [rank, theirs] of asked)
      for (const octant of theirs) if (this.own.has(octant)) answers.add(rank, octant);
    return new Set(await moveOctants(this.comm, answers));
  }

  private byKeeper(octants: Iterable<number>): Groups<number> {
    const groups = new Groups<number>();
    for (const octant of octants) {
      const hash = Math.imul(octant ^ (octant / 2 ** 20), GOLDEN_RATIO) >>> 0;
      groups.add(Math.floor((hash / 2 ** 32) * this.comm.size), octant);
    }
    return groups;
  }
}

/** This rank's even share of the leaves of the balanced tree. The work is shared out anew on each level. */
export async function refine(
  comm: Communicator,
  grid: Grid,
  request: Pick<OctreeRequest, 'splits' | 'alsoSplit'>,
): Promise<Float64Array> {
  const base = Float64Array.from(baseCells(comm, grid));
  if (grid.depth === 0) return base;
  const isOn = (level: number) => (octant: number) => grid.levelOf(octant) === level;

  const wanted = new Set(request.alsoSplit);
  let candidates: Float64Array = base;
  for (let level = 0; level < grid.depth; level++) {
    const chosen = [...candidates].filter((octant) => request.splits(octant));
    for (const octant of chosen) wanted.add(octant);
    if (level + 1 === grid.depth) break;
    candidates = await spreadEvenly(comm, Float64Array.from(chosen.flatMap((octant) => childrenOf(grid, octant))));
  }

  // An adapted tree is often far shallower than its lattice.
  const [deepest] = await comm.max([[...wanted].reduce((most, octant) => Math.max(most, grid.levelOf(octant) + 1), 1)]);
  const depth = Math.min(deepest, grid.depth);
  const split = new SplitOctants(comm);
  await split.add(wanted);
  for (let level = depth - 1; level > 0; level--)
    await split.add(new Set([...split.own].filter(isOn(level)).flatMap((octant) => parentsAround(grid, octant))));

  let leaves: Float64Array = base;
  for (let level = 0; level < depth; level++) {
    const parents = await split.among(leaves.filter(isOn(level)));
    const finer = [...leaves].flatMap((leaf) => (parents.has(leaf) ? childrenOf(grid, leaf) : leaf));
    leaves = await spreadEvenly(comm, Float64Array.from(finer));
  }
  return leaves;
}

async function findGhosts(comm: Communicator, partition: Partition, leaves: Float64Array): Promise<Float64Array> {
  const { grid } = partition;
  const mirrors = new Groups<number>();
  for (const leaf of comm.size > 1 ? leaves : []) {
    const corner = grid.cornerOf(leaf);
    const size = grid.sizeOf(leaf);
    const around = partition.ownersAround(corner, size);
    for (const rank of around) if (rank !== comm.rank) mirrors.add(rank, leaf);
  }
  return Float64Array.from([...(await comm.exchange(mirrors)).values()].flat());
}

/** Refines the base grid, balances the tree, and spreads it over the ranks by weight. */
export async function buildOctree(comm: Communicator, grid: Grid, request: OctreeRequest): Promise<Octree> {
  const refined = await refine(comm, grid, request);
  const leaves = await balance(comm, refined, refined.map(request.weigh), request.previous);
  // The stretches kept from an earlier tree may start inside a leaf of this one.
  const partition = await Partition.of(comm, grid, leaves);
  return { comm, grid, partition, leaves, ghosts: await findGhosts(comm, partition, leaves) };
}
