// The rigid map where axes wrap around. A vertex follows the nearest image of a body.
import type { FacetTree } from '../geometry/facet-tree.js';
import type { RigidBody } from '../geometry/motion/body.js';
import { turnsAcross } from '../geometry/motion/images.js';
import { combinations, middleOf, nearestImage, nearestImageOf } from '../geometry/periodic.js';
import { type Bounds, boundsOf } from '../geometry/surface.js';
import type { Cells } from '../mesh/cells.js';
import { range } from '../support/arrays.js';

/** The distance of a point from the nearest image of a surface. */
export function distanceFromImages(tree: FacetTree, periods: readonly number[]): (point: number[]) => number {
  if (!periods.some(Boolean)) return (point) => tree.distance(point);
  const bounds = boundsOf(tree.surface);
  const middle = middleOf(bounds);
  const toBounds = (point: number[]): number =>
    Math.hypot(...point.map((value, axis) => Math.max(0, bounds.low[axis] - value, value - bounds.high[axis])));
  return (point) => {
    const sides = periods.map((period, axis) => {
      const nearest = nearestImage(point[axis], middle[axis], period);
      return period > 0 ? [nearest, nearest + (nearest < middle[axis] ? period : -period)] : [nearest];
    });
    return combinations(sides).reduce(
      (least, image) => (toBounds(image) < least ? Math.min(least, tree.distance(image)) : least),
      Infinity,
    );
  };
}

const jointBounds = (all: readonly Bounds[]): Bounds => ({
  low: all[0].low.map((_, axis) => Math.min(...all.map(({ low }) => low[axis]))),
  high: all[0].high.map((_, axis) => Math.max(...all.map(({ high }) => high[axis]))),
});

/** Bodies that move as one, with their images. If they turn, their motion jumps on the planes halfway between those. */
export class Images {
  private readonly middle: number[];
  /** The axes that have such planes. */
  private readonly axes: number[];

  constructor(
    bodies: readonly RigidBody[],
    time: number,
    private readonly periods: readonly number[],
  ) {
    this.axes = range(periods.length).filter((axis) => periods[axis] > 0 && turnsAcross(bodies[0], axis));
    this.middle =
      this.axes.length > 0 ? middleOf(jointBounds(bodies.map((body) => boundsOf(body.surfaceAt(time))))) : [];
  }

  /** The image of a point that moves with the bodies themselves. */
  beside(point: number[]): number[] {
    return this.axes.length > 0 ? nearestImageOf(point, this.middle, this.periods) : point;
  }

  /** The share of their motion that reaches a point at some distance from them. It falls to 0 on the planes. */
  fading(point: number[], distance: number): number {
    if (distance === 0 || this.axes.length === 0) return 1;
    const room = this.room(point);
    return distance < Infinity ? room / (room + distance) : 0;
  }

  /** Whether one of the planes meets a cell of this rank with a wall of theirs. */
  isCrowded(cells: Cells, hasWall: (cell: number) => boolean): boolean {
    if (this.axes.length === 0) return false;
    return range(cells.ownCount).some((cell) => {
      if (!hasWall(cell)) return false;
      const [low, high] = cells.grid.boundsOf(cells.leaves.keys[cells.leaf[cell]]);
      const center = middleOf({ low, high });
      return this.axes.some((axis) => this.room(center, [axis]) <= (0.5 + 1e-9) * (high[axis] - low[axis]));
    });
  }

  /** The distance of a point from the nearest of the planes. */
  private room(point: number[], axes = this.axes): number {
    const image = this.beside(point);
    return Math.max(
      0,
      Math.min(...axes.map((axis) => this.periods[axis] / 2 - Math.abs(image[axis] - this.middle[axis]))),
    );
  }
}
