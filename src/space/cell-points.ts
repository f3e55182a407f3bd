// Points that lie densely in each cell's part of the domain, at which a function's extremes are sought.
import { monomials } from '../forms/basis.js';
import { writeReference } from '../geometry/kuhn.js';
import { simplexDeterminant } from '../geometry/simplex.js';
import type { Rule } from '../kernels/element.js';
import type { Arena } from '../kernels/memory.js';
import { range } from '../support/arrays.js';
import { Groups } from '../support/groups.js';
import { memoized } from '../support/memo.js';
import type { Nodes } from './nodes.js';
import type { Region } from './region.js';
import { RuleBuilder } from './rule-builder.js';

/** Along a cell's edge, by dimension. A parabola x² on a unit edge dips by under 0.4% between two points. */
const INTERVALS = { 2: 12, 3: 8 } as Record<number, number>;

/** The reference coordinates of a simplex's evenly spaced points, its vertices among them. */
const latticeOf = memoized((dimension: number, intervals: number): number[][] =>
  monomials(dimension, intervals).exponents.map((steps) => steps.map((step) => step / intervals)),
);

/** A rule with a lattice over the whole of each cell that another rule has points in. It has no weights. */
export function latticeRule({ ranges }: Rule, dimension: number, intervals: number, arena: Arena): Rule {
  const builder = new RuleBuilder(4);
  for (const point of latticeOf(dimension, intervals)) builder.points.append([...point, 0]);
  const all = builder.close();
  for (let at = 0; at < ranges.length; at += 3) builder.assign(ranges[at], all);
  return builder.build(arena);
}

/** The values of a basis at each cell's points. */
export class CellPoints {
  /** By point, then by function: in a cell that is not cut. */
  readonly whole: Float64Array;
  private readonly ofCut = new Map<number, Float64Array>();
  /** Per cut cell: its stretches of the rules over the volume and over the walls. */
  private readonly stretches = new Groups<{ rule: Rule; at: number }, number>();

  static readonly of = memoized((region: Region, nodes: Nodes) => new CellPoints(region, nodes));

  private constructor(
    { name, quadrature }: Region,
    private readonly nodes: Nodes,
  ) {
    const { cells } = nodes.mesh;
    this.whole = this.tabulate(latticeOf(cells.dimension, INTERVALS[cells.dimension]).flat());
    for (const [{ kind, region }, rule] of quadrature) {
      if (region !== name || kind === 'ghostPenalty' || kind === 'film') continue;
      for (let at = 0; at < rule.ranges.length; at += 3)
        if (cells.piece[rule.ranges[at]]) this.stretches.add(rule.ranges[at], { rule, at });
    }
  }

  tableOf(cell: number): Float64Array {
    if (!this.nodes.mesh.cells.piece[cell]) return this.whole;
    if (!this.ofCut.has(cell)) {
      const points: number[] = [];
      this.addOfRules(points, cell);
      this.addOfPiece(points, cell);
      this.ofCut.set(cell, this.tabulate(points));
    }
    return this.ofCut.get(cell)!;
  }

  private addOfRules(points: number[], cell: number): void {
    for (const { rule, at } of this.stretches.get(cell) ?? []) {
      const { ranges, width, points: all } = rule;
      for (let from = width * ranges[at + 1]; from < width * ranges[at + 2]; from += width)
        points.push(all[from], all[from + 1], all[from + 2]);
    }
  }

  /** A lattice in each simplex of a cut cell, as dense as a whole cell's. The smallest get none. */
  private addOfPiece(points: number[], cell: number): void {
    const { cells } = this.nodes.mesh;
    const { dimension } = cells;
    const { simplices } = cells.piece[cell]!;
    const corners = new Float64Array(12);
    for (let at = 0; at < simplices.length; at += dimension * (dimension + 1)) {
      const size = Math.abs(simplexDeterminant(simplices, at, dimension)) ** (1 / dimension);
      const intervals = Math.floor(size * INTERVALS[dimension] + 0.3);
      if (intervals === 0) continue;
      for (let k = 0; k <= dimension; k++)
        writeReference(corners, 3 * k, cells.axesOf(cell), simplices, at + k * dimension);
      for (const point of latticeOf(dimension, intervals)) {
        for (let axis = 0; axis < 3; axis++) {
          let coordinate = corners[axis];
          for (let k = 0; k < dimension; k++) coordinate += point[k] * (corners[3 * k + 3 + axis] - corners[axis]);
          points.push(coordinate);
        }
      }
    }
  }

  /** `points` has three coordinates each. A function is a product of one factor for each barycentric coordinate. */
  private tabulate(points: readonly number[]): Float64Array {
    const { order, size, nodes } = this.nodes.basis;
    const table = new Float64Array((points.length / 3) * size);
    const factors = new Float64Array(4 * (order + 1)).fill(1);
    const places = Int32Array.from(nodes.flatMap((node) => range(4).map((k) => k * (order + 1) + (node[k] ?? 0))));
    for (let from = 0, to = 0; from < points.length; from += 3) {
      for (let k = 0; k < 4; k++) {
        const coordinate = k > 0 ? points[from + k - 1] : 1 - points[from] - points[from + 1] - points[from + 2];
        for (let j = 0, at = k * (order + 1); j < order; j++, at++)
          factors[at + 1] = (factors[at] * (order * coordinate - j)) / (j + 1);
      }
      for (let at = 0; at < places.length; at += 4, to++)
        table[to] = factors[places[at]] * factors[places[at + 1]] * factors[places[at + 2]] * factors[places[at + 3]];
    }
    return table;
  }
}
