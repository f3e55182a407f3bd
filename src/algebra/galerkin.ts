import { Arena, type KernelFloat64 } from '../kernels/memory.js';
import { multiplyMatrices, productPattern, transpose } from '../kernels/structure.js';
import type { Pattern, SparseMatrix } from './sparse.js';

/** The coarse matrix Pᵀ A P. It needs no messages, since each rank has whole rows of P for all its unknowns. */
export class GalerkinProduct {
  readonly pattern: Pattern;
  readonly restriction: SparseMatrix;
  /** The pattern of A P. */
  readonly half: Pattern;

  constructor(
    private readonly fine: Pattern,
    readonly prolongation: SparseMatrix,
    arena: Arena,
  ) {
    const { pattern, source } = transpose(prolongation.pattern, arena);
    this.restriction = { pattern, values: arena.float64(source.length) };
    for (let k = 0; k < source.length; k++) this.restriction.values[k] = prolongation.values[source[k]];
    this.half = productPattern(fine, prolongation.pattern, arena);
    // The pattern is symmetric, so its transpose is itself with sorted rows.
    using scratch = new Arena();
    this.pattern = transpose(productPattern(pattern, this.half, scratch), arena).pattern;
  }

  /** The values of A P and of Pᵀ A P, which last as long as `arena`. */
  compute(values: KernelFloat64, arena: Arena): { half: KernelFloat64; coarse: KernelFloat64 } {
    const [half, coarse] = [this.half, this.pattern].map((pattern) => ({
      pattern,
      values: arena.float64(pattern.column.length),
    }));
    multiplyMatrices(half, { pattern: this.fine, values }, this.prolongation);
    multiplyMatrices(coarse, this.restriction, half);
    return { half: half.values, coarse: coarse.values };
  }
}
