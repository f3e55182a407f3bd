import { KUHN_AXES, kuhnSimplexAt } from '../geometry/kuhn.js';
import type { Grid } from '../mesh/grid.js';
import { range } from '../support/arrays.js';
import type { NodeLattice } from './lattice.js';
import type { Space } from './space.js';

/** Gives the coarse nodes, by key, that interpolate an unknown, and their weights. All its holders must agree on them. */
export type Parents = (unknown: number, visit: (key: number, weight: number) => void) => void;

/** Down in order: a node's parents are the vertices of its largest cell. Those know their side of a thin wall. */
export async function vertexParents({ nodes, layout, unknownOf }: Space): Promise<Parents> {
  const {
    basis,
    ofCell,
    mesh: { cells },
  } = nodes;
  const vertices = range(cells.dimension + 1).map((k) => basis.nodes.findIndex((node) => node[k] === basis.order));
  const size = new Float64Array(layout.size);
  for (let cell = 0, slot = 0; cell < cells.ownCount; cell++) {
    for (let i = 0; i < basis.size; i++, slot++) {
      const unknown = unknownOf[ofCell[slot]];
      if (unknown >= 0) size[unknown] = Math.max(size[unknown], cells.size[cells.leaf[cell]]);
    }
  }
  await layout.maximize(size);

  // A node is the mean of `order` vertices, with repeats. Every cell lists them in the same order, lowest first.
  const means = basis.nodes.map((node) => node.flatMap((count, k) => new Array<number>(count).fill(vertices[k])));
  const parents = range(basis.order).map(() => new Float64Array(layout.size));
  for (let cell = 0, slot = 0; cell < cells.ownCount; cell++) {
    for (let i = 0; i < basis.size; i++, slot++) {
      const unknown = unknownOf[ofCell[slot]];
      if (unknown < 0 || size[unknown] !== cells.size[cells.leaf[cell]]) continue;
      for (let k = 0; k < basis.order; k++) parents[k][unknown] = nodes.keys[ofCell[cell * basis.size + means[i][k]]];
    }
  }
  for (const keys of parents) await layout.maximize(keys);
  return (unknown, visit) => {
    for (let k = 0; k < parents.length; k++) visit(parents[k][unknown], 1 / parents.length);
  };
}

/**
 * Per lattice coordinate along an axis: the ends of the longest halving of the axis that holds it and is no longer than
 * `length`, and its place between them.
 */
function intervalsAlong(grid: Grid, axis: number, length: number): { from: number; to: number; place: number }[] {
  const extent = grid.extent[axis];
  const lengthOf = (from: number, to: number): number =>
    grid.coordinate(axis, Math.min(to, extent)) - grid.coordinate(axis, from);
  return range(extent + 1).map((at) => {
    let span = 1;
    while (at < extent && span < extent && lengthOf(at & (-2 * span), (at & (-2 * span)) + 2 * span) <= length)
      span *= 2;
    const from = at & -span;
    const to = Math.min(from + span, extent);
    return { from, to, place: at === from ? 0 : grid.share(axis, at, from, to - from) };
  });
}

/**
 * Down the grid: linear interpolation on the Kuhn simplices of a coarser one. Only cells below `length` are joined, so a
 * graded mesh is coarsened first along the axes in which its cells are thin, where smoothing leaves the error smooth.
 */
export function gridParents(lattice: NodeLattice, points: Float64Array, length: number): Parents {
  const { grid, order } = lattice;
  const { dimension } = grid;
  const intervals = range(dimension).map((axis) => intervalsAlong(grid, axis, length));
  const [vertex, ends, unit] = [[0, 0, 0], range(dimension), range(dimension)];
  return (unknown, visit) => {
    for (let axis = 0; axis < dimension; axis++) {
      const { from, to, place } = intervals[axis][points[3 * unknown + axis] / order];
      [vertex[axis], ends[axis], unit[axis]] = [order * from, order * to, place];
    }
    const axes = KUHN_AXES[dimension][kuhnSimplexAt(unit)];
    for (let k = 0, above = 1; above > 0; k++) {
      const below = k < dimension ? unit[axes[k]] : 0;
      if (above > below) visit(lattice.key(vertex[0], vertex[1], vertex[2]), above - below);
      if (k < dimension) vertex[axes[k]] = ends[axes[k]];
      above = below;
    }
  };
}
