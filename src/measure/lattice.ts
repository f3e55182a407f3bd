import { KUHN_VERTICES } from '../geometry/kuhn.js';
import { simplexDeterminant } from '../geometry/simplex.js';
import type { Dimension } from '../geometry/surface.js';
import type { Grid, GridField } from '../output/grid.js';
import { indicesWhere, interleaved, range } from '../support/arrays.js';
import { NumberList } from '../support/number-list.js';
import { spreadPoint } from '../support/sampling.js';

/** As a share of the spacing: how far a point is sampled from its place. */
const NUDGE = 1e-6;

/** Evenly spaced points that fill a box, with the first axis running fastest. */
export class Lattice {
  readonly count: number;
  private readonly dimension: Dimension;
  private readonly strides: number[];

  constructor(
    private readonly box: readonly [number[], number[]],
    private readonly cells: readonly number[],
  ) {
    this.dimension = cells.length as Dimension;
    this.strides = cells.map((_, axis) => cells.slice(0, axis).reduce((all, count) => all * (count + 1), 1));
    this.count = cells.reduce((all, count) => all * (count + 1), 1);
  }

  /** Just within the box, and in no face of a cell. So each lies in one cell alone, and ranks need not agree on which. */
  get samplingPoints(): Float64Array {
    const nudges = spreadPoint(0).map((share) => NUDGE * (1 + share));
    return this.coordinatesOf(range(this.count), nudges);
  }

  /** The simplices between the points that `isKept`, with fields that are given by component at all points. */
  gridOf(isKept: (point: number) => boolean, fields: readonly { name: string; rows: Float64Array[] }[]): Grid {
    const { dimension, cells, strides } = this;
    const kept = indicesWhere(this.count, isKept);
    const numbers = new Int32Array(this.count).fill(-1);
    kept.forEach((point, k) => (numbers[point] = k));
    const shapes = KUHN_VERTICES[dimension].map((vertices) => {
      const offsets = vertices.map((vertex) => vertex.reduce((sum, step, axis) => sum + step * strides[axis], 0));
      return simplexDeterminant(vertices.flat(), 0, dimension) > 0 ? offsets : offsets.with(0, offsets[1]).with(1, 0);
    });
    const simplices = new NumberList();
    for (const point of kept) {
      if (cells.some((count, axis) => this.indexAlong(axis, point) === count)) continue;
      for (const offsets of shapes) {
        const corners = offsets.map((offset) => numbers[point + offset]);
        if (!corners.includes(-1)) simplices.append(corners);
      }
    }
    const pointData = fields.map(({ name, rows }): GridField => {
      const values = interleaved(rows.map((row) => Float64Array.from(kept, (point) => row[point])));
      return { name, components: rows.length, values };
    });
    const points = this.coordinatesOf(kept, [0, 0, 0]);
    const connectivity = Int32Array.from(simplices.values);
    return { dimension, points, cellSize: dimension + 1, cells: connectivity, pointData, cellData: [] };
  }

  private indexAlong(axis: number, point: number): number {
    return Math.floor(point / this.strides[axis]) % (this.cells[axis] + 1);
  }

  private coordinatesOf(points: ArrayLike<number>, nudges: readonly number[]): Float64Array {
    const { dimension, cells } = this;
    const [low, high] = this.box;
    return new Float64Array(dimension * points.length).map((_, at) => {
      const axis = at % dimension;
      const index = this.indexAlong(axis, points[Math.floor(at / dimension)]);
      const nudged = index + (index < cells[axis] ? nudges[axis] : -nudges[axis]);
      return low[axis] + (nudged / cells[axis]) * (high[axis] - low[axis]);
    });
  }
}
