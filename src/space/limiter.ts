import type { Basis } from '../forms/basis.js';
import { range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import type { CellPoints } from './cell-points.js';
import { type Space, valuesAtNodes } from './space.js';

export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** A node's barycentric indices, each as often as it counts, with the number of its like before it. */
const factorsOf = (node: readonly number[]): { k: number; j: number }[] =>
  node.flatMap((count, k) => range(count).map((j) => ({ k, j })));

/**
 * By rows, the matrix that turns values at the nodes into Bernstein's coefficients, whose range holds the function's. A
 * Lagrange function is a product of factors (p λₖ − j) / (j + 1). Its coefficient is its blossom at some vertices: the mean
 * of that product over all ways of giving each factor one of them.
 */
const toBernstein = memoized(({ nodes, order }: Basis): Float64Array => {
  const blossom = ([factor, ...others]: ReturnType<typeof factorsOf>, vertices: number[]): number => {
    if (!factor) return 1;
    const valueAt = (vertex: number): number => (order * Number(vertex === factor.k) - factor.j) / (factor.j + 1);
    const terms = vertices.map((vertex, m) => valueAt(vertex) * blossom(others, vertices.toSpliced(m, 1)));
    return terms.reduce((a, b) => a + b) / terms.length;
  };
  const verticesOf = (node: readonly number[]): number[] => factorsOf(node).map(({ k }) => k);
  return Float64Array.from(nodes.flatMap((row) => nodes.map((node) => blossom(factorsOf(node), verticesOf(row)))));
});

/** Whether a row of a table, times a vector, is outside an interval. */
function hasRowBeyond(table: Float64Array, vector: Float64Array, low: number, high: number): boolean {
  for (let at = 0; at < table.length; at += vector.length) {
    const value = rowTimes(table, at, vector);
    if (value < low || value > high) return true;
  }
  return false;
}

function rowTimes(table: Float64Array, at: number, vector: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < vector.length; k++) sum += table[at + k] * vector[k];
  return sum;
}

/** Finds where a function of a space leaves an interval, and brings it back by small changes of its unknowns nearby. */
export class Limiter {
  private readonly atNodes: Float64Array;
  private readonly local: Float64Array;
  private readonly row: Float64Array;

  constructor(
    private readonly space: Space,
    private readonly points: CellPoints,
  ) {
    this.atNodes = new Float64Array(space.nodes.keys.length);
    this.local = new Float64Array(space.nodes.basis.size);
    this.row = new Float64Array(space.elements.widest);
  }

  /** The least interval that holds both the given one and the function. */
  async widened(vector: Float64Array, interval: Interval): Promise<Interval> {
    let { low, high } = interval;
    this.forEachBeyond(vector, interval, (value) => {
      low = Math.min(low, value);
      high = Math.max(high, value);
    });
    const [depth, height] = await this.space.layout.comm.max([-low, high]);
    return { low: -depth, high: height };
  }

  /** On this rank: the value that lies furthest beyond an interval, by how much, and its cell. */
  furthest(vector: Float64Array, interval: Interval): { excess: number; value: number; cell: number } {
    let found = { excess: 0, value: NaN, cell: -1 };
    this.forEachBeyond(vector, interval, (value, cell) => {
      const excess = Math.max(interval.low - value, value - interval.high);
      if (excess > found.excess) found = { excess, value, cell };
    });
    return found;
  }

  /**
   * One sweep of Andersen and Kak's simultaneous algebraic reconstruction (1984), which no partition changes. Each point that
   * lies more than `slack` beyond the interval, by r and with the value a · x, asks the unknown xᵢ to move by r / ‖a‖₁. An
   * unknown follows the mean of those requests, weighted by |aᵢ|. Gives false if there was none.
   */
  async sweep(vector: Float64Array, { low, high }: Interval, slack: number): Promise<boolean> {
    const { layout, elements } = this.space;
    const { row } = this;
    const requests = new Float64Array(layout.size);
    const weights = new Float64Array(layout.size);
    let isBeyond = false;
    this.forEachBeyond(vector, { low: low - slack, high: high + slack }, (value, cell, table, at) => {
      isBeyond = true;
      const first = elements.dofStart[cell];
      const count = elements.dofStart[cell + 1] - first;
      this.setRow(cell, table, at);
      let norm = 0;
      for (let k = 0; k < count; k++) norm += Math.abs(row[k]);
      const move = ((value < low ? low : high) - value) / norm;
      for (let k = 0; k < count; k++) {
        requests[elements.dofs[first + k]] += row[k] * move;
        weights[elements.dofs[first + k]] += Math.abs(row[k]);
      }
    });
    if (!(await layout.comm.any(isBeyond))) return false;
    await layout.accumulate(requests);
    await layout.accumulate(weights);
    // An unknown that the points hardly feel stays where it is.
    for (let i = 0; i < vector.length; i++) vector[i] += requests[i] / Math.max(weights[i], 1);
    return true;
  }

  /** Sets `row` to the share of each of a cell's unknowns in the value at a point. */
  private setRow(cell: number, table: Float64Array, at: number): void {
    const { firstRow, rowStart, column, weight, basis } = this.space.elements;
    const { row } = this;
    row.fill(0);
    for (let node = 0; node < basis.size; node++) {
      if (firstRow[cell] < 0) {
        row[node] = table[at + node];
        continue;
      }
      for (let k = rowStart[firstRow[cell] + node]; k < rowStart[firstRow[cell] + node + 1]; k++)
        row[column[k]] += weight[k] * table[at + node];
    }
  }

  private forEachBeyond(
    vector: Float64Array,
    { low, high }: Interval,
    visit: (value: number, cell: number, table: Float64Array, at: number) => void,
  ): void {
    const { space, atNodes, local } = this;
    const { ofCell, mesh } = space.nodes;
    const size = local.length;
    const bernstein = toBernstein(space.nodes.basis);
    valuesAtNodes(space, vector, atNodes, 1);
    for (let cell = 0; cell < mesh.cells.ownCount; cell++) {
      for (let node = 0; node < size; node++) local[node] = atNodes[ofCell[cell * size + node]];
      if (!hasRowBeyond(bernstein, local, low, high)) continue;
      const table = this.points.tableOf(cell);
      for (let at = 0; at < table.length; at += size) {
        const value = rowTimes(table, at, local);
        if (value < low || value > high) visit(value, cell, table, at);
      }
    }
  }
}
