import { DOMAIN } from '../forms/field.js';
import { nearestImage } from '../geometry/periodic.js';
import { depthInSimplices, simplexCoordinates } from '../geometry/simplex.js';
import type { Configuration } from '../kernels/element.js';
import { Arena } from '../kernels/memory.js';
import type { Cells } from '../mesh/cells.js';
import type { Probed } from '../physics/physics.js';
import type { Solution } from '../slab/solution.js';
import { configurationOf, type Region } from '../space/region.js';
import { RuleBuilder } from '../space/rule-builder.js';
import { range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import type { Expr } from '../symbolic/expression.js';

/** A point this far outside, as a share of its cell, is on the boundary but for rounding. */
const ON_BOUNDARY = 1e-6;

/** The cell of this rank whose part of the domain holds a point most deeply. */
function locate(
  cells: Cells,
  { dimension, cellVertices, positions }: Configuration,
  given: readonly number[],
): { cell: number; depth: number; coordinates: number[] } {
  const { periods } = cells.grid;
  const point = [...given];
  let best = { cell: -1, depth: -ON_BOUNDARY, coordinates: [0] };
  // A cell's first and last vertex are opposite corners of its leaf.
  const middleOf = (cell: number, axis: number): number =>
    (positions[3 * cellVertices[cell * (dimension + 1)] + axis] +
      positions[3 * cellVertices[cell * (dimension + 1) + dimension] + axis]) /
    2;
  const spans = (cell: number, axis: number): boolean => {
    let [low, high] = [Infinity, -Infinity];
    for (let at = cell * (dimension + 1), end = at + dimension; at <= end; at++) {
      low = Math.min(low, positions[3 * cellVertices[at] + axis]);
      high = Math.max(high, positions[3 * cellVertices[at] + axis]);
    }
    return Math.max(low - point[axis], point[axis] - high) <= ON_BOUNDARY * (high - low);
  };
  for (let cell = 0; cell < cells.ownCount; cell++) {
    for (let axis = 0; axis < dimension; axis++)
      point[axis] = nearestImage(given[axis], middleOf(cell, axis), periods[axis]);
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

/** Those of some quantities that a region has, by their places in the list, and their expressions there. */
const readableIn = memoized((probed: readonly Probed[], region: string): { places: number[]; exprs: Expr[] } => {
  const all = probed.map(({ value, inside }) => (region === DOMAIN ? value : inside?.get(region)));
  const places = range(all.length).filter((k) => all[k] !== undefined);
  return { places, exprs: places.map((k) => all[k]!) };
});

interface Reading {
  readonly depth: number;
  readonly values?: (number | undefined)[];
}

function readIn(
  region: Region,
  { assembler, state }: Solution,
  probed: readonly Probed[],
  point: readonly number[],
): Reading {
  const { cell, depth, coordinates } = locate(region.mesh.cells, configurationOf(state.configuration, region), point);
  if (cell < 0) return { depth };
  const [, a, b, c = 0] = coordinates;
  const builder = new RuleBuilder(4);
  builder.points.append([a, b, c, 0]);
  builder.assign(cell, builder.close());
  using arena = new Arena();
  const { places, exprs } = readableIn(probed, region.name);
  const samples = assembler.sample(exprs, builder.build(arena), state, region.name);
  return { depth, values: probed.map((_, k) => samples[places.indexOf(k)]?.[0]) };
}

const deeper = (one: Reading, other: Reading): Reading => (other.depth > one.depth ? other : one);

/** The values of quantities at points in space, on every rank. A point outside all regions has none. */
export async function probe(
  solution: Solution,
  probed: readonly Probed[],
  points: readonly (readonly number[])[],
): Promise<Reading['values'][]> {
  if (points.length === 0) return [];
  const { discretization, layout } = solution.assembler;
  const regions = [...discretization.regions.values()];
  const own = points.map((point) => regions.map((region) => readIn(region, solution, probed, point)).reduce(deeper));
  const deepest = await layout.comm.reduce(own, (lower, upper) => lower.map((mine, i) => deeper(mine, upper[i])));
  // A message turns a missing value into null.
  return deepest.map(({ values }) => values?.map((value) => value ?? undefined));
}
