import { Arena, type KernelFloat32, type KernelFloat64 } from '../kernels/memory.js';
import { addProduct, narrow } from '../kernels/sparse.js';
import type { Channel } from '../parallel/communicator.js';
import { SolitaryCommunicator } from '../parallel/solitary.js';
import { Groups } from '../support/groups.js';
import { DirectSolver, fillOf } from './direct/solver.js';
import { Layout } from './layout.js';
import { addOverlaps, type Overlap, placeOverlaps, type Places } from './overlap.js';
import { entryOf, type Pattern } from './sparse.js';
import { tilesOf } from './tiles.js';
import type { ConsistentVector, PartialVector } from './vector.js';

/**
 * In a porous part the band fills the volume, and the cost per unknown of one exact solve would grow without bound. So a band
 * whose factors would have more values per unknown than `fill` is solved in tiles of at most so many unknowns, each for itself.
 * Others stay whole, since a tile's edge through a narrow gap triples the iterations.
 */
const TILES = { fill: 500, unknowns: 60_000 };

/**
 * A rank's unknowns along the cut, where no smoother is reliable. Its matrix has all entries between the unknowns that
 * the rank holds, also those from other ranks' cells: without some, it could be indefinite.
 */
export interface Band {
  readonly rows: Int32Array;
  /** Of this rank alone. */
  readonly layout: Layout;
  readonly points: Float64Array;
  /** The whole of those rows, and where each entry lies in the rank's own matrix, or −1. */
  readonly strip: Pattern;
  readonly stripSource: Int32Array;
  readonly received: Places;
  /** Their block on each tile of the band, and where each entry lies in the strip. */
  readonly block: Pattern;
  readonly blockSource: Int32Array;
}

/** Some rows of a pattern with further columns, and where each entry came from. */
function widenedRows(
  { rowStart, column, columns }: Pattern,
  rows: Int32Array,
  further: Groups<number>,
  arena: Arena,
): [Pattern, Int32Array] {
  const most = rows.reduce((sum, row) => sum + rowStart[row + 1] - rowStart[row] + (further.get(row)?.length ?? 0), 0);
  const [start, kept, source] = [arena.int32(rows.length + 1), arena.int32(most), arena.int32(most)];
  let count = 0;
  const add = (entry: number, from: number): void => {
    kept[count] = entry;
    source[count++] = from;
  };
  rows.forEach((row, i) => {
    let k = rowStart[row];
    const end = rowStart[row + 1];
    for (const extra of further.has(row) ? new Set(Int32Array.from(further.get(row)!).sort()) : []) {
      for (; k < end && column[k] < extra; k++) add(column[k], k);
      add(extra, -1);
    }
    for (; k < end; k++) add(column[k], k);
    start[i + 1] = count;
  });
  return [{ rows: rows.length, columns, rowStart: start, column: kept.subarray(0, count) }, source.subarray(0, count)];
}

/** The columns of a pattern that have a place in their row's tile, and where each entry came from. */
function selectColumns(
  { rows, rowStart, column }: Pattern,
  place: Int32Array,
  tiles: Int32Array,
  arena: Arena,
): [Pattern, Int32Array] {
  const [start, kept, source] = [arena.int32(rows + 1), arena.int32(column.length), arena.int32(column.length)];
  let count = 0;
  for (let row = 0; row < rows; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (place[column[k]] < 0 || tiles[place[column[k]]] !== tiles[row]) continue;
      kept[count] = place[column[k]];
      source[count++] = k;
    }
    start[row + 1] = count;
  }
  return [{ rows, columns: rows, rowStart: start, column: kept.subarray(0, count) }, source.subarray(0, count)];
}

/** The tile of each of a band's rows. */
function tilesFor(strip: Pattern, place: Int32Array, points: Float64Array): Int32Array {
  const one = new Int32Array(strip.rows);
  if (strip.rows <= TILES.unknowns) return one;
  using arena = new Arena();
  const [whole] = selectColumns(strip, place, one, arena);
  return fillOf(whole, points) <= TILES.fill ? one : tilesOf(points, TILES.unknowns);
}

