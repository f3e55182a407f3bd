// A solution as arrays that do not depend on the partition, and back.
import { componentsOfFields, evolving, multipliers } from '../forms/field.js';
import type { Epoch } from '../slab/epoch.js';
import { Solution } from '../slab/solution.js';
import type { Assembler } from '../space/assembler.js';
import type { Space } from '../space/space.js';
import { RunError } from '../support/errors.js';
import { Groups } from '../support/groups.js';
import { KeyIndex } from '../support/key-index.js';
import { NumberList } from '../support/number-list.js';

/** One rank's share: the octants that an error indicator may have split, then per component a key and a value by turns. */
export type Snapshot = readonly Float64Array[];

function splitOctants({ discretization }: Epoch): Float64Array {
  const { grid, leaves } = discretization.mesh.cells.tree;
  const parents = new Set<number>();
  for (const leaf of leaves) {
    const [i, j, k] = grid.cornerOf(leaf);
    if (grid.levelOf(leaf) > 0) parents.add(grid.octant(i, j, k, grid.levelOf(leaf) - 1));
  }
  return Float64Array.from(parents);
}

/** The format has the evolving fields first, and then the multipliers. */
const storedComponents = ({ fields }: Assembler): string[] =>
  componentsOfFields([...evolving(fields), ...multipliers(fields)]);

export function takeSnapshot({ epoch, assembler, state }: Solution): Snapshot {
  const stored = storedComponents(assembler).map((component) => {
    const { keys, borrowed } = assembler.spaceOf(component).layout;
    const values = assembler.part(state.value, component);
    const skipped = new Set(borrowed);
    const pairs = new NumberList();
    for (const [i, key] of keys.entries()) if (!skipped.has(i)) pairs.append([key, values[i]]);
    return pairs.values;
  });
  return [epoch.problem.refinement.adapt ? splitOctants(epoch) : new Float64Array(0), ...stored];
}

/** The stored values of one component. Each waits at its key's home until the ranks that hold the key ask for it. */
class Depot {
  private readonly index = new KeyIndex();
  private readonly values = new NumberList();

  constructor(private readonly space: Space) {}

  async accept(pairs: ArrayLike<number>): Promise<void> {
    const outgoing = new Groups<number>();
    for (let i = 0; i < pairs.length; i += 2) outgoing.add(this.home(pairs[i]), pairs[i], pairs[i + 1]);
    for (const arrived of (await this.space.layout.comm.relay(outgoing)).values()) {
      for (let i = 0; i < arrived.length; i += 2) {
        if (this.index.add(arrived[i]) === this.values.length) this.values.push(arrived[i + 1]);
      }
    }
  }

  /** Fills in this rank's unknowns, and tells whether the stored keys are exactly those of the space. */
  async collect(unknowns: Float64Array): Promise<boolean> {
    const { layout } = this.space;
    const places = new Groups<number>();
    layout.keys.forEach((key, i) => places.add(this.home(key), i));
    const questions = new Map([...places].map(([rank, at]) => [rank, Float64Array.from(at, (i) => layout.keys[i])]));
    const { values } = this.values;
    const answers = await layout.comm.ask(questions, (keys) => keys.map((key) => values[this.index.find(key)] ?? NaN));
    for (const [rank, at] of places) at.forEach((i, k) => (unknowns[i] = answers.get(rank)![k]));
    const [stored, missing] = await layout.comm.sum([values.length, Number(unknowns.includes(NaN))]);
    return stored === (await layout.count()) && missing === 0;
  }

  private home(key: number): number {
    const { mesh, lattice } = this.space.nodes;
    return mesh.cells.tree.partition.ownerNear(lattice.gridPointOf(key));
  }
}

/** Puts a stored solution into a freshly cut epoch. Every rank brings as many turns, each with a snapshot or none. */
export async function restoreSnapshots(
  epoch: Epoch,
  time: number,
  turns: Iterable<Snapshot | undefined>,
): Promise<Solution> {
  const { assembler } = epoch;
  const components = storedComponents(assembler);
  const depots = components.map((component) => new Depot(assembler.spaceOf(component)));
  for (const snapshot of turns) for (const [k, depot] of depots.entries()) await depot.accept(snapshot?.[1 + k] ?? []);
  const values = new Float64Array(assembler.layout.size);
  for (const [k, depot] of depots.entries()) {
    if (!(await depot.collect(assembler.part(values, components[k]))))
      throw new RunError('The checkpoint does not fit the mesh. Has a surface or the version of cutslab changed?');
  }
  return Solution.restored(epoch, time, values);
}
