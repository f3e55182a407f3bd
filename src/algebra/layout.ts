import { dot } from '../kernels/sparse.js';
import type { Channel, Communicator } from '../parallel/communicator.js';
import { indicesWhere } from '../support/arrays.js';
import { Groups } from '../support/groups.js';
import { KeyIndex } from '../support/key-index.js';
import type { ConsistentVector, PartialVector } from './vector.js';

/** The entries that this rank shares with one other, in an order that both agree on. */
export interface Neighbor {
  readonly rank: number;
  readonly indices: Int32Array;
}

/** How a vector is spread over the ranks. */
export class Layout {
  /** The entries that a lower rank holds too. A sum over all entries leaves these out. */
  readonly borrowed: Int32Array;
  /** The entries that any other rank holds too, in order. */
  readonly shared: Int32Array;

  constructor(
    readonly comm: Communicator,
    /** An integer per entry that is the same on every rank that holds it, and unique otherwise. */
    readonly keys: Float64Array,
    /** In rank order. */
    readonly neighbors: readonly Neighbor[],
  ) {
    const heldBy = (ranks: readonly Neighbor[]): Int32Array => {
      const held = new Uint8Array(ranks.length && keys.length);
      for (const { indices } of ranks) for (let i = 0; i < indices.length; i++) held[indices[i]] = 1;
      return indicesWhere(held.length, (index) => held[index] > 0);
    };
    this.borrowed = heldBy(neighbors.filter(({ rank }) => rank < comm.rank));
    this.shared = heldBy(neighbors);
  }

  get size(): number {
    return this.keys.length;
  }

  /** The entries that this rank alone holds. */
  get inner(): Int32Array {
    const isShared = new Uint8Array(this.size);
    for (const index of this.shared) isShared[index] = 1;
    return indicesWhere(this.size, (index) => !isShared[index]);
  }

  /** Finds the ranks that hold each key. They meet at `home`, a rank that all compute alike and that should be near. */
  static async connect(comm: Communicator, keys: Float64Array, home: (key: number) => number): Promise<Layout> {
    if (comm.size === 1) return new Layout(comm, keys, []);
    const posted = new Groups<number>();
    for (let i = 0; i < keys.length; i++) {
      const rank = home(keys[i]);
      if (rank !== comm.rank) posted.add(rank, keys[i]);
    }
    const holders = new Groups<number>();
    for (const [from, theirs] of await comm.deliver(posted)) for (const key of theirs) holders.add(key, from);
    // Only keys that have left their home or been sent to it can be shared, and those are few.
    const travelers = KeyIndex.of([...posted.values(), [...holders.keys()]].flat());
    const place = new Int32Array(travelers.size).fill(-1);
    for (let i = 0; i < keys.length; i++) {
      const at = travelers.find(keys[i]);
      if (at >= 0) place[at] = i;
    }
    const introductions = new Groups<number>();
    for (const [key, ranks] of holders) {
      if (place[travelers.find(key)] >= 0) ranks.push(comm.rank);
      for (const to of ranks) for (const other of ranks) if (other !== to) introductions.add(to, other, key);
    }
    const sharedWith = new Groups<number>();
    for (const pairs of (await comm.deliver(introductions)).values()) {
      for (let i = 0; i < pairs.length; i += 2) sharedWith.add(pairs[i], pairs[i + 1]);
    }
    const neighbors = [...sharedWith].map(([rank, common]) => ({
      rank,
      indices: Int32Array.from(Float64Array.from(common).sort(), (key) => place[travelers.find(key)]),
    }));
    return new Layout(
      comm,
      keys,
      neighbors.sort((a, b) => a.rank - b.rank),
    );
  }

  /** The layout of vectors that hold those of `parts` one after another. */
  static concatenate(parts: readonly Layout[]): Layout {
    if (parts.length === 1) return parts[0];
    const keys = new Float64Array(parts.reduce((size, part) => size + part.size, 0));
    const sharedWith = new Groups<number>();
    let offset = 0;
    parts.forEach((part, which) => {
      spreadKeys(keys.subarray(offset), part.keys, parts.length, which);
      for (const { rank, indices } of part.neighbors) for (const index of indices) sharedWith.add(rank, offset + index);
      offset += part.size;
    });
    const neighbors = [...sharedWith].map(([rank, indices]) => ({ rank, indices: Int32Array.from(indices) }));
    return new Layout(
      parts[0].comm,
      keys,
      neighbors.sort((a, b) => a.rank - b.rank),
    );
  }

