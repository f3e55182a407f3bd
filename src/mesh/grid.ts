import { nearestImage, type PeriodicBox, periodsOf } from '../geometry/periodic.js';
import type { Dimension } from '../geometry/surface.js';
import { range } from '../support/arrays.js';
import { InputError } from '../support/errors.js';

export interface GridSettings extends PeriodicBox {
  readonly box: readonly [number[], number[]];
  readonly cells: readonly number[];
  readonly grading: { readonly exponent: readonly number[]; readonly center: readonly number[] };
  /** Moves the inner planes of the grid by a hair, so that no wall lies in a face of a cell. */
  readonly isNudged?: boolean;
}

/** Keys of cells and nodes are built on the curve's codes, and must stay exact as doubles. */
const MOST_CODE_BITS = 36;
const LEVELS = 16;
/** Per axis, in cells. They are unlike, so that the diagonal faces move too, and far above a film that is dropped. */
const NUDGES = [Math.SQRT2 * 1e-6, Math.PI * 1e-6, -Math.E * 1e-6];

/** The paper's grading of the unit interval. */
function graded(s: number, exponent: number, center: number): number {
  if (exponent === 1 || s === center) return s;
  return s < center ? center * (s / center) ** exponent : 1 - (1 - center) * ((1 - s) / (1 - center)) ** exponent;
}

/** For each of some cells in a row, the bits that tell in which half it lies as the row is halved evenly, again and again. */
function halvings(count: number): Int32Array {
  const paths = new Int32Array(count);
  const halve = (from: number, to: number, bit: number): void => {
    if (to - from < 2) return;
    const middle = (from + to + 1) >> 1;
    for (let i = middle; i < to; i++) paths[i] += bit;
    halve(from, middle, bit / 2);
    halve(middle, to, bit / 2);
  };
  halve(0, count, 2 ** (31 - Math.clz32(count - 1)));
  return paths;
}

/**
 * The graded base grid, and the lattice that `depth` even halvings make of it. Lattice points have three integer
 * coordinates, the last being 0 in 2D. A Morton curve orders the lattice's cells by their *code*; it halves the box evenly whatever its counts, which keeps
 * subdomains compact. An *octant* is a base
 * cell halved `level` times; its id is made of the code of its lowest corner and its level, and sorts along the curve.
 */
export class Grid {
  readonly dimension: Dimension;
  /** Lattice cells per axis. */
  readonly extent: readonly number[];
  /** Per axis of the case: its length if it wraps around, and otherwise 0. */
  readonly periods: readonly number[];
  private readonly lines: Float64Array[];
  private readonly even: readonly boolean[];
  /** Per axis: the halvings that lead to each base cell, and the base cell that each leads to. */
  private readonly paths: Int32Array[];
  private readonly ends: Int32Array[];
  /** Per axis, each coordinate's share of a code. An axis with few cells takes few bits. */
  private readonly spread: Float64Array[];
  private readonly bits: { axis: number; value: number; weight: number }[] = [];

  constructor(
    { box: [low, high], cells, grading, periodic, isNudged = false }: GridSettings,
    readonly depth: number,
  ) {
    this.dimension = cells.length as Dimension;
    this.periods = periodsOf({ box: [low, high], periodic });
    this.even = range(3).map((axis) => (grading.exponent[axis] ?? 1) === 1 && !(isNudged && axis < cells.length));
    this.extent = range(3).map((axis) => (axis < cells.length ? cells[axis] * 2 ** depth : 1));
    for (let value = 1; value < Math.max(...this.extent); value *= 2) {
      for (const axis of range(3))
        if (value < this.extent[axis]) this.bits.push({ axis, value, weight: 2 ** this.bits.length });
    }
    if (this.bits.length > MOST_CODE_BITS || depth >= LEVELS) {
      throw new InputError(
        `mesh: the finest level would have ${this.extent.slice(0, cells.length).join(' × ')} cells, more than 2^${MOST_CODE_BITS} in all; use fewer cells or levels`,
      );
    }
    this.paths = range(3).map((axis) => halvings(cells[axis] ?? 1));
    this.ends = this.paths.map((paths) => {
      const ends = new Int32Array(2 * paths.length);
      paths.forEach((path, cell) => (ends[path] = cell));
      return ends;
    });
    this.spread = this.extent.map((count, axis) => {
      const own = this.bits.filter((bit) => bit.axis === axis);
      return new Float64Array(count).map((_, i) =>
        own.reduce((code, { value, weight }) => code + (this.through(this.paths, axis, i) & value ? weight : 0), 0),
      );
    });
    this.lines = cells.map((count, axis) =>
      new Float64Array(count + 1).map((_, i) => {
        const nudge = isNudged && i > 0 ? NUDGES[axis] : 0;
        const share = graded((i + nudge) / count, grading.exponent[axis], grading.center[axis]);
        return i === count ? high[axis] : low[axis] + share * (high[axis] - low[axis]);
      }),
    );
  }

