import type { Body } from '../geometry/motion/body.js';
import type { Cells } from '../mesh/cells.js';
import type { Problem } from '../problem/problem.js';
import { range } from '../support/arrays.js';

/** Whether a problem's slabs may be cut at their ends. */
export const mayLookBack = ({ physics, method, bodies, steady, frame }: Problem): boolean =>
  !steady && !frame && physics.medium !== undefined && method.map === 'auto' && bodies.every((body) => body.rigid);

/** Whether a cell holds walls that move differently: those of two bodies, or a body's and a face that it moves across. */
export function wallsRub(bodies: readonly Body[], cells: Cells): Promise<boolean> {
  const { grid, dimension, corner, size } = cells;
  const motions = bodies.map((body) => (body.rigid ? body.motionKey : body.name));
  const rubs = (cell: number): boolean => {
    const solids = cells.piece[cell]?.wallSolids;
    if (!solids?.length) return false;
    if (solids.some((solid) => motions[solid] !== motions[solids[0]])) return true;
    const leaf = cells.leaf[cell];
    // Face 0 of a simplex lies in its leaf's upper side, and the last in its lower side.
    return [0, 1].some((upper) => {
      const axis = cells.axesOf(cell)[upper ? 0 : dimension - 1];
      const isOnBox = !grid.periods[axis] && corner[3 * leaf + axis] + upper * size[leaf] === upper * grid.extent[axis];
      return isOnBox && bodies[solids[0]].movesAlong[axis] && cells.openingOf(cell, upper ? 0 : dimension).length > 0;
    });
  };
  return cells.tree.comm.any(range(cells.ownCount).some(rubs));
}
