import type { Communicator } from '../parallel/communicator.js';
import { range } from '../support/arrays.js';
import { Groups } from '../support/groups.js';
import type { Grid } from './grid.js';

/** The heaviest rank may exceed the mean by this factor before the stretches are handed out anew. */
const TOLERATED_IMBALANCE = 1.08;
/** The coordinator sees the weight along the curve in this many steps per rank, not leaf by leaf. */
const STEPS_PER_RANK = 128;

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

  /** Sends octants to their owners, and gives this rank's, sorted. */
  async route(comm: Communicator, octants: Iterable<number>): Promise<Float64Array> {
    const outgoing = new Groups<number>();
    for (const octant of octants) outgoing.add(this.owner(this.grid.codeOf(octant)), octant);
    return Float64Array.from(new Set([...(await comm.deliver(outgoing)).values()].flat())).sort();
  }

  private within(point: readonly number[], axis: number): number {
    return Math.max(0, Math.min(this.grid.extent[axis] - 1, Math.floor(point[axis])));
  }
}

/** Stretches of equal weight, from samples of a code and the weight from there to the next sample. */
function evenStretches(samples: number[][], total: number, ranks: number): number[] {
  const starts = [0];
  let before = 0;
  for (const [code, weight] of samples) {
    while (starts.length < ranks && before + weight / 2 > (total * starts.length) / ranks) starts.push(code);
    before += weight;
  }
  return range(ranks).map((rank) => starts[rank] ?? Infinity);
}

/** Keeps the previous stretches while they are in balance. Otherwise the coordinator hands out new ones. */
export async function balance(
  comm: Communicator,
  grid: Grid,
  leaves: Float64Array,
  weights: Float64Array,
  previous?: Partition,
): Promise<Partition> {
  const loads = new Float64Array(comm.size);
  leaves.forEach((leaf, i) => (loads[previous?.owner(grid.codeOf(leaf)) ?? 0] += weights[i]));
  const summed = await comm.sum(loads);
  const total = summed.reduce((a, b) => a + b);
  if (previous && Math.max(...summed) <= (TOLERATED_IMBALANCE * total) / comm.size) return previous;

  const samples: number[][] = [];
  leaves.forEach((leaf, i) => {
    const last = samples.at(-1);
    if (last && last[1] < total / (STEPS_PER_RANK * comm.size)) last[1] += weights[i];
    else samples.push([grid.codeOf(leaf), weights[i]]);
  });
  const collected = await comm.reduce(samples, (a, b) => a.concat(b));
  return new Partition(grid, await comm.broadcast(comm.rank === 0 ? evenStretches(collected, total, comm.size) : []));
}
