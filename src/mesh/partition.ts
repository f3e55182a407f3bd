import { combinations } from '../geometry/periodic.js';
import type { Communicator } from '../parallel/communicator.js';
import { Groups } from '../support/groups.js';
import type { Grid } from './grid.js';

/** The heaviest rank may exceed the mean by this factor before the stretches are handed out anew. */
const TOLERATED_IMBALANCE = 1.08;

/** Which stretch of the curve each rank has. */
export class Partition {
  constructor(
    readonly grid: Grid,
    /** The first code of each rank. A rank with nothing has that of the next. */
    readonly starts: readonly number[],
  ) {}

  /** The partition in which each rank has its sorted `leaves`. */
  static async of(comm: Communicator, grid: Grid, leaves: ArrayLike<number>): Promise<Partition> {
    const starts = await comm.gather(leaves.length > 0 ? grid.codeOf(leaves[0]) : Infinity);
    for (let rank = comm.size - 2; rank >= 0; rank--) starts[rank] = Math.min(starts[rank], starts[rank + 1]);
    return new Partition(grid, starts);
  }

  owner(code: number): number {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle] <= code) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The owner of a lattice cell, or of the nearest one. */
  ownerNear(point: readonly number[]): number {
    return this.owner(this.grid.code(this.within(point, 0), this.within(point, 1), this.within(point, 2)));
  }

  /** The owners of the lattice cells from `low` to `high`, both included, as far as they lie in the box. */
  ownersIn(low: readonly number[], high: readonly number[], found = new Set<number>()): Set<number> {
    const first = this.ownerNear(low);
    if (first === this.ownerNear(high)) return found.add(first);
    const clamp = (point: readonly number[]): number[] => point.map((_, axis) => this.within(point, axis));
    for (const half of this.grid.halves(clamp(low), clamp(high))) this.ownersIn(...half, found);
    return found;
  }

  /** The owners of the lattice cells in and around an octant, also across the faces that wrap. */
  ownersAround(corner: readonly number[], size: number): Set<number> {
    const { grid } = this;
    const stretches = corner.map((from, axis) => {
      const wrapped = [from - 1, from + size].flatMap((at) => (grid.wrap(axis, at) === at ? [] : grid.wrap(axis, at)));
      return [[from - 1, from + size], ...wrapped.map((at) => [at, at])];
    });
    const found = new Set<number>();
    for (const box of combinations(stretches))
      this.ownersIn(
        box.map(([low]) => low),
        box.map(([, high]) => high),
        found,
      );
    return found;
  }

  private within(point: readonly number[], axis: number): number {
    return Math.max(0, Math.min(this.grid.extent[axis] - 1, Math.floor(point[axis])));
  }
}

/** Items that follow each other from rank to rank, by the rank that each goes to if all are to have equal weights. */
export async function dealByWeight(
  comm: Communicator,
  items: Float64Array,
  weights?: Float64Array,
): Promise<Groups<number>> {
  const { before, total } = await comm.prefixSum(weights?.reduce((a, b) => a + b, 0) ?? items.length);
  const dealt = new Groups<number>();
  let passed = before;
  items.forEach((item, i) => {
    const weight = weights?.[i] ?? 1;
    dealt.add(Math.min(comm.size - 1, Math.floor((comm.size * (passed + weight / 2)) / total)), item);
    passed += weight;
  });
  return dealt;
}

/** Sends octants to the ranks that they are listed for, and gives this rank's, in the order of their senders. */
export async function moveOctants(comm: Communicator, outgoing: Groups<number>): Promise<Float64Array> {
  return Float64Array.from([...(await comm.relay(outgoing)).values()].flat());
}

/** Shares out the octants of all ranks by their count, and keeps their order. */
export async function spreadEvenly(comm: Communicator, octants: Float64Array): Promise<Float64Array> {
  return comm.size === 1 ? octants : moveOctants(comm, await dealByWeight(comm, octants));
}

/** Gives this rank's leaves: those of its previous stretch while the stretches are in balance, or else of a new one. */
export async function balance(
  comm: Communicator,
  leaves: Float64Array,
  weights: Float64Array,
  previous?: Partition,
): Promise<Float64Array> {
  if (previous) {
    const kept = new Groups<number>();
    const loads = new Map<number, number>();
    leaves.forEach((leaf, i) => {
      const owner = previous.owner(previous.grid.codeOf(leaf));
      kept.add(owner, leaf);
      loads.set(owner, (loads.get(owner) ?? 0) + weights[i]);
    });
    const load = [...(await comm.relay(loads)).values()].reduce((a, b) => a + b, 0);
    const { total, most } = await comm.reduce({ total: load, most: load }, (a, b) => ({
      total: a.total + b.total,
      most: Math.max(a.most, b.most),
    }));
    if (most <= (TOLERATED_IMBALANCE * total) / comm.size) return moveOctants(comm, kept);
  }
  return moveOctants(comm, await dealByWeight(comm, leaves, weights));
}
