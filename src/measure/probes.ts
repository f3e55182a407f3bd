import { depthInSimplices, simplexCoordinates } from '../geometry/simplex.js';
import type { Configuration } from '../kernels/element.js';
import { Arena } from '../kernels/memory.js';
import type { Cells } from '../mesh/cells.js';
import type { Solution } from '../slab/solution.js';
import { RuleBuilder } from '../space/rule-builder.js';
import { range } from '../support/arrays.js';
import type { Expr } from '../symbolic/expression.js';

/** A point this far outside, as a share of its cell, is on the boundary but for rounding. */
const ON_BOUNDARY = 1e-6;

/** The cell of this rank whose part of the domain holds a point most deeply. */
function locate(
  cells: Cells,
  { dimension, cellVertices, positions }: Configuration,
  point: readonly number[],
): { cell: number; depth: number; coordinates: number[] } {
  let best = { cell: -1, depth: -ON_BOUNDARY, coordinates: [0] };
  const spans = (cell: number, axis: number): boolean => {
    let [low, high] = [Infinity, -Infinity];
    for (let at = cell * (dimension + 1), end = at + dimension; at <= end; at++) {
      low = Math.min(low, positions[3 * cellVertices[at] + axis]);
      high = Math.max(high, positions[3 * cellVertices[at] + axis]);
    }
    return Math.max(low - point[axis], point[axis] - high) <= ON_BOUNDARY * (high - low);
  };
  for (let cell = 0; cell < cells.ownCount; cell++) {
    if (!spans(cell, 0) || !spans(cell, 1)) continue;
    const corners = range(dimension + 1).flatMap((k) =>
      range(dimension).map((axis) => positions[3 * cellVertices[cell * (dimension + 1) + k] + axis]),
    );
    const coordinates = simplexCoordinates(point, corners, 0);
    const unit = range(dimension).map((axis) =>
      cells.verticesOf(cell).reduce((sum, vertex, k) => sum + coordinates[k] * vertex[axis], 0),
    );
    const piece = cells.piece[cell];
    const depth = piece ? depthInSimplices(unit, piece.simplices) : Math.min(...coordinates);
    if (depth > best.depth) best = { cell, depth, coordinates };
  }
  return best;
}

/** The values of expressions at points in space, on every rank. A point outside the domain has none. */
export async function probe(
  { assembler, state }: Solution,
  exprs: readonly Expr[],
  points: readonly (readonly number[])[],
): Promise<(number[] | undefined)[]> {
  if (points.length === 0) return [];
  const found = points.map((point) => {
    const {
      cell,
      depth,
      coordinates: [, a, b, c = 0],
    } = locate(assembler.discretization.mesh.cells, state.configuration, point);
    if (cell < 0) return { depth, values: undefined };
    const builder = new RuleBuilder(4);
    builder.points.append([a, b, c, 0]);
    builder.assign(cell, builder.close());
    using arena = new Arena();
    const values = assembler.sample(exprs, builder.build(arena), state).map(([value]) => value);
    return { depth, values };
  });
  const deepest = await assembler.layout.comm.reduce(found, (lower, upper) =>
    lower.map((mine, i) => (upper[i].depth > mine.depth ? upper[i] : mine)),
  );
  return deepest.map(({ values }) => values);
}
