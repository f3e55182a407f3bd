import { frontal, padded, PANEL_WIDTH, scratchLength } from '../../kernels/frontal.js';
import type { Arena } from '../../kernels/memory.js';
import type { Lists } from '../../support/arrays.js';
import type { SparseMatrix } from '../sparse.js';
import type { Scaling } from './equilibration.js';
import type { Factors } from './factors.js';

/** One numerical factorization: the dense fronts, which are needed only while it runs. */
export class Elimination {
  private readonly stacks: Float64Array[];
  /** Per front, the stack that holds it and its offset there. */
  private readonly side: Uint8Array;
  private readonly offset: Float64Array;
  /** Per entry, where it lies in the open front. */
  private readonly place: number;
  private readonly scratch: number;

  constructor(
    private readonly factors: Factors,
    entries: number,
    private readonly negligible: number,
    arena: Arena,
  ) {
    const { fronts } = factors;
    // A front lies on the other stack than its children, so it is built in the place where its parent will read it.
    this.side = new Uint8Array(fronts.length);
    for (let front = fronts.length - 1; front >= 0; front--)
      for (const child of fronts[front].children) this.side[child] = 1 - this.side[front];
    this.offset = new Float64Array(fronts.length);
    const tops = [0, 0];
    const peaks = [0, 0];
    fronts.forEach(({ size, children }, front) => {
      const side = this.side[front];
      this.offset[front] = tops[side];
      tops[side] += padded(size) ** 2;
      peaks[side] = Math.max(peaks[side], tops[side]);
      if (children.length > 0) tops[1 - side] = this.offset[children[0]];
    });
    this.stacks = peaks.map((peak) => arena.float64(peak));
    this.place = arena.int32(entries).byteOffset;
    this.scratch = arena.float64(scratchLength(factors.largestFront)).byteOffset;
    factors.rows.set(factors.indices);
  }

  /** Eliminates the local tree. `nonzeros` has the pairs that `sortNonzeros` made for its fronts. */
  eliminateLocal({ pattern, values }: SparseMatrix, nonzeros: Lists, { row, column }: Scaling): void {
    const { start, items } = nonzeros;
    for (let front = 0; front + 1 < start.length; front++) {
      this.sumChildren(front);
      frontal.addNonzeros(
        this.address(front),
        this.factors.fronts[front].size,
        this.place,
        items.byteOffset + 8 * start[front],
        start[front + 1] - start[front],
        pattern.column.byteOffset,
        values.byteOffset,
        row.byteOffset,
        column.byteOffset,
      );
      this.eliminate(front);
    }
  }

  /** Puts another rank's Schur complement into the front that stands for it, and eliminates the front after that. */
  merge(front: number, complement: Float64Array): void {
    this.complementColumns(front).forEach((column, j) =>
      column.set(complement.subarray(j * column.length, (j + 1) * column.length)),
    );
    this.sumChildren(front + 1);
    this.eliminate(front + 1);
  }

  /** The Schur complement of an eliminated front, by columns. */
  complement(front: number): Float64Array {
    const columns = this.complementColumns(front);
    const complement = new Float64Array(columns.length ** 2);
    columns.forEach((column, j) => complement.set(column, j * column.length));
    return complement;
  }

  private complementColumns(front: number): Float64Array[] {
    const { size, pivots } = this.factors.fronts[front];
    return Array.from({ length: size - pivots }, (_, j) => {
      const column = this.offset[front] + (pivots + j) * padded(size);
      return this.stacks[this.side[front]].subarray(column + pivots, column + size);
    });
  }

  private sumChildren(front: number): void {
    const { place, scratch } = this;
    const { fronts, indices } = this.factors;
    const { start, size, children } = fronts[front];
    const matrix = this.address(front);
    frontal.openFront(matrix, size, indices.byteOffset + 4 * start, place);
    for (const number of children) {
      const child = fronts[number];
      const childIndices = indices.byteOffset + 4 * child.start;
      frontal.addChild(matrix, size, place, this.address(number), child.size, child.pivots, childIndices, scratch);
    }
  }

  private eliminate(front: number): void {
    const { start, size, pivots } = this.factors.fronts[front];
    const matrix = this.address(front);
    const rows = this.factors.rows.byteOffset + 4 * start;
    frontal.eliminate(matrix, size, pivots, rows, this.scratch, PANEL_WIDTH, this.negligible);
    this.factors.store(front, matrix);
  }

  private address(front: number): number {
    return this.stacks[this.side[front]].byteOffset + 8 * this.offset[front];
  }
}
