import { Arena, type KernelFloat32, type KernelFloat64, type KernelInt32 } from '../kernels/memory.js';
import { assign, assignTimes, factorIncomplete, narrow, solveIncomplete } from '../kernels/sparse.js';
import type { BandSolver } from './band.js';
import { type Layout, pick } from './layout.js';
import { addOverlaps, findOverlaps, type Overlap, placeOverlaps, type Places } from './overlap.js';
import { entryOf, type Pattern } from './sparse.js';
import type { ConsistentVector, PartialVector } from './vector.js';

/** What smoothers of one pattern share. */
export interface SmootherPlan {
  readonly layout: Layout;
  readonly pattern: Pattern;
  /** The place of each row's diagonal entry. */
  readonly diagonal: KernelInt32;
  readonly overlaps: Map<number, Overlap>;
  readonly received: Places;
}

export async function planSmoother(layout: Layout, pattern: Pattern, arena: Arena): Promise<SmootherPlan> {
  const diagonal = arena.int32(pattern.rows);
  for (let row = 0; row < pattern.rows; row++) diagonal[row] = entryOf(pattern, row, row);
  const overlaps = await findOverlaps(layout, pattern);
  const received = placeOverlaps(overlaps, (row, column) => entryOf(pattern, row, column));
  return { layout, pattern, diagonal, overlaps, received };
}

/** Keeps the mean defined where all ranks have a diagonal of zero. */
const LEAST_WEIGHT = 1e-200;

/**
 * Schwarz smoothing: each rank applies ILU(0) to the unknowns that it holds, and then solves for those of its band
 * exactly. Shared unknowns take a weighted mean.
 */
export class Smoother {
  /** Per unknown: the weight of this rank's result. */
  readonly share: KernelFloat64;
  private readonly factors: { pattern: Pattern; values: KernelFloat32 };

  constructor(
    private readonly plan: SmootherPlan,
    private readonly band: BandSolver | undefined,
    arena: Arena,
  ) {
    this.share = arena.float64(plan.layout.size);
    this.factors = { pattern: plan.pattern, values: arena.float32(plan.pattern.column.length) };
  }

  /** Factors `unit` times the matrix. */
  async factor(own: KernelFloat64, unit: number): Promise<void> {
    const { layout, overlaps, received, diagonal } = this.plan;
    const { values } = this.factors;
    const theirs = await layout.comm.exchange(
      new Map([...overlaps].map(([rank, { sent }]) => [rank, pick(own, sent)])),
    );
    await this.weigh(own, unit);
    narrow(values, own, unit);
    addOverlaps(values, received, theirs, unit);
    for (const row of this.band?.band.rows ?? []) values[diagonal[row]] = 0;
    using arena = new Arena();
    factorIncomplete(this.factors, diagonal, arena.float32(layout.size));
    await this.band?.factor(own, theirs, unit);
  }

  /** Gives this rank's share of the result. It sends no messages. */
  async solve(rhs: ConsistentVector, solution: KernelFloat64): Promise<PartialVector> {
    const { layout, diagonal } = this.plan;
    assign(solution, rhs);
    this.band?.load(rhs);
    solveIncomplete(this.factors, diagonal, solution);
    await this.band?.relax(solution);
    if (layout.neighbors.length > 0) assignTimes(solution, solution, this.share);
    return solution;
  }

  /** A rank counts by the square of its part of the diagonal: one that barely touches an unknown knows little of it. */
  private async weigh(own: KernelFloat64, unit: number): Promise<void> {
    const { layout, diagonal } = this.plan;
    const { share } = this;
    for (let row = 0; row < share.length; row++) share[row] = (unit * own[diagonal[row]]) ** 2 + LEAST_WEIGHT;
    const sums = await layout.accumulate(new Float64Array(share));
    for (let row = 0; row < share.length; row++) share[row] /= sums[row];
  }
}
