import { Layout } from '../algebra/layout.js';
import { KUHN_AXES } from '../geometry/kuhn.js';
import { indicesWhere, listAt, type Lists } from '../support/arrays.js';
import { type Cells, leafOfKey, shapeOfKey } from './cells.js';
import type { Grid } from './grid.js';

/** How far a cell's center may lie from its root's, in edges of the root. Extrapolating further loses accuracy. */
const REACH = 2;
/**
 * A cell that holds less than this share of what a root must is a sliver. It lies close to its neighbors wherever its center is,
 * so it may reach as far in its own edges. Beside finer cells it would else become a root, with next to nothing to hold it.
 */
const SLIVER = 0.1;
/** A piece below this share of its cell that reaches no root is a film between touching walls, and is left out. */
const NEGLIGIBLE_FRACTION = 1e-9;
/** Lets a cell that is whole but for rounding pass a threshold of 1. */
const ROUNDING = 1e-12;

export const NO_ROOT = -1;

export interface Aggregates {
  /** Per cell: the key of its root, which is its own for a root. */
  readonly root: Float64Array;
  /** Per cell: the share of its root that lies in the domain. */
  readonly rootFraction: Float64Array;
}

/** Measures from the centers of cells that are known by key alone, in lattice cells. */
export class Centers {
  private readonly known = new Map<number, number[]>();

  constructor(private readonly grid: Grid) {}

  of(key: number): number[] {
    let center = this.known.get(key);
    if (!center) {
      const { grid } = this;
      const leaf = leafOfKey(key);
      center = grid.cornerOf(leaf);
      for (const [k, axis] of KUHN_AXES[grid.dimension][shapeOfKey(key)].entries()) {
        center[axis] += (grid.sizeOf(leaf) * (grid.dimension - k)) / (grid.dimension + 1);
      }
      this.known.set(key, center);
    }
    return center;
  }

  /** The squared distance of a point from a cell's center, in edges of that cell. */
  remoteness(point: readonly number[], key: number): number {
    const center = this.of(key);
    let squared = 0;
    for (let axis = 0; axis < 3; axis++)
      squared += (this.grid.nearest(axis, point[axis], center[axis]) - center[axis]) ** 2;
    return squared / this.grid.sizeOf(leafOfKey(key)) ** 2;
  }

  /** Of some cells, the one whose root is nearest to a point, with ties to the lower key; −1 if none is within reach. */
  nearest(point: readonly number[], candidates: Iterable<number>, root: Float64Array, reach = Infinity): number {
    let best = -1;
    let least = reach ** 2;
    for (const cell of candidates) {
      if (root[cell] === NO_ROOT) continue;
      const remoteness = this.remoteness(point, root[cell]);
      if (remoteness > least || (remoteness === least && best >= 0 && root[cell] >= root[best])) continue;
      best = cell;
      least = remoteness;
    }
    return best;
  }
}

/**
 * Gives each cell a root. Aggregates grow in rounds through open faces, and each round reads only the one before, so
 * the result does not depend on the partition. Where no root is in reach, as in a narrow channel, the thresholds are halved.
 * A leaf's threshold is the share of a root in it that lies in the domain.
 */
export async function aggregate(
  cells: Cells,
  links: Lists,
  thresholdOf: (leaf: number) => number,
): Promise<Aggregates> {
  const { comm } = cells.tree;
  const { keys, fraction, count, ownCount } = cells;
  const state = new Float64Array(2 * count);
  const root = state.subarray(0, count).fill(NO_ROOT);
  const rootFraction = state.subarray(count);
  const centers = new Centers(cells.grid);
  const perCell = await Layout.connect(comm, Float64Array.from(keys), (key) => cells.ownerOf(key));
  const layout = Layout.concatenate([perCell, perCell]);
  const thresholds = Float64Array.from(cells.tree.leaves, (leaf, k) =>
    cells.firstCell[k + 1] > cells.firstCell[k] ? thresholdOf(leaf) : 0,
  );
  let waiting = indicesWhere(ownCount, () => true);

  const share = async (): Promise<void> => {
    waiting = waiting.filter((cell) => root[cell] === NO_ROOT);
    root.fill(0, ownCount);
    rootFraction.fill(0, ownCount);
    await layout.accumulate(state);
  };

  // Two dozen simplices meet at a vertex.
  const cellsAt = new Map<string, number[]>();
  const around = (point: number[]): number[] => {
    const name = point.join();
    if (!cellsAt.has(name)) cellsAt.set(name, cells.around(point, 1));
    return cellsAt.get(name)!;
  };

  // A root that hangs on a constrained cell could close a cycle of constraints.
  const hangsOnRootsOnly = (cell: number): boolean => {
    const leaf = cells.leaf[cell];
    if (!cells.touchesCoarser(leaf)) return true;
    const isFirm = (other: number): boolean =>
      cells.size[cells.leaf[other]] <= cells.size[leaf] || root[other] === keys[other];
    return cells.verticesOf(cell).every((vertex) => around(cells.latticePoint(leaf, vertex)).every(isFirm));
  };

  const promote = async (least: number): Promise<void> => {
    for (let size = 2 ** cells.grid.depth; size >= 1; size /= 2) {
      for (const cell of waiting) {
        const leaf = cells.leaf[cell];
        if (cells.size[leaf] !== size || fraction[cell] < Math.min(least, thresholds[leaf]) - ROUNDING) continue;
        if (!hangsOnRootsOnly(cell)) continue;
        root[cell] = keys[cell];
        rootFraction[cell] = fraction[cell];
      }
      await share();
    }
  };

  const neighborToJoin = (cell: number, reach: number, mayReachFurther: boolean): number => {
    const center = centers.of(keys[cell]);
    const near = centers.nearest(center, listAt(links, cell), root, reach);
    if (near >= 0 || !mayReachFurther || fraction[cell] >= SLIVER * thresholds[cells.leaf[cell]]) return near;
    const far = centers.nearest(center, listAt(links, cell), root);
    return far >= 0 && centers.remoteness(centers.of(root[far]), keys[cell]) <= reach ** 2 ? far : -1;
  };

  const grow = async (reach: number, mayReachFurther = false): Promise<void> => {
    for (;;) {
      const joined = waiting.map((cell) => neighborToJoin(cell, reach, mayReachFurther));
      if (!(await comm.any(joined.some((other) => other >= 0)))) return;
      joined.forEach((other, i) => {
        if (other < 0) return;
        root[waiting[i]] = root[other];
        rootFraction[waiting[i]] = rootFraction[other];
      });
      await share();
    }
  };

  const [highest] = await comm.max([thresholds.reduce((a, b) => Math.max(a, b), 0)]);
  for (let least = highest; least >= NEGLIGIBLE_FRACTION;) {
    await promote(least);
    await grow(REACH);
    await grow(REACH, true);
    const [largest] = await comm.max([waiting.reduce((most, cell) => Math.max(most, fraction[cell]), 0)]);
    do least /= 2;
    while (least > largest && least >= NEGLIGIBLE_FRACTION);
  }
  waiting = waiting.filter((cell) => fraction[cell] >= NEGLIGIBLE_FRACTION);
  await grow(Infinity);
  return { root, rootFraction };
}