export function extractBand(
  { layout, points, rows }: { layout: Layout; points: Float64Array; rows: Int32Array },
  whole: Pattern,
  overlaps: ReadonlyMap<number, Overlap>,
  arena: Arena,
): Band {
  const place = new Int32Array(layout.size).fill(-1);
  rows.forEach((row, at) => (place[row] = at));
  const missing = new Groups<number>();
  for (const overlap of overlaps.values()) {
    overlap.rows.forEach((row, k) => {
      if (place[row] >= 0 && entryOf(whole, row, overlap.columns[k]) < 0) missing.add(row, overlap.columns[k]);
    });
  }
  const [strip, stripSource] = widenedRows(whole, rows, missing, arena);
  const ownPoints = new Float64Array(3 * rows.length).map((_, i) => points[3 * rows[Math.floor(i / 3)] + (i % 3)]);
  const [block, blockSource] = selectColumns(strip, place, tilesFor(strip, place, ownPoints), arena);
  return {
    rows,
    layout: new Layout(new SolitaryCommunicator(), Float64Array.from(rows), []),
    points: ownPoints,
    strip,
    stripSource,
    received: placeOverlaps(overlaps, (row, column) => (place[row] < 0 ? -1 : entryOf(strip, place[row], column))),
    block,
    blockSource,
  };
}

function pick(to: Float32Array | Float64Array, factor: number, values: Float64Array, source: Int32Array): void {
  for (let i = 0; i < source.length; i++) to[i] = source[i] < 0 ? 0 : factor * values[source[i]];
}

/** An exact solve on a rank's band. It sends no messages. */
export class BandSolver {
  private readonly strip: { pattern: Pattern; values: KernelFloat32 };
  private readonly rhs: KernelFloat64;
  private readonly solution: KernelFloat64;

  /** Gives what makes solvers for a band. */
  static async plan(band: Band, arena: Arena): Promise<() => BandSolver> {
    const createSolver = await DirectSolver.plan(band.layout, band.block, band.points, 3, arena);
    return () => new BandSolver(band, createSolver(), arena);
  }

  private constructor(
    readonly band: Band,
    readonly exact: DirectSolver,
    arena: Arena,
  ) {
    this.strip = { pattern: band.strip, values: arena.float32(band.strip.column.length) };
    this.rhs = arena.float64(band.rows.length);
    this.solution = arena.float64(band.rows.length);
  }

  /** Factors `unit` times the matrix, given this rank's part of it and the neighbors' overlaps. */
  async factor(own: KernelFloat64, theirs: ReadonlyMap<number, Float64Array>, unit: number): Promise<void> {
    const { stripSource, blockSource, received } = this.band;
    using arena = new Arena();
    const block = arena.float64(blockSource.length);
    {
      using scratch = new Arena();
      const strip = scratch.float64(stripSource.length);
      pick(strip, unit, own, stripSource);
      addOverlaps(strip, received, theirs, unit);
      narrow(this.strip.values, strip, 1);
      pick(block, 1, strip, blockSource);
    }
    await this.exact.factor(block);
  }

  /** Takes the right side for the next `relax`. */
  load(rhs: ConsistentVector): void {
    pick(this.rhs, 1, rhs, this.band.rows);
  }

  /** Corrects this rank's own `solution` so that the band's equations hold. */
  async relax(solution: KernelFloat64): Promise<void> {
    const { rows } = this.band;
    addProduct(this.rhs, this.strip, solution, -1);
    await this.exact.solve(this.rhs, this.solution);
    for (let i = 0; i < rows.length; i++) solution[rows[i]] += this.solution[i];
  }
}

/** Solves on each rank's band once more, for the residual that the ranks' joint solution leaves there. */
export class SecondSweep {
  /** This rank's own part of the band's rows. */
  private readonly strip: { pattern: Pattern; values: KernelFloat32 };
  private readonly residual: PartialVector;
  private readonly correction: KernelFloat64;
  private unit = 1;

  /** `layout` is that of the band over all ranks, and `share` has the weight of this rank's result for each unknown. */
  constructor(
    private readonly solver: BandSolver,
    private readonly layout: Layout,
    private readonly share: Float64Array,
    arena: Arena,
  ) {
    const { strip } = solver.band;
    this.strip = { pattern: strip, values: arena.float32(strip.column.length) };
    this.residual = arena.float64(layout.size);
    this.correction = arena.float64(layout.size);
  }

  factor(own: KernelFloat64, unit: number): void {
    this.unit = unit;
    pick(this.strip.values, unit, own, this.solver.band.stripSource);
  }

  async relax(rhs: PartialVector, solution: ConsistentVector, channel?: Channel): Promise<void> {
    const { layout, residual, correction, share } = this;
    const { band, exact } = this.solver;
    const { rows } = band;
    pick(residual, this.unit, rhs, rows);
    addProduct(residual, this.strip, solution, -1);
    await layout.accumulate(residual, channel);
    await exact.solve(residual, correction);
    for (let i = 0; i < rows.length; i++) correction[i] *= share[rows[i]];
    await layout.accumulate(correction, channel);
    for (let i = 0; i < rows.length; i++) solution[rows[i]] += correction[i];
  }
}
