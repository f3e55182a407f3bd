import { Arena, type KernelFloat32, type KernelFloat64, type KernelInt32 } from '../kernels/memory.js';
import { addProduct, assign, clear, dot, narrow, subtractRows } from '../kernels/sparse.js';
import type { Channel } from '../parallel/communicator.js';
import { BandSolver, extractBand, SecondSweep } from './band.js';
import { DirectSolver } from './direct/solver.js';
import { GalerkinProduct } from './galerkin.js';
import type { Gathering } from './gathering.js';
import type { Layout } from './layout.js';
import { planSmoother, Smoother } from './smoother.js';
import { entryOf, type Pattern, type SparseMatrix, type SparseSolver } from './sparse.js';
import type { ConsistentVector, PartialVector } from './vector.js';

/** The unknowns of one level of a scalar field. */
export interface Level {
  readonly layout: Layout;
  /** Three lattice coordinates per unknown. */
  readonly points: Float64Array;
  /** The unknowns to solve for exactly when smoothing. */
  readonly band?: Int32Array;
  /** Whether each rank's part of the band is so small that it is solved twice. */
  readonly sweepsTwice?: boolean;
  readonly coarser?: { readonly level: Level; readonly prolongation: SparseMatrix };
  /** In place of `coarser`: the same unknowns on fewer ranks. Only those ranks have that level. */
  readonly gathered?: { readonly gathering: Gathering; readonly level?: Level };
}

/**
 * Makes a V-cycle, with an exact solve on the coarsest level. It smooths only on the way up, which needs no product with
 * the fine matrix and half the messages, for a third more iterations. Cycles from one factory share their patterns.
 * A mass matrix needs no coarser level.
 */
export type MultigridFactory = (options?: { coarsens: boolean }) => SparseSolver;

/** Coarse functions can be dependent at the domain's edge, where they have few fine unknowns to tell them apart. */
const DIAGONAL_SHIFT = 1e-6;

export async function planMultigrid(level: Level, pattern: Pattern, arena: Arena): Promise<MultigridFactory> {
  const { layout, points, coarser, gathered } = level;
  if (gathered) return gathered.gathering.plan(pattern, (whole) => planMultigrid(gathered.level!, whole, arena), arena);
  if (!coarser) return DirectSolver.plan(layout, pattern, points, 3, arena);

  const galerkin = new GalerkinProduct(pattern, coarser.prolongation, arena);
  const createCoarse = await planMultigrid(coarser.level, galerkin.pattern, arena);
  const smootherPlan = await planSmoother(layout, pattern, arena);
  const band = level.band && extractBand({ layout, points, rows: level.band }, pattern, smootherPlan.overlaps, arena);
  const createBandSolver = band && (await BandSolver.plan(band, arena));
  const swept = level.sweepsTwice ? layout.select(level.band!) : undefined;
  const [sharedRows, innerRows] = [layout.shared, layout.inner].map((rows) => arena.int32(rows));

  return ({ coarsens } = { coarsens: true }) => {
    const bandSolver = createBandSolver?.();
    const smoother = new Smoother(smootherPlan, bandSolver, arena);
    const sweep = swept && new SecondSweep(bandSolver!, swept, smoother.share, arena);
    const correction = coarsens ? new CoarseCorrection(galerkin, createCoarse(), arena) : undefined;
    const residual: PartialVector = arena.float64(layout.size);
    // Single precision has little range, and a model may be very small or large.
    let unit = 1;
    return {
      async factor(values) {
        unit = 1 / Math.sqrt((await layout.comm.sum([dot(values, values)]))[0]);
        await smoother.factor(values, unit);
        sweep?.factor(values, unit);
        await correction?.factor(values, unit);
      },
      async solve(rhs, solution, channel) {
        assign(residual, rhs, unit);
        await correction?.solve(residual, channel);
        // The rows that the neighbors wait for go first, and both halos travel while the coarse solution is applied.
        correction?.takeFrom(residual, sharedRows);
        const left = await layout.accumulate(residual, channel, () => correction?.takeFrom(residual, innerRows));
        await layout.accumulate(await smoother.solve(left, solution), channel, () => correction?.addTo(solution));
        await sweep?.relax(rhs, solution, channel);
      },
    };
  };
}

/** The part of a solution that lies in the coarser level. */
class CoarseCorrection {
  private readonly half: { pattern: Pattern; values: KernelFloat32 };
  private readonly rhs: PartialVector;
  private readonly solution: ConsistentVector;

  constructor(
    private readonly galerkin: GalerkinProduct,
    private readonly solver: SparseSolver,
    arena: Arena,
  ) {
    this.half = { pattern: galerkin.half, values: arena.float32(galerkin.half.column.length) };
    this.rhs = arena.float64(galerkin.pattern.rows);
    this.solution = arena.float64(galerkin.pattern.rows);
  }

  async factor(values: KernelFloat64, unit: number): Promise<void> {
    const { pattern } = this.galerkin;
    using arena = new Arena();
    const { half, coarse } = this.galerkin.compute(values, arena);
    narrow(this.half.values, half, unit);
    assign(coarse, coarse, unit);
    for (let row = 0; row < pattern.rows; row++) coarse[entryOf(pattern, row, row)] *= 1 + DIAGONAL_SHIFT;
    await this.solver.factor(coarse);
  }

  /** Finds it for a partial residual. */
  async solve(residual: PartialVector, channel?: Channel): Promise<void> {
    clear(this.rhs);
    addProduct(this.rhs, this.galerkin.restriction, residual);
    await this.solver.solve(this.rhs, this.solution, channel);
  }

  /** Takes its share out of some rows of that residual. */
  takeFrom(residual: PartialVector, rows: KernelInt32): void {
    subtractRows(residual, this.half, this.solution, rows);
  }

  addTo(solution: ConsistentVector): void {
    addProduct(solution, this.galerkin.prolongation, this.solution);
  }
}
