import { factorLength, frontal, padded } from '../../kernels/frontal.js';
import type { Arena } from '../../kernels/memory.js';
import type { Front, FrontTree } from './tree.js';

/** The length of a front's record in assembly/frontal/substitute.ts. */
const RECORD = 6;

/** The L and U of one rank's fronts, and the substitutions with them. */
export class Factors {
  readonly fronts: readonly Front[];
  readonly indices: Int32Array;
  /** The `indices` in the order that pivoting gave the rows. */
  readonly rows: Int32Array;
  readonly largestFront: number;
  private readonly records: Int32Array;
  private readonly work: Float64Array;

  constructor({ fronts, indices }: FrontTree, arena: Arena) {
    this.fronts = fronts;
    this.indices = arena.int32(indices);
    this.rows = arena.int32(indices.length);
    this.records = arena.int32(RECORD * fronts.length);
    // L runs from the start and U from the end, so that both substitutions read forwards.
    const values = arena.float32(2 * fronts.reduce((sum, { size, pivots }) => sum + factorLength(size, pivots), 0));
    let lower = values.byteOffset;
    let upper = lower + values.byteLength;
    const lists = [this.rows.byteOffset, this.indices.byteOffset];
    fronts.forEach(({ start, size, pivots }, front) => {
      const bytes = 4 * factorLength(size, pivots);
      upper -= bytes;
      this.records.set([size, pivots, lower, upper, lists[0] + 4 * start, lists[1] + 4 * start], RECORD * front);
      lower += bytes;
    });
    this.largestFront = fronts.reduce((most, { size }) => Math.max(most, size), 0);
    this.work = arena.float64(padded(this.largestFront));
  }

  /** The entries that a front passes on. */
  boundary(front: number): Int32Array {
    const { start, size, pivots } = this.fronts[front];
    return this.indices.subarray(start + pivots, start + size);
  }

  /** Keeps the factors of a front, which lies eliminated at the address `matrix`. */
  store(front: number, matrix: number): void {
    const { records } = this;
    const at = RECORD * front;
    frontal.storeFactors(matrix, records[at], records[at + 1], records[at + 2], records[at + 3]);
  }

  /** Applies L⁻¹ to `width` interleaved vectors, for the fronts from `first` up to, but without, `end`. */
  forward(first: number, end: number, vectors: Float64Array, width: number): void {
    frontal.forward(this.recordOf(first), end - first, vectors.byteOffset, width, this.work.byteOffset);
  }

  /** Applies U⁻¹ for the same fronts, last to first. */
  backward(first: number, end: number, vectors: Float64Array, width: number): void {
    frontal.backward(this.recordOf(first), end - first, vectors.byteOffset, width, this.work.byteOffset);
  }

  private recordOf(front: number): number {
    return this.records.byteOffset + 4 * RECORD * front;
  }
}
