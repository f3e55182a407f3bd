import type { Layout } from '../algebra/layout.js';
import type { Level } from '../algebra/multigrid.js';
import { KUHN_AXES, kuhnSimplexAt } from '../geometry/kuhn.js';
import type { Arena } from '../kernels/memory.js';
import type { Grid } from '../mesh/grid.js';
import { indicesWhere, range } from '../support/arrays.js';
import { KeyIndex } from '../support/key-index.js';
import { NumberList } from '../support/number-list.js';
import type { NodeLattice } from './lattice.js';
import type { Space } from './space.js';

/** A level with at most this many unknowns is solved exactly. */
const COARSEST_UNKNOWNS = 1500;
/** A level that keeps more than this share of the unknowns, as below a small refined region, is passed over. */
const LEAST_COARSENING = 0.6;

/** ILU smooths well up to this ratio of a cell's edges. Beyond it cells are solved exactly, as many as is cheap. */
const SMOOTHED_STRETCH = 6.5;
const MOST_STRETCHED_UNKNOWNS = 60_000;

/** Gives the coarse nodes, by key, that interpolate an unknown, and their weights. All its holders must agree on them. */
type Parents = (unknown: number, visit: (key: number, weight: number) => void) => void;

function pointsOf(lattice: NodeLattice, { keys }: Layout): Float64Array {
  const points = new Float64Array(3 * keys.length);
  for (let i = 0; i < keys.length; i++) {
    const point = lattice.pointOf(keys[i]);
    for (let axis = 0; axis < 3; axis++) points[3 * i + axis] = point[axis];
  }
  return points;
}

/** Down in order: a node's parents are the vertices of its largest cell. Those know their side of a thin wall. */
async function vertexParents({ nodes, layout, unknownOf }: Space): Promise<Parents> {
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
function gridParents(lattice: NodeLattice, points: Float64Array, length: number): Parents {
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

/** The levels of multigrid for a space: itself, its linear functions, then ever coarser grids. */
export async function buildLevels(space: Space, arena: Arena): Promise<Level> {
  const { lattice, mesh } = space.nodes;

  const { grid } = lattice;
  const axes = range(grid.dimension);
  const longest = Math.max(...axes.map((axis) => grid.coordinate(axis, grid.extent[axis]) - grid.coordinate(axis, 0)));
  const shortest = Math.min(
    ...axes.map((axis) =>
      range(grid.extent[axis]).reduce(
        (least, i) => Math.min(least, grid.coordinate(axis, i + 1) - grid.coordinate(axis, i)),
        Infinity,
      ),
    ),
  );
  // Cells within a factor of 1.5 of each other are joined together.
  const first = 3 * shortest;

  const coarsen = async (fine: Layout, points: Float64Array, length: number): Promise<Level['coarser']> => {
    const parents = length < first ? await vertexParents(space) : gridParents(lattice, points, length);
    const index = new KeyIndex();
    const rowStart = new Int32Array(fine.size + 1);
    const [column, weights] = [new NumberList(2 * fine.size), new NumberList(2 * fine.size)];
    let last = -1;
    const visit = (key: number, weight: number): void => {
      if (key === last) return void (weights.data[weights.length - 1] += weight);
      column.push(index.add((last = key)));
      weights.push(weight);
    };
    for (let unknown = 0; unknown < fine.size; unknown++, last = -1) {
      parents(unknown, visit);
      rowStart[unknown + 1] = column.length;
    }
    const layout = await lattice.connect(mesh.cells.tree, index.keys);
    const count = await layout.count();
    if (count > LEAST_COARSENING * (await fine.count()) && length >= first && length < longest)
      return coarsen(fine, points, 2 * length);
    const coarsePoints = pointsOf(lattice, layout);
    const pattern = {
      rows: fine.size,
      columns: layout.size,
      rowStart: arena.int32(rowStart),
      column: arena.int32(column.values),
    };
    const coarser = count > COARSEST_UNKNOWNS ? await coarsen(layout, coarsePoints, 2 * length) : undefined;
    return {
      level: { layout, points: coarsePoints, coarser },
      prolongation: { pattern, values: arena.float64(weights.values) },
    };
  };

  const { layout } = space;
  const points = pointsOf(lattice, layout);
  return {
    layout,
    points,
    band: await bandOf(space),

    coarser: await coarsen(layout, points, lattice.order > 1 ? first / 2 : first),
  };
}

/** The unknowns on which ILU is no smoother: those that cut cells depend on, and of the most stretched cells. */
async function bandOf({ nodes, layout, elements, defects }: Space): Promise<Int32Array> {
  const { cells } = nodes.mesh;
  const stretches = Array.from(
    cells.tree.leaves,
    (_, leaf) => Math.max(...cells.edgesOf(leaf)) / Math.min(...cells.edgesOf(leaf)),
  );
  const worst = new Float64Array(layout.size);
  for (const { dofStart, dofs } of defects ? [elements, defects] : [elements]) {
    for (let cell = 0; cell < cells.ownCount; cell++) {
      const stretch = cells.piece[cell] ? Infinity : stretches[cells.leaf[cell]];
      for (let at = dofStart[cell]; at < dofStart[cell + 1]; at++) worst[dofs[at]] = Math.max(worst[dofs[at]], stretch);
    }
  }
  await layout.maximize(worst);
  const counted = worst.slice();
  layout.scatter(counted);
  let limit = SMOOTHED_STRETCH;
  const countAbove = (): number =>
    counted.reduce((count, stretch) => count + Number(stretch > limit && stretch < Infinity), 0);
  while ((await layout.comm.sum([countAbove()]))[0] > MOST_STRETCHED_UNKNOWNS) limit *= 1.5;
  return indicesWhere(worst.length, (unknown) => worst[unknown] > limit);
}
