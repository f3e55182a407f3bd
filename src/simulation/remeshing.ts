import { Wishes } from '../remap/adaptation.js';
import { Epoch } from '../slab/epoch.js';
import type { Problem } from '../problem/problem.js';

/** The first try aims this far below the budget, since a tree's unknowns are only estimated before it is cut. */
const MARGIN = 0.95;
const MOST_TRIES = 4;

/** Releases an epoch and cuts the next where it ended, on a tree adapted to its solution if the case asks for that. */
export async function cutNext(
  problem: Problem,
  last: Epoch,
  budget = problem.refinement.adapt?.unknowns,
): Promise<Epoch> {
  const { time, assembler, state, unknownCount } = last;
  const previous = last.discretization.mesh.cells.tree.partition;
  const wishes =
    budget && (await problem.clock.time('adapt', () => Wishes.of(problem, assembler, state, unknownCount)));
  last.release();
  if (!wishes) return Epoch.cut(problem, { time, previous });
  for (let [aim, tries] = [MARGIN * budget, 1]; ; tries++) {
    const alsoSplit = await problem.clock.time('adapt', () => wishes.within(aim, time));
    const epoch = await Epoch.cut(problem, { time, previous, alsoSplit });
    if (epoch.unknownCount <= budget || tries === MOST_TRIES || !(await problem.comm.any(alsoSplit.length > 0)))
      return epoch;
    aim *= (MARGIN * budget) / epoch.unknownCount;
    epoch.release();
  }
}

/** Adapts the first tree in rounds, each of which can refine by one level. `fill` gives an epoch its solution. */
export async function adaptFirst(
  problem: Problem,
  first: Epoch,
  fill: (epoch: Epoch) => Promise<void>,
): Promise<Epoch> {
  const { adapt } = problem.refinement;
  let epoch = first;
  await fill(epoch);
  if (!adapt) return epoch;
  const doublings = Math.max(0, Math.log2(adapt.unknowns / first.unknownCount));
  for (let round = 0; round <= Math.max(adapt.levels, doublings) + 1; round++) {
    const { leaves } = epoch.discretization.mesh.cells.tree;
    epoch = await cutNext(problem, epoch, Math.min(adapt.unknowns, 2 * epoch.unknownCount));
    await fill(epoch);
    const now = epoch.discretization.mesh.cells.tree.leaves;
    if (!(await problem.comm.any(now.length !== leaves.length || now.some((leaf, i) => leaf !== leaves[i])))) break;
  }
  return epoch;
}
