import { Arena } from '../kernels/memory.js';
import { clear } from '../kernels/sparse.js';
import type { Channel, Communicator } from '../parallel/communicator.js';
import { joined, range } from '../support/arrays.js';
import { KeyIndex } from '../support/key-index.js';
import { addAt, type Layout, pick } from './layout.js';
import { entryOf, type Pattern, type SparseSolver } from './sparse.js';

/** A leader takes a message from each rank of its group, one after the other. */
const LARGEST_GROUP = 48;

/** The size of groups that brings some ranks down to one in the fewest steps, all of about one size. */
export function groupSize(ranks: number): number {
  let steps = 1;
  while (LARGEST_GROUP ** steps < ranks) steps++;
  let size = 2;
  while (size ** steps < ranks) size++;
  return size;
}

/** Some indices once for each copy of what they point into, which has a size. */
export const stackedIndices = (indices: Int32Array, size: number, copies: number): Int32Array =>
  joined(
    Int32Array,
    range(copies).map((copy) => indices.map((index) => index + copy * size)),
  );

/** Hands the unknowns of each group of consecutive ranks to its first, the leader. */
export class Gathering {
  static async of({ comm, keys }: Layout): Promise<Gathering> {
    const gathering = new Gathering(comm, groupSize(comm.size));
    for (const theirs of await gathering.gather(keys))
      gathering.places.push(Int32Array.from(theirs, (key) => gathering.index.add(key)));
    return gathering;
  }

  private readonly index = new KeyIndex();
  /** Per rank of a leader's group, the leader's numbers of its unknowns. */
  private readonly places: Int32Array[] = [];
  private readonly leader: number;
  /** The other ranks of a leader's group. */
  private readonly members: number[];

  private constructor(
    private readonly comm: Communicator,
    readonly stride: number,
  ) {
    this.leader = comm.rank - (comm.rank % stride);
    this.members = range(Math.min(stride, comm.size - this.leader) - 1).map((k) => this.leader + 1 + k);
  }

  get leads(): boolean {
    return this.comm.rank === this.leader;
  }

  /** Of a leader's unknowns. */
  get keys(): Float64Array {
    return this.index.keys;
  }

  /** The same for vectors that hold several of these, one after another. */
  stacked(copies: number): Gathering {
    const stacked = new Gathering(this.comm, this.stride);
    const size = this.keys.length;
    for (const key of range(copies * size)) stacked.index.add(key);
    stacked.places.push(...this.places.map((places) => stackedIndices(places, size, copies)));
    return stacked;
  }

  /** Makes solvers for the whole group from those that `plan` makes on its leader, for the sum of the group's matrices. */
  async plan(
    own: Pattern,
    plan: (pattern: Pattern) => Promise<() => SparseSolver>,
    arena: Arena,
  ): Promise<() => SparseSolver> {
    const { rowStart, column } = own;
    const patterns = await this.gather({ rowStart, column });
    if (!this.leads) return () => this.asMember();
    const { pattern, entries } = joinPatterns(patterns, this.places, this.keys.length, arena);
    const create = await plan(pattern);
    return () => this.asLeader(create(), pattern, entries, arena);
  }

  private asMember(): SparseSolver {
    const { comm, leader } = this;
    return {
      factor: async (values) => comm.send(leader, values),
      async solve(rhs, solution, channel = comm) {
        channel.send(leader, rhs);
        solution.set(await channel.receive<Float64Array>(leader));
      },
    };
  }

  private asLeader(solver: SparseSolver, pattern: Pattern, entries: Int32Array[], arena: Arena): SparseSolver {
    const { comm, members, places, stride } = this;
    const [wholeRhs, wholeSolution] = range(2).map(() => arena.float64(pattern.rows));
    return {
      factor: async (values) => {
        using scratch = new Arena();
        const sum = scratch.float64(pattern.column.length);
        (await this.gather(values)).forEach((theirs, k) => addAt(sum, entries[k], theirs));
        await solver.factor(sum);
      },
      solve: async (rhs, solution, channel = comm) => {
        clear(wholeRhs);
        (await this.gather(rhs, channel)).forEach((theirs, k) => addAt(wholeRhs, places[k], theirs));
        await solver.solve(wholeRhs, wholeSolution, {
          send: (to, message) => channel.send(to * stride, message),
          receive: (from) => channel.receive(from * stride),
        });
        members.forEach((rank, k) => channel.send(rank, pick(wholeSolution, places[k + 1])));
        solution.set(pick(wholeSolution, places[0]));
      },
    };
  }

  /** The values of a group's ranks, on its leader. */
  private async gather<T>(value: T, channel: Channel = this.comm): Promise<T[]> {
    if (!this.leads) {
      channel.send(this.leader, value);
      return [];
    }
    const values = [value];
    for (const rank of this.members) values.push(await channel.receive(rank));
    return values;
  }
}

/** The union of some patterns, each with the `places` of its unknowns, and where each one's entries lie in it. */
function joinPatterns(
  parts: readonly Pick<Pattern, 'rowStart' | 'column'>[],
  places: readonly Int32Array[],
  size: number,
  arena: Arena,
): { pattern: Pattern; entries: Int32Array[] } {
  const codes = parts.map(({ rowStart, column }, part) => {
    const place = places[part];
    const coded = new Float64Array(rowStart[place.length]);
    place.forEach((row, i) => {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) coded[k] = row * size + place[column[k]];
    });
    return coded;
  });
  const sorted = joined(Float64Array, codes).sort();
  const distinct = sorted.filter((code, k) => code !== sorted[k - 1]);
  const [rowStart, column] = [arena.int32(size + 1), arena.int32(distinct.length)];
  distinct.forEach((code, k) => {
    column[k] = code % size;
    // Every row has its diagonal, so each gets its end.
    rowStart[Math.floor(code / size) + 1] = k + 1;
  });
  const pattern = { rows: size, columns: size, rowStart, column };
  const entries = codes.map(
    (coded) => new Int32Array(coded.map((code) => entryOf(pattern, Math.floor(code / size), code % size))),
  );
  return { pattern, entries };
}
