import { frontal } from '../../kernels/frontal.js';
import type { Arena } from '../../kernels/memory.js';
import { indicesWhere, type Lists, positionsByValue } from '../../support/arrays.js';
import type { Pattern } from '../sparse.js';

/** The symmetric graph of a matrix, in which all entries at one point are one node. */
export interface Graph {
  readonly size: number;
  /** The nodes below this number hold the entries that no other rank has. */
  readonly interior: number;
  readonly entries: Lists;
  /** A node may be among its own neighbors. */
  readonly neighbors: Lists;
  /** Per axis, the lattice plane of each node. Only planes that have a node are counted. */
  readonly planes: readonly Int32Array[];
}

/** `shared` is 1 for the entries that other ranks hold too, and 0 for the rest. */
export function nodeGraph(
  pattern: Pattern,
  coordinates: Float64Array,
  dimension: number,
  shared: Int32Array,
  arena: Arena,
): Graph {
  const planes = Array.from({ length: dimension }, (_, axis) => planesAlong(axis, coordinates, dimension));
  const entries = groupEqual([...planes, shared]);
  const size = entries.start.length - 1;
  const ofNodes = (values: Int32Array): Int32Array => {
    const picked = new Int32Array(size);
    for (let node = 0; node < size; node++) picked[node] = values[entries.items[entries.start[node]]];
    return picked;
  };
  const firstShared = ofNodes(shared).indexOf(1);
  return {
    size,
    interior: firstShared < 0 ? size : firstShared,
    entries,
    neighbors: connect(pattern, entries, arena),
    planes: planes.map(ofNodes),
  };
}

function planesAlong(axis: number, coordinates: Float64Array, dimension: number): Int32Array {
  const planes = new Int32Array(coordinates.length / dimension);
  const seen = new Map<number, number>();
  for (let i = 0; i < planes.length; i++) {
    const position = coordinates[i * dimension + axis];
    let plane = seen.get(position);
    if (plane === undefined) seen.set(position, (plane = seen.size));
    planes[i] = plane;
  }
  const sorted = new Int32Array(seen.size);
  Float64Array.from(seen.keys())
    .sort()
    .forEach((position, plane) => (sorted[seen.get(position)!] = plane));
  for (let i = 0; i < planes.length; i++) planes[i] = sorted[planes[i]];
  return planes;
}

/** The groups of indices that agree in all `keys`, by a radix sort in which the last key counts most. */
function groupEqual(keys: readonly Int32Array[]): Lists {
  const count = keys[0].length;
  const items = keys.reduce(
    (order, key) => positionsByValue(key, count + 1, order).items,
    indicesWhere(count, () => true),
  );
  const differs = new Uint8Array(count);
  for (const key of keys) for (let i = 1; i < count; i++) if (key[items[i]] !== key[items[i - 1]]) differs[i] = 1;
  const start = new Int32Array(count + 1);
  let groups = 0;
  for (let i = 0; i < count; i++) if (i === 0 || differs[i]) start[groups++] = i;
  start[groups] = count;
  return { start: start.subarray(0, groups + 1), items };
}

/** Two nodes are neighbors if a row of either reaches the other. */
function connect({ rows, rowStart, column }: Pattern, entries: Lists, arena: Arena): Lists {
  const size = entries.start.length - 1;
  const zeros = (length: number): number => arena.int32(length).byteOffset;
  const members = [arena.int32(entries.start).byteOffset, arena.int32(entries.items).byteOffset] as const;
  const outgoing = [zeros(size + 1), zeros(rowStart[rows] + 1)] as const;
  const edges = frontal.contract(
    size,
    ...members,
    rowStart.byteOffset,
    column.byteOffset,
    zeros(rows),
    zeros(size),
    ...outgoing,
  );
  const incoming = [zeros(size + 2), zeros(edges)] as const;
  frontal.transpose(size, ...outgoing, ...incoming);
  const start = arena.int32(size + 1);
  const items = arena.int32(2 * edges + 1);
  frontal.unite(size, ...outgoing, ...incoming, zeros(size), start.byteOffset, items.byteOffset);
  return { start, items };
}
