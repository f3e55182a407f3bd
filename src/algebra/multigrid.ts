import { Arena } from '../kernels/memory.js';
import { addProduct, assign, clear, dot, narrow } from '../kernels/sparse.js';
import { BandSolver, extractBand } from './band.js';
import { DirectSolver } from './direct/solver.js';
import { GalerkinProduct } from './galerkin.js';
import type { Layout } from './layout.js';
import { planSmoother, Smoother } from './smoother.js';
import { entryOf, type Pattern, type Preconditioner, type SparseMatrix } from './sparse.js';

/** The unknowns of one level of a scalar field. */
export interface Level {
  readonly layout: Layout;
  /** Three lattice coordinates per unknown. */
  readonly points: Float64Array;
  /** The unknowns to solve for exactly when smoothing. */
  readonly band?: Int32Array;
  readonly coarser?: { readonly level: Level; readonly prolongation: SparseMatrix };
}

/**
 * Makes a V-cycle, with an exact solve on the coarsest level. It smooths only on the way up, which needs no product with
 * the fine matrix and half the messages, for a third more iterations. Cycles from one factory share their patterns.
 */
export type MultigridFactory = () => Promise<Preconditioner>;

/** Coarse functions can be dependent at the domain's edge, where they have few fine unknowns to tell them apart. */
const DIAGONAL_SHIFT = 1e-6;

export async function planMultigrid(level: Level, pattern: Pattern, arena: Arena): Promise<MultigridFactory> {
  const { layout, points, coarser } = level;
  if (!coarser) return () => DirectSolver.analyze(layout, pattern, points, 3, arena);

  const galerkin = new GalerkinProduct(pattern, coarser.prolongation, arena);
  const createCoarse = await planMultigrid(coarser.level, galerkin.pattern, arena);
  const smootherPlan = await planSmoother(layout, pattern, arena);
  const band = level.band && extractBand(layout, pattern, points, level.band, arena);
  const residual = arena.float64(layout.size);
  const [coarseRhs, coarseSolution] = [0, 1].map(() => arena.float64(galerkin.pattern.rows));

  return async () => {
    const coarse = await createCoarse();
    const smoother = new Smoother(smootherPlan, arena);
    const bandSolver = band && (await BandSolver.analyze(band, arena));
    const half = { pattern: galerkin.half, values: arena.float32(galerkin.half.column.length) };
    // Single precision has little range, and a model may be very small or large.
    let unit = 1;
    return {
      async factor(values) {
        unit = 1 / Math.sqrt((await layout.comm.sum([dot(values, values)]))[0]);

        await smoother.factor(values, unit, level.band ?? []);
        await bandSolver?.factor(values, unit);
        const temporary = new Arena();
        const products = galerkin.compute(values, temporary);
        narrow(half.values, products.half, unit);
        assign(products.coarse, products.coarse, unit);
        for (let row = 0; row < galerkin.pattern.rows; row++)
          products.coarse[entryOf(galerkin.pattern, row, row)] *= 1 + DIAGONAL_SHIFT;
        await coarse.factor(products.coarse);
        temporary.release();
      },
      async solve(rhs, solution) {
        assign(residual, rhs, unit);
        clear(coarseRhs);
        addProduct(coarseRhs, galerkin.restriction, residual);
        await coarse.solve(coarseRhs, coarseSolution);

        addProduct(residual, half, coarseSolution, -1);
        await smoother.solve(residual, solution);
        addProduct(solution, coarser.prolongation, coarseSolution);
        await bandSolver?.relax(rhs, solution);
      },
    };
  };
}
