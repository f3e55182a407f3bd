import { Arena, type KernelFloat64 } from '../../kernels/memory.js';
import { assignTimes } from '../../kernels/sparse.js';
import type { Channel } from '../../parallel/communicator.js';
import type { Lists } from '../../support/arrays.js';
import type { Layout } from '../layout.js';
import type { Pattern } from '../sparse.js';
import type { ConsistentVector, PartialVector } from '../vector.js';
import { dissect } from './dissection.js';
import { Elimination } from './elimination.js';
import { equilibrate, type Scaling, type Stretch } from './equilibration.js';
import { Factors } from './factors.js';
import { nodeGraph } from './graph.js';
import { addMerges, type Link, type Merges } from './merges.js';
import { type Front, type FrontTree, localTree, sortNonzeros } from './tree.js';

/** The error in a row of an assembled, equilibrated matrix. The last pivot of a singular one collects that of all rows. */
const ROW_ROUNDING = 1e-14;

function treeOf(pattern: Pattern, coordinates: Float64Array, dimension: number, shared: Int32Array): FrontTree {
  using scratch = new Arena();
  const graph = nodeGraph(pattern, coordinates, dimension, shared, scratch);
  return localTree(graph, dissect(graph));
}

const entriesIn = (fronts: readonly Front[]): number =>
  fronts.reduce((sum, { size, pivots }) => sum + size ** 2 - (size - pivots) ** 2, 0);

/** The values per unknown that the factors of a matrix on one rank would have. It has three coordinates for each. */
export const fillOf = (pattern: Pattern, coordinates: Float64Array): number =>
  entriesIn(treeOf(pattern, coordinates, 3, new Int32Array(pattern.rows)).fronts) / pattern.rows;

/**
 * A multifrontal LU over all ranks. Each rank eliminates the entries that it alone holds, and the Schur complements are
 * merged up a binary tree of ranks. It is a preconditioner, not an exact solver: the factors are rounded to single
 * precision, and a pivot that is too small is replaced.
 */
export class DirectSolver {
  /** The values in this rank's factors. */
  readonly entries: number;
  /** The floating-point operations of one factorization on this rank. */
  readonly operations: number = 0;
  private readonly scaling: Scaling;
  private readonly vector: KernelFloat64;

  private constructor(
    private readonly layout: Layout,
    private readonly pattern: Pattern,
    private readonly nonzeros: Lists,
    private readonly merges: Merges,
    private readonly factors: Factors,
    private readonly negligible: number,
    arena: Arena,
  ) {
    this.scaling = { row: arena.float64(layout.size), column: arena.float64(layout.size) };
    this.vector = arena.float64(merges.size);
    this.entries = entriesIn(factors.fronts);
    for (const { size, pivots } of factors.fronts) this.operations += (2 / 3) * (size ** 3 - (size - pivots) ** 3);
  }

  /**
   * Orders a pattern, and gives what makes solvers for it. `coordinates` has `dimension` lattice positions per entry. The
   * pattern must live as long as the solvers.
   */
  static async plan(
    layout: Layout,
    pattern: Pattern,
    coordinates: Float64Array,
    dimension: number,
    arena: Arena,
  ): Promise<() => DirectSolver> {
    const shared = new Int32Array(layout.size);
    for (const { indices } of layout.neighbors) for (const index of indices) shared[index] = 1;
    const tree = treeOf(pattern, coordinates, dimension, shared);
    const nonzeros = sortNonzeros(pattern, tree, arena);
    const merges = await addMerges(tree, layout);
    const negligible = ROW_ROUNDING * (await layout.count());
    return () => new DirectSolver(layout, pattern, nonzeros, merges, new Factors(tree, arena), negligible, arena);
  }

  /**
   * Factors the matrix that has these values on the pattern. They are not needed afterwards. The diagonal of the `multipliers`
   * says nothing of their size.
   */
  async factor(values: KernelFloat64, multipliers: readonly Stretch[] = []): Promise<void> {
    const { comm } = this.layout;
    const { children, parent, size } = this.merges;
    const matrix = { pattern: this.pattern, values };
    await equilibrate(this.layout, matrix, this.scaling, multipliers);
    using arena = new Arena();
    const elimination = new Elimination(this.factors, size, this.negligible, arena);
    elimination.eliminateLocal(matrix, this.nonzeros, this.scaling);
    for (const { rank, front } of children) elimination.merge(front, await comm.receive(rank));
    if (parent) comm.send(parent.rank, elimination.complement(parent.front));
  }

  async solve(rhs: PartialVector, solution: ConsistentVector, channel: Channel = this.layout.comm): Promise<void> {
    const { layout, factors, scaling, vector } = this;
    const { children, parent } = this.merges;
    const localFronts = this.nonzeros.start.length - 1;
    assignTimes(vector.subarray(0, layout.size), scaling.row, rhs);
    vector.fill(0, layout.size);
    factors.forward(0, localFronts, vector, 1);
    for (const child of children) {
      await this.addFrom(child, channel);
      factors.forward(child.front + 1, child.front + 2, vector, 1);
    }
    if (parent) {
      this.sendTo(parent, channel);
      // Adding to -0 keeps every bit of the answer, even the sign of a zero.
      for (const index of factors.boundary(parent.front)) vector[index] = -0;
      await this.addFrom(parent, channel);
    }
    for (const child of children.toReversed()) {
      factors.backward(child.front + 1, child.front + 2, vector, 1);
      this.sendTo(child, channel);
    }
    factors.backward(0, localFronts, vector, 1);
    assignTimes(solution, scaling.column, vector);
  }

  private sendTo({ rank, front }: Link, channel: Channel): void {
    const indices = this.factors.boundary(front);
    const values = new Float64Array(indices.length);
    for (let i = 0; i < indices.length; i++) values[i] = this.vector[indices[i]];
    channel.send(rank, values);
  }

  private async addFrom({ rank, front }: Link, channel: Channel): Promise<void> {
    const indices = this.factors.boundary(front);
    const values = await channel.receive<Float64Array>(rank);
    for (let i = 0; i < indices.length; i++) this.vector[indices[i]] += values[i];
  }
}
