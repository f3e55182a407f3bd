import { barycentric } from '../../geometry/kuhn.js';
import { depthInSimplices } from '../../geometry/simplex.js';
import { Arena } from '../../kernels/memory.js';
import type { CutMesh } from '../../mesh/cut-mesh.js';
import type { Assembler, State } from '../../space/assembler.js';
import { RuleBuilder } from '../../space/rule-builder.js';
import { addAtNodes, type Space, valuesAtNodes } from '../../space/space.js';
import { indicesWhere, range } from '../../support/arrays.js';
import type { Expr } from '../../symbolic/expression.js';

/** The lower corner and the edges of a cell's leaf. */
function leafOf({ cells }: CutMesh, cell: number): { corner: number[]; edges: number[] } {
  const leaf = cells.leaf[cell];
  return { corner: cells.grid.boundsOf(cells.leaves.keys[leaf])[0], edges: cells.edgesOf(leaf) };
}

function unitCoordinates(mesh: CutMesh, cell: number, point: readonly number[]): number[] {
  const { corner, edges } = leafOf(mesh, cell);
  return point.map((value, axis) => (value - corner[axis]) / edges[axis]);
}

/** How far inside a cell's part of the solid a point lies. It is negative outside. */
function depthIn(mesh: CutMesh, cell: number, point: readonly number[]): number {
  const unit = unitCoordinates(mesh, cell, point);
  const inSimplex = Math.min(...barycentric(mesh.cells.axesOf(cell), unit));
  // Only where a wall parts the simplex does it matter which part holds the point.
  if (inSimplex < -ON_CELL || mesh.cells.isAlone(cell)) return inSimplex;
  return depthInSimplices(unit, mesh.cells.piece[cell]!.simplices);
}

/** A point this far outside a cell, as a share of it, is on it but for rounding. */
const ON_CELL = 1e-6;

/** The cell that holds a point, or the nearest in the leaves around it, and how deeply; −1 if there is none. */
export function cellAt(mesh: CutMesh, point: readonly number[]): { cell: number; depth: number } {
  const { cells } = mesh;
  const home = range(3).map((axis) => (axis < point.length ? cells.grid.locate(axis, point[axis]) : 0));
  let best = { cell: -1, depth: -Infinity };
  const search = (leaf: number): void => {
    if (leaf < 0) return;
    for (let cell = cells.firstCell[leaf]; cell < cells.firstCell[leaf + 1]; cell++) {
      const depth = depthIn(mesh, cell, point);
      if (depth > best.depth) best = { cell, depth };
    }
  };
  search(cells.leafAt(home[0], home[1], home[2]));
  for (let code = 0; code < 27 && best.depth < -ON_CELL; code++) {
    const [i, j, k] = home.map((at, axis) => at + (Math.floor(code / 3 ** axis) % 3) - 1);
    search(cells.leafAt(i, j, k));
  }
  return best;
}

/** Points of a solid at rest. They read a function of its space, and take point loads. */
export class MaterialPoints {
  /** Per point: its cell, its barycentric coordinates, and the cell's basis there. One with no cell reads 0. */
  private readonly stencils: { cell: number; coordinates: number[]; weights: number[] }[];

  constructor(
    private readonly space: Space,
    points: readonly (readonly number[] | undefined)[],
  ) {
    const { mesh, basis } = space.nodes;
    this.stencils = points.map((point) => {
      const cell = point ? cellAt(mesh, point).cell : -1;
      if (cell < 0) return { cell, coordinates: [], weights: [] };
      const coordinates = barycentric(mesh.cells.axesOf(cell), unitCoordinates(mesh, cell, point!));
      return { cell, coordinates, weights: basis.valuesAt(coordinates.map((share) => basis.order * share)) };
    });
  }

  /** Sets `values[stride × point]`. */
  read(unknowns: Float64Array, values: Float64Array, stride: number): void {
    const { ofCell, keys, basis } = this.space.nodes;
    const nodal = new Float64Array(keys.length);
    valuesAtNodes(this.space, unknowns, nodal, 1);
    for (const [point, { cell, weights }] of this.stencils.entries())
      values[stride * point] = weights.reduce(
        (sum, weight, k) => sum + weight * nodal[ofCell[cell * basis.size + k]],
        0,
      );
  }

  /** An expression's value at each point. */
  sample(expr: readonly [Expr], assembler: Assembler, state: State): Float64Array {
    const found = indicesWhere(this.stencils.length, (point) => this.stencils[point].cell >= 0);
    const builder = new RuleBuilder(4);
    for (const point of found) {
      const { cell, coordinates } = this.stencils[point];
      const [, a, b, c = 0] = coordinates;
      builder.points.append([a, b, c, 0]);
      builder.assign(cell, builder.close());
    }
    using arena = new Arena();
    const [samples] = assembler.sample(expr, builder.build(arena), state);
    const values = new Float64Array(this.stencils.length);
    found.forEach((point, k) => (values[point] = samples[k]));
    return values;
  }

  /** The transpose of `read`: adds the forces `forces[stride × point]` to a load on the unknowns. */
  addLoad(load: Float64Array, forces: Float64Array, stride: number): void {
    const { ofCell, keys, basis } = this.space.nodes;
    const nodal = new Float64Array(keys.length);
    for (const [point, { cell, weights }] of this.stencils.entries())
      weights.forEach((weight, k) => (nodal[ofCell[cell * basis.size + k]] += weight * forces[stride * point]));
    addAtNodes(this.space, load, nodal, 1);
  }
}