  /** The layout of the entries `kept`. An entry must be kept by all the ranks that hold it, or by none. */
  select(kept: Int32Array): Layout {
    const position = new Int32Array(this.size).fill(-1);
    kept.forEach((index, at) => (position[index] = at));
    const neighbors = this.neighbors
      .map(({ rank, indices }) => ({ rank, indices: indices.map((index) => position[index]).filter((at) => at >= 0) }))
      .filter(({ indices }) => indices.length > 0);
    return new Layout(
      this.comm,
      Float64Array.from(kept, (index) => this.keys[index]),
      neighbors,
    );
  }

  /** The number of entries over all ranks. */
  async count(): Promise<number> {
    return (await this.comm.sum([this.size - this.borrowed.length]))[0];
  }

  /**
   * The halo exchange: makes a partial vector consistent, in place. Sums run in rank order, so the copies agree to the bit.
   * `meanwhile` runs while the messages travel. It may add to the vector, but to a shared entry only what all ranks add.
   */
  accumulate(vector: PartialVector, channel?: Channel, meanwhile?: () => void): Promise<ConsistentVector>;
  accumulate(vector: Float64Array<ArrayBuffer>, channel?: Channel): Promise<Float64Array>;
  async accumulate(vector: Float64Array, channel: Channel = this.comm, meanwhile?: () => void): Promise<Float64Array> {
    const { comm, neighbors, shared } = this;
    for (const { rank, indices } of neighbors) channel.send(rank, pick(vector, indices));
    const own = pick(vector, shared);
    for (let i = 0; i < shared.length; i++) vector[shared[i]] = 0;
    // A message of several lanes leaves only once the others have had their turn.
    if (meanwhile) await Promise.resolve().then(meanwhile);
    for (const { rank, indices } of neighbors)
      if (rank < comm.rank) addAt(vector, indices, await channel.receive(rank));
    addAt(vector, shared, own);
    for (const { rank, indices } of neighbors)
      if (rank > comm.rank) addAt(vector, indices, await channel.receive(rank));
    return vector;
  }

  /** Sets every copy of an entry to the largest of them. */
  async maximize(vector: Float64Array): Promise<void> {
    for (const { rank, indices } of this.neighbors) this.comm.send(rank, pick(vector, indices));
    for (const { rank, indices } of this.neighbors) {
      const theirs = await this.comm.receive<Float64Array>(rank);
      indices.forEach((index, i) => (vector[index] = Math.max(vector[index], theirs[i])));
    }
  }

  /** This rank's share of the inner product of two vectors. */
  dot(x: ConsistentVector, y: ConsistentVector): number {
    const { borrowed } = this;
    let twice = 0;
    for (let i = 0; i < borrowed.length; i++) twice += x[borrowed[i]] * y[borrowed[i]];
    return dot(x, y) - twice;
  }

  async norm(x: ConsistentVector): Promise<number> {
    return Math.sqrt(Math.abs((await this.comm.sum([this.dot(x, x)]))[0]));
  }

  /** Makes a consistent vector partial, in place. */
  scatter(vector: ConsistentVector): PartialVector;
  scatter(vector: Float64Array<ArrayBuffer>): Float64Array;
  scatter(vector: Float64Array): Float64Array {
    for (const index of this.borrowed) vector[index] = 0;
    return vector;
  }
}

function spreadKeys(to: Float64Array, keys: Float64Array, factor: number, shift: number): void {
  for (let i = 0; i < keys.length; i++) to[i] = keys[i] * factor + shift;
}

export function pick(vector: Float64Array, indices: Int32Array): Float64Array {
  const values = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) values[i] = vector[indices[i]];
  return values;
}

export function addAt(vector: Float64Array, indices: Int32Array, values: Float64Array): void {
  for (let i = 0; i < indices.length; i++) vector[indices[i]] += values[i];
}
