import { shiftsOnto } from '../geometry/periodic.js';
import { depthInSimplices } from '../geometry/simplex.js';
import type { Configuration } from '../kernels/element.js';
import type { Cells } from '../mesh/cells.js';
import { range } from '../support/arrays.js';
import type { PointSet } from './point-set.js';

/** Where points lie in this rank's cells. */
export interface Places {
  /** Per point: the cell whose part of the domain holds it most deeply, or −1. */
  readonly cells: Int32Array;
  /** Its least barycentric coordinate there, and its three reference coordinates. */
  readonly depths: Float64Array;
  readonly coordinates: Float64Array;
}

/** One moved cell after another, with its bounds and the inverse of its map. */
class MovedCell {
  readonly low: number[];
  readonly high: number[];
  private readonly origin = new Float64Array(3);
  /** By rows. A triangle has a third edge out of its plane. */
  private readonly edges = Float64Array.of(0, 0, 0, 0, 0, 0, 0, 0, 1);
  private readonly slopes = new Float64Array(9);
  private isInverted = false;

  constructor(
    private readonly configuration: Configuration,
    private readonly margin: number,
  ) {
    this.low = range(configuration.dimension);
    this.high = range(configuration.dimension);
  }

  enter(cell: number): void {
    const { dimension, cellVertices, positions } = this.configuration;
    const first = cell * (dimension + 1);
    for (let axis = 0; axis < dimension; axis++) {
      const origin = (this.origin[axis] = positions[3 * cellVertices[first] + axis]);
      let [least, most] = [0, 0];
      for (let k = 0; k < dimension; k++) {
        const edge = (this.edges[3 * k + axis] = positions[3 * cellVertices[first + 1 + k] + axis] - origin);
        least = Math.min(least, edge);
        most = Math.max(most, edge);
      }
      this.low[axis] = origin + least - this.margin * (most - least);
      this.high[axis] = origin + most + this.margin * (most - least);
    }
    this.isInverted = false;
  }

  /** Writes the reference coordinates of the point that starts at `at`, less a shift. */
  writeReference(to: Float64Array, points: Float64Array, at: number, shift: readonly number[]): void {
    if (!this.isInverted) this.invert();
    to.fill(0);
    for (let axis = 0; axis < shift.length; axis++) {
      const offset = points[at + axis] - shift[axis] - this.origin[axis];
      for (let k = 0; k < shift.length; k++) to[k] += this.slopes[3 * k + axis] * offset;
    }
  }

  private invert(): void {
    const { edges, slopes } = this;
    for (let k = 0; k < 3; k++) {
      const [a, b] = [3 * ((k + 1) % 3), 3 * ((k + 2) % 3)];
      for (let axis = 0; axis < 3; axis++) {
        const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
        slopes[3 * k + axis] = edges[a + i] * edges[b + j] - edges[a + j] * edges[b + i];
      }
    }
    const determinant = edges[0] * slopes[0] + edges[1] * slopes[1] + edges[2] * slopes[2];
    for (let at = 0; at < 9; at++) slopes[at] /= determinant;
    this.isInverted = true;
  }
}

/** A point's least barycentric coordinate in a cell, or in the simplex of its piece that holds it best. */
function depthIn(cells: Cells, cell: number, reference: Float64Array, margin: number): number {
  const { 0: a, 1: b, 2: c } = reference;
  const depth = Math.min(1 - a - b - c, a, b, cells.dimension === 3 ? c : 1);
  const piece = cells.piece[cell];
  if (!piece || depth < -margin) return depth;
  const [, ...vertices] = cells.verticesOf(cell);
  const unit = vertices.map((_, axis) => vertices.reduce((sum, vertex, k) => sum + reference[k] * vertex[axis], 0));
  return depthInSimplices(unit, piece.simplices);
}

/** Finds points in a moved mesh. One that lies outside by less than `margin`, as a share of its cell, counts as inside. */
export function locate(cells: Cells, configuration: Configuration, points: PointSet, margin: number): Places {
  const { dimension, count } = points;
  const places = {
    cells: new Int32Array(count).fill(-1),
    depths: new Float64Array(count).fill(-margin),
    coordinates: new Float64Array(3 * count),
  };
  const periods = cells.grid.periods.slice(0, dimension);
  const wraps = periods.some((period) => period > 0);
  const moved = new MovedCell(configuration, margin);
  const reference = new Float64Array(3);
  let cell = 0;
  let shift = periods.map(() => 0);
  function visit(point: number): void {
    moved.writeReference(reference, points.coordinates, dimension * point, shift);
    const depth = depthIn(cells, cell, reference, margin);
    if (!(depth > places.depths[point])) return;
    places.cells[point] = cell;
    places.depths[point] = depth;
    places.coordinates.set(reference, 3 * point);
  }
  const shifted = (corner: number[]): number[] => corner.map((value, axis) => value + shift[axis]);
  for (; cell < cells.ownCount && count > 0; cell++) {
    moved.enter(cell);
    if (!wraps) points.forEachWithin(moved.low, moved.high, visit);
    else
      for (shift of shiftsOnto(moved, points.bounds, periods))
        points.forEachWithin(shifted(moved.low), shifted(moved.high), visit);
  }
  return places;
}
