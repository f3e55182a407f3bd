import { Arena, type KernelFloat32, type KernelFloat64 } from '../kernels/memory.js';
import { addProduct } from '../kernels/sparse.js';
import type { Channel } from '../parallel/communicator.js';
import { indicesWhere } from '../support/arrays.js';
import { DirectSolver } from './direct/solver.js';
import type { Layout } from './layout.js';
import type { Pattern } from './sparse.js';
import type { ConsistentVector, PartialVector } from './vector.js';

/** The block of a pattern on some of its unknowns: those along the cut, where no smoother is reliable. */
export interface Band {
  readonly rows: Int32Array;
  readonly layout: Layout;
  readonly points: Float64Array;
  /** The whole of those rows. */
  readonly strip: Pattern;
  readonly pattern: Pattern;
  /** Where each entry of the strip, and of the block, lies in the whole matrix. */
  readonly sources: readonly [strip: Int32Array, block: Int32Array];
}

/** Some rows of a pattern, with the columns that have a place, and where each entry came from. */
function selectRows(
  { rowStart, column }: Pattern,
  rows: Int32Array,
  place: Int32Array,
  columns: number,
  arena: Arena,
): [Pattern, Int32Array] {
  const most = rows.reduce((sum, row) => sum + rowStart[row + 1] - rowStart[row], 0);
  const [start, kept, source] = [arena.int32(rows.length + 1), arena.int32(most), arena.int32(most)];
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    for (let k = rowStart[rows[i]]; k < rowStart[rows[i] + 1]; k++) {
      if (place[column[k]] < 0) continue;
      kept[count] = place[column[k]];
      source[count++] = k;
    }
    start[i + 1] = count;
  }
  return [{ rows: rows.length, columns, rowStart: start, column: kept.subarray(0, count) }, source.subarray(0, count)];
}

export function extractBand(
  layout: Layout,
  whole: Pattern,
  points: Float64Array,
  rows: Int32Array,
  arena: Arena,
): Band {
  const place = indicesWhere(layout.size, () => true);
  const [strip, stripSource] = selectRows(whole, rows, place, layout.size, arena);
  place.fill(-1);
  rows.forEach((row, at) => (place[row] = at));
  const [pattern, source] = selectRows(whole, rows, place, rows.length, arena);
  return {
    rows,
    layout: layout.select(rows),
    points: new Float64Array(3 * rows.length).map((_, i) => points[3 * rows[Math.floor(i / 3)] + (i % 3)]),
    strip,
    pattern,
    sources: [stripSource, source],
  };
}

function pick(to: Float32Array | Float64Array, factor: number, values: KernelFloat64, source: Int32Array): void {
  for (let i = 0; i < source.length; i++) to[i] = factor * values[source[i]];
}

/** An exact solve on a band. */
export class BandSolver {
  private readonly strip: { pattern: Pattern; values: KernelFloat32 };
  private unit = 1;
  private readonly rhs: PartialVector;
  private readonly solution: ConsistentVector;

  /** Gives what makes solvers for a band. */
  static async plan(band: Band, arena: Arena): Promise<() => BandSolver> {
    const createSolver = await DirectSolver.plan(band.layout, band.pattern, band.points, 3, arena);
    return () => new BandSolver(band, createSolver(), arena);
  }

  private constructor(
    private readonly band: Band,
    private readonly solver: DirectSolver,
    arena: Arena,
  ) {
    this.strip = { pattern: band.strip, values: arena.float32(band.strip.column.length) };
    this.rhs = arena.float64(band.rows.length);
    this.solution = arena.float64(band.rows.length);
  }

  /** Factors `unit` times the matrix. */
  async factor(values: KernelFloat64, unit: number): Promise<void> {
    const [ofStrip, ofBlock] = this.band.sources;
    using arena = new Arena();
    const block = arena.float64(ofBlock.length);
    this.unit = unit;
    pick(this.strip.values, unit, values, ofStrip);
    pick(block, unit, values, ofBlock);
    await this.solver.factor(block);
  }

  /** Corrects `solution` so that the band's equations of A x = rhs hold. */
  async relax(rhs: PartialVector, solution: ConsistentVector, channel?: Channel): Promise<void> {
    const { rows } = this.band;
    pick(this.rhs, this.unit, rhs, rows);
    addProduct(this.rhs, this.strip, solution, -1);
    await this.solver.solve(this.rhs, this.solution, channel);
    for (let i = 0; i < rows.length; i++) solution[rows[i]] += this.solution[i];
  }
}
