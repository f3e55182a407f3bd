import { frontal } from '../../kernels/frontal.js';
import { Arena } from '../../kernels/memory.js';
import type { Lists } from '../../support/arrays.js';
import type { Pattern } from '../sparse.js';
import type { Dissection } from './dissection.js';
import type { Graph } from './graph.js';

/** A dense matrix on some entries. Eliminating the first `pivots` leaves a Schur complement for its parent. */
export interface Front {
  /** Where its entries start in the tree's `indices`. */
  readonly start: number;
  readonly size: number;
  readonly pivots: number;
  readonly children: readonly number[];
}

/** The fronts of one rank, each after its children. */
export class FrontTree {
  readonly fronts: Front[] = [];
  private buffer = new Int32Array(1024);
  private length = 0;

  /** The entries of all fronts. */
  get indices(): Int32Array {
    return this.buffer.subarray(0, this.length);
  }

  /** Adds a front on the first `size` of `entries`, and gives its number. */
  add(entries: Int32Array, size: number, pivots: number, children: readonly number[]): number {
    const start = this.length;
    this.length += size;
    if (this.length > this.buffer.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.buffer);
      this.buffer = larger;
    }
    this.buffer.set(entries.subarray(0, size), start);
    return this.fronts.push({ start, size, pivots, children }) - 1;
  }

  /** The entries that a front passes on. */
  boundary(front: number): Int32Array {
    const { start, size, pivots } = this.fronts[front];
    return this.buffer.subarray(start + pivots, start + size);
  }
}

/** One front per part. The last has no pivots: it collects this rank's Schur complement on the shared entries. */
export function localTree({ size, entries, neighbors }: Graph, { order, parts }: Dissection): FrontTree {
  const tree = new FrontTree();
  // Per node, the last part that has taken it, or a mark above all parts once it is eliminated.
  const takenBy = new Int32Array(size).fill(-1);
  const nodeOf = new Int32Array(entries.items.length);
  const front = new Int32Array(entries.items.length);
  const take = (node: number, mark: number, count: number): number => {
    takenBy[node] = mark;
    for (let e = entries.start[node], end = entries.start[node + 1]; e < end; e++) {
      front[count++] = entries.items[e];
      nodeOf[entries.items[e]] = node;
    }
    return count;
  };
  for (let part = 0; part < parts.length; part++) {
    const { start, end, children } = parts[part];
    let count = 0;
    for (let i = start; i < end; i++) count = take(order[i], parts.length, count);
    const pivots = part === parts.length - 1 ? 0 : count;
    for (const child of children) {
      const boundary = tree.boundary(child);
      for (let k = 0; k < boundary.length; k++)
        if (takenBy[nodeOf[boundary[k]]] < part) count = take(nodeOf[boundary[k]], part, count);
    }
    for (let i = start; i < end; i++)
      for (let k = neighbors.start[order[i]], last = neighbors.start[order[i] + 1]; k < last; k++)
        if (takenBy[neighbors.items[k]] < part) count = take(neighbors.items[k], part, count);
    tree.add(front, count, pivots, children);
  }
  return tree;
}

/** Per front of a local tree, the nonzeros that it assembles. Each item is a pair: a row and a position in the pattern. */
export function sortNonzeros({ rows, rowStart, column }: Pattern, { fronts, indices }: FrontTree, arena: Arena): Lists {
  const start = arena.int32(fronts.length + 2);
  const items = arena.int32(2 * rowStart[rows]);
  using scratch = new Arena();
  const frontOf = scratch.int32(rows).fill(fronts.length - 1);
  fronts.forEach(({ start: first, pivots }, front) => {
    for (let i = first; i < first + pivots; i++) frontOf[indices[i]] = front;
  });
  frontal.sortNonzeros(
    rows,
    rowStart.byteOffset,
    column.byteOffset,
    fronts.length,
    frontOf.byteOffset,
    start.byteOffset,
    items.byteOffset,
  );
  return { start: start.subarray(0, -1), items };
}