  /** The place of a lattice coordinate, which may be fractional, and may lie beyond the box where that wraps. */
  coordinate(axis: number, lattice: number): number {
    if (this.periods[axis] > 0 && (lattice < 0 || lattice > this.extent[axis]))
      return (
        this.coordinate(axis, this.wrap(axis, lattice)) + Math.floor(lattice / this.extent[axis]) * this.periods[axis]
      );
    const line = this.lines[axis];
    const base = lattice / (1 << this.depth);
    const cell = Math.floor(base);
    return base === cell ? line[cell] : line[cell] + (base - cell) * (line[cell + 1] - line[cell]);
  }

  /** The image in the box of a coordinate on a lattice that is `scale` times finer. An upper face becomes the lower. */
  wrap(axis: number, lattice: number, scale = 1): number {
    const period = scale * this.extent[axis];
    return this.periods[axis] > 0 ? lattice - period * Math.floor(lattice / period) : lattice;
  }

  /** The image of such a coordinate that is nearest to another. */
  nearest(axis: number, lattice: number, to: number, scale = 1): number {
    return this.periods[axis] > 0 ? nearestImage(lattice, to, scale * this.extent[axis]) : lattice;
  }

  /** The image in the box of a coordinate in space. */
  imageInBox(axis: number, coordinate: number): number {
    return nearestImage(coordinate, this.lines[axis][0] + this.periods[axis] / 2, this.periods[axis]);
  }

  isEven(axis: number): boolean {
    return this.even[axis];
  }

  /** Where a lattice coordinate lies in space: 0 at `from`, and 1 at `size` further on. */
  share(axis: number, lattice: number, from: number, size: number): number {
    const low = this.coordinate(axis, from);
    return (this.coordinate(axis, lattice) - low) / (this.coordinate(axis, from + size) - low);
  }

  /** The lattice cell that holds a coordinate, or the nearest. */
  locate(axis: number, coordinate: number): number {
    const line = this.lines[axis];
    let low = 0;
    let high = line.length - 2;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (line[middle] <= coordinate) low = middle;
      else high = middle - 1;
    }
    const parts = 1 << this.depth;
    const share = (coordinate - line[low]) / (line[low + 1] - line[low]);
    const found = low * parts + Math.max(0, Math.min(parts - 1, Math.floor(parts * share) || 0));
    // The division may have rounded it across a line of the lattice.
    if (found > 0 && this.coordinate(axis, found) > coordinate) return found - 1;
    return found + 1 < this.extent[axis] && this.coordinate(axis, found + 1) <= coordinate ? found + 1 : found;
  }

  code(i: number, j: number, k: number): number {
    return this.spread[0][i] + this.spread[1][j] + this.spread[2][k];
  }

  holds(i: number, j: number, k: number): boolean {
    return i >= 0 && j >= 0 && k >= 0 && i < this.extent[0] && j < this.extent[1] && k < this.extent[2];
  }

  /** The id of the octant of a level that holds a lattice cell. */
  octant(i: number, j: number, k: number, level: number): number {
    const mask = -1 << (this.depth - level);
    return this.code(i & mask, j & mask, k & mask) * LEVELS + level;
  }

  codeOf(octant: number): number {
    return Math.floor(octant / LEVELS);
  }

  levelOf(octant: number): number {
    return octant - LEVELS * this.codeOf(octant);
  }

  /** An octant's edge, in lattice cells. */
  sizeOf(octant: number): number {
    return 1 << (this.depth - this.levelOf(octant));
  }

  cornerOf(octant: number): number[] {
    const corner = [0, 0, 0];
    let code = this.codeOf(octant);
    for (let bit = this.bits.length - 1; bit >= 0; bit--) {
      const { axis, value, weight } = this.bits[bit];
      if (code < weight) continue;
      code -= weight;
      corner[axis] += value;
    }
    for (let axis = 0; axis < 3; axis++) corner[axis] = this.through(this.ends, axis, corner[axis]);
    return corner;
  }

  /** Of an octant, or of as many times its edge as the box has room for. */
  boundsOf(octant: number, times = 1): [low: number[], high: number[]] {
    const corner = this.cornerOf(octant);
    const size = times * this.sizeOf(octant);
    return [
      this.lines.map((_, axis) => this.coordinate(axis, corner[axis])),
      this.lines.map((_, axis) => this.coordinate(axis, Math.min(this.extent[axis], corner[axis] + size))),
    ];
  }

  /** Parts the lattice cells from `low` to `high`, both included, into two boxes that follow each other on the curve. */
  halves(low: readonly number[], high: readonly number[]): [number[], number[]][] {
    const [from, to] = [low, high].map((point) => point.map((at, axis) => this.through(this.paths, axis, at)));
    const { axis, value } = this.bits.findLast((bit) => (from[bit.axis] ^ to[bit.axis]) & bit.value)!;
    const middle = this.through(this.ends, axis, to[axis] & -value);
    return [
      [[...low], high.with(axis, middle - 1)],
      [low.with(axis, middle), [...high]],
    ];
  }

  /** Replaces the base cell's part of a lattice coordinate by its entry in a table. */
  private through(tables: readonly Int32Array[], axis: number, at: number): number {
    return (tables[axis][at >> this.depth] << this.depth) | (at & ((1 << this.depth) - 1));
  }
}
