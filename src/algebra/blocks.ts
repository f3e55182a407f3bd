import { type Arena, type KernelFloat64, type KernelInt32, zero } from '../kernels/memory.js';
import { addEntries, addProducts, addToRows, type Entries, type Product } from '../kernels/sparse.js';
import type { Pattern } from './sparse.js';
import { type ConsistentVector, type PartialVector, viewOf } from './vector.js';

export interface Block {
  readonly row: number;
  readonly column: number;
  readonly pattern: Pattern;
  /** Equal blocks may share them. */
  readonly values: Entries;
}

/** A matrix on vectors that hold several components one after another. Those that are not coupled have no block. */
export class BlockMatrix {
  constructor(
    /** Where each component starts in a vector, and where the last ends. */
    readonly offsets: readonly number[],
    /** By row, then column. */
    readonly blocks: readonly Block[],
  ) {}

  block(row: number, column: number): Block | undefined {
    return this.blocks.find((block) => block.row === row && block.column === column);
  }

  part<V extends Float64Array>(vector: V, component: number): V {
    return viewOf(vector, this.offsets[component], this.offsets[component + 1]);
  }

  clear(): void {
    for (const values of new Set(this.blocks.map((block) => block.values))) zero(values);
  }

  /** The terms of factor × A x in one component's rows: of all columns, or of those given. */
  products(row: number, x: ConsistentVector, factor = 1, columns?: readonly number[]): Product[] {
    const used = this.blocks.filter((block) => block.row === row && (columns?.includes(block.column) ?? true));
    return used.map((matrix) => ({ matrix, x: this.part(x, matrix.column), factor }));
  }

  /** y += factor × A x. */
  addProduct(y: PartialVector, x: ConsistentVector, factor = 1): void {
    for (let row = 0; row + 1 < this.offsets.length; row++)
      addProducts(this.part(y, row), this.products(row, x, factor));
  }

  /** values += factor × one block, if there is that block. */
  addBlockTo(values: KernelFloat64, row: number, column: number, factor: number): void {
    const block = this.block(row, column);
    if (block) addEntries(values, block.values, factor);
  }
}

/** The blocks of some block matrices joined in one pattern, for a solver that takes all components at once. */
export class MergedPattern {
  readonly pattern: Pattern;
  /** Per block and row: where its entries start. */
  private readonly places = new Map<string, KernelInt32>();

  constructor(matrices: readonly BlockMatrix[], arena: Arena) {
    const { offsets } = matrices[0];
    const size = offsets.at(-1)!;
    const distinct = new Map(
      matrices.flatMap(({ blocks }) => blocks.map((block) => [`${block.row} ${block.column}`, block])),
    );
    const blocks = [...distinct].sort(([, a], [, b]) => a.column - b.column);
    const rowStart = arena.int32(size + 1);
    for (const [, { row, pattern }] of blocks) {
      for (let i = 0; i < pattern.rows; i++)
        rowStart[offsets[row] + i + 1] += pattern.rowStart[i + 1] - pattern.rowStart[i];
    }
    for (let i = 0; i < size; i++) rowStart[i + 1] += rowStart[i];
    const column = arena.int32(rowStart[size]);
    const next = Int32Array.from(rowStart);
    for (const [name, block] of blocks) {
      const { pattern } = block;
      const first = offsets[block.row];
      const shift = offsets[block.column];
      this.places.set(name, arena.int32(next.subarray(first, first + pattern.rows)));
      for (let i = 0; i < pattern.rows; i++) {
        for (let k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++)
          column[next[first + i]++] = shift + pattern.column[k];
      }
    }
    this.pattern = { rows: size, columns: size, rowStart, column };
  }

  /** merged += factor × matrix. */
  add(merged: KernelFloat64, matrix: BlockMatrix, factor: number): void {
    for (const block of matrix.blocks)
      addToRows(merged, this.places.get(`${block.row} ${block.column}`)!, block, factor);
  }
}
