import { Arena, type KernelFloat32, type KernelFloat64, type KernelInt32 } from '../kernels/memory.js';
import { assign, assignTimes, factorIncomplete, narrow, solveIncomplete } from '../kernels/sparse.js';
import type { Channel } from '../parallel/communicator.js';
import type { Layout } from './layout.js';
import { entryOf, type Pattern } from './sparse.js';
import type { PartialVector } from './vector.js';

/** The entries between unknowns that one neighbor holds too: those to send it, and where its own go, or −1. */
interface Overlap {
  readonly sent: Int32Array;
  readonly received: Int32Array;
}

async function findOverlaps(layout: Layout, pattern: Pattern): Promise<Map<number, Overlap>> {
  const sent = new Map<number, number[]>();
  const pairs = new Map<number, Int32Array>();
  for (const { rank, indices } of layout.neighbors) {
    const place = new Int32Array(layout.size).fill(-1);
    indices.forEach((index, at) => (place[index] = at));
    const [entries, places]: number[][] = [[], []];
    indices.forEach((row, at) => {
      for (let k = pattern.rowStart[row]; k < pattern.rowStart[row + 1]; k++) {
        if (place[pattern.column[k]] < 0) continue;
        entries.push(k);
        places.push(at, place[pattern.column[k]]);
      }
    });
    sent.set(rank, entries);
    pairs.set(rank, Int32Array.from(places));
  }
  const theirs = await layout.comm.exchange(pairs);
  return new Map(
    layout.neighbors.map(({ rank, indices }) => {
      const places = theirs.get(rank)!;
      const received = new Int32Array(places.length / 2).map((_, k) =>
        entryOf(pattern, indices[places[2 * k]], indices[places[2 * k + 1]]),
      );
      return [rank, { sent: Int32Array.from(sent.get(rank)!), received }];
    }),
  );
}

/** What smoothers of one pattern share. */
export interface SmootherPlan {
  readonly layout: Layout;
  readonly pattern: Pattern;
  /** The place of each row's diagonal entry. */
  readonly diagonal: KernelInt32;
  /** Per unknown: the weight of this rank's result. */
  readonly share: KernelFloat64;
  readonly overlaps: Map<number, Overlap>;
}

export async function planSmoother(layout: Layout, pattern: Pattern, arena: Arena): Promise<SmootherPlan> {
  const diagonal = arena.int32(pattern.rows);
  for (let row = 0; row < pattern.rows; row++) diagonal[row] = entryOf(pattern, row, row);
  const share = arena.float64(layout.size).fill(1);
  for (const { indices } of layout.neighbors) for (const index of indices) share[index] = 1 / (1 / share[index] + 1);
  return { layout, pattern, diagonal, share, overlaps: await findOverlaps(layout, pattern) };
}

/** Schwarz smoothing: each rank applies ILU(0) to all the unknowns that it holds, and shared ones take the mean. */
export class Smoother {
  private readonly factors: { pattern: Pattern; values: KernelFloat32 };

  constructor(
    private readonly plan: SmootherPlan,
    arena: Arena,
  ) {
    this.factors = { pattern: plan.pattern, values: arena.float32(plan.pattern.column.length) };
  }

  /** Factors `unit` times the matrix. The rows that are `skipped` are left to another solver. */
  async factor(own: KernelFloat64, unit: number, skipped: Iterable<number>): Promise<void> {
    const { layout, overlaps, diagonal } = this.plan;
    const { values } = this.factors;
    narrow(values, own, unit);
    const outgoing = new Map(
      [...overlaps].map(([rank, { sent }]) => [rank, Float32Array.from(sent, (entry) => values[entry])]),
    );
    for (const [rank, theirs] of await layout.comm.exchange(outgoing)) {
      const { received } = overlaps.get(rank)!;
      for (let k = 0; k < received.length; k++) if (received[k] >= 0) values[received[k]] += theirs[k];
    }
    for (const row of skipped) values[diagonal[row]] = 0;
    using arena = new Arena();
    factorIncomplete(this.factors, diagonal, arena.float32(layout.size));
  }

  async solve(rhs: PartialVector, solution: KernelFloat64, channel?: Channel): Promise<void> {
    const { layout, diagonal, share } = this.plan;
    assign(solution, rhs);
    await layout.accumulate(solution, channel);
    solveIncomplete(this.factors, diagonal, solution);
    if (layout.neighbors.length === 0) return;
    assignTimes(solution, solution, share);
    await layout.accumulate(solution, channel);
  }
}
