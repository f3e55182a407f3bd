import { Layout } from '../algebra/layout.js';
import type { Grid } from '../mesh/grid.js';
import type { Octree } from '../mesh/octree.js';
import { RunError } from '../support/errors.js';

const MOST_COPIES = 64;

/**
 * The points where nodes of an order can lie: the grid's lattice, `order` times finer. A node's key names its point and
 * its copy, since the pieces of the domain on two sides of a thin wall each have their own node there.
 */
export class NodeLattice {
  private readonly row: number;
  private readonly layer: number;

  constructor(
    readonly grid: Grid,
    readonly order: number,
  ) {
    this.row = grid.extent[0] * order + 1;
    this.layer = this.row * (grid.extent[1] * order + 1);
  }

  key(i: number, j: number, k: number, copy = 0): number {
    if (copy >= MOST_COPIES)
      throw new RunError(`more than ${MOST_COPIES} separate pieces of the domain meet at one node; use more cells`);
    const { grid, order } = this;
    return (
      (grid.wrap(0, i, order) + grid.wrap(1, j, order) * this.row + grid.wrap(2, k, order) * this.layer) * MOST_COPIES +
      copy
    );
  }

  /** For a sum of keys, which may have reached the upper face of an axis that wraps. */
  wrapped(key: number): number {
    const [i, j, k] = this.pointOf(key);
    return this.key(i, j, k);
  }

  pointOf(key: number): number[] {
    const index = Math.floor(key / MOST_COPIES);
    const k = Math.floor(index / this.layer);
    const j = Math.floor((index - k * this.layer) / this.row);
    return [index - k * this.layer - j * this.row, j, k];
  }

  /** A node's point on the grid's own lattice, where it is fractional. */
  gridPointOf(key: number): number[] {
    const point = this.pointOf(key);
    return [point[0] / this.order, point[1] / this.order, point[2] / this.order];
  }

  /** The layout of nodes with these keys. Each meets at the owner of its point. */
  connect({ comm, partition }: Octree, keys: Float64Array): Promise<Layout> {
    return Layout.connect(comm, keys, (key) => partition.ownerNear(this.gridPointOf(key)));
  }

  /** A node's place in space, before the mesh moves. */
  positionOf(key: number): number[] {
    return this.gridPointOf(key).map((value, axis) =>
      axis < this.grid.dimension ? this.grid.coordinate(axis, value) : 0,
    );
  }
}
