import { middleOf, nearestImage, type PeriodicBox, periodsOf } from '../geometry/periodic.js';
import { type Bounds, boundsOf, type Dimension } from '../geometry/surface.js';
import { type Lists, positionsByValue } from '../support/arrays.js';

/** Points along a line or in a plane are binned as if they were this share of their length thick. */
const LEAST_THICKNESS = 0.01;

/** Points in space, sorted into the bins of a grid so that those near a cell are soon found. */
export class PointSet {
  readonly count: number;
  readonly dimension: Dimension;
  /** `dimension` per point, of its image in the box. */
  readonly coordinates: Float64Array;
  readonly bounds: Bounds;
  private readonly binSize: number;
  private readonly bins: number[];
  private readonly lists: Lists;

  constructor(given: ArrayLike<number>, space: PeriodicBox) {
    const dimension = (this.dimension = space.box[0].length as Dimension);
    const periods = periodsOf(space);
    const middle = middleOf({ low: [...space.box[0]], high: [...space.box[1]] });
    this.coordinates = Float64Array.from(given).map((value, at) =>
      nearestImage(value, middle[at % dimension], periods[at % dimension]),
    );
    this.count = given.length / dimension;
    this.bounds = boundsOf({ dimension, vertices: this.coordinates, facets: new Int32Array() });

    const sides = this.bounds.low.map((low, axis) => Math.max(0, this.bounds.high[axis] - low));
    const volume = sides.reduce((all, side) => all * Math.max(side, LEAST_THICKNESS * Math.max(...sides)), 1);
    this.binSize = (volume / this.count) ** (1 / dimension) || 1;
    this.bins = [0, 1, 2].map((axis) => Math.floor((sides[axis] ?? 0) / this.binSize) + 1);
    const binOfPoint = new Int32Array(this.count);
    for (let point = 0; point < this.count; point++) {
      for (let axis = dimension - 1; axis >= 0; axis--) {
        const along = this.binAlong(axis, this.coordinates[dimension * point + axis]);
        binOfPoint[point] = binOfPoint[point] * this.bins[axis] + along;
      }
    }
    this.lists = positionsByValue(binOfPoint, this.bins[0] * this.bins[1] * this.bins[2]);
  }

  /** Visits the points between two corners. */
  forEachWithin(low: ArrayLike<number>, high: ArrayLike<number>, visit: (point: number) => void): void {
    const { dimension, bounds, bins, coordinates } = this;
    for (let axis = 0; axis < dimension; axis++)
      if (low[axis] > bounds.high[axis] || high[axis] < bounds.low[axis]) return;
    const { start, items } = this.lists;
    const [left, right] = [this.binAlong(0, low[0]), this.binAlong(0, high[0])];
    const [front, back] = [this.binAlong(1, low[1]), this.binAlong(1, high[1])];
    const top = dimension === 3 ? this.binAlong(2, high[2]) : 0;
    for (let k = dimension === 3 ? this.binAlong(2, low[2]) : 0; k <= top; k++) {
      for (let j = front; j <= back; j++) {
        const row = (k * bins[1] + j) * bins[0];
        for (let at = start[row + left]; at < start[row + right + 1]; at++) {
          let isWithin = true;
          for (let axis = 0; axis < dimension; axis++) {
            const value = coordinates[dimension * items[at] + axis];
            isWithin &&= value >= low[axis] && value <= high[axis];
          }
          if (isWithin) visit(items[at]);
        }
      }
    }
  }

  private binAlong(axis: number, value: number): number {
    return Math.max(0, Math.min(this.bins[axis] - 1, Math.floor((value - this.bounds.low[axis]) / this.binSize)));
  }
}
