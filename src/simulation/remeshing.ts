import { isDeepStrictEqual } from 'node:util';
import { sameOctant } from '../gaps/refinement.js';
import type { Octree } from '../mesh/octree.js';
import type { Problem } from '../problem/problem.js';
import { OctantErrors } from '../remap/adaptation.js';
import { Epoch } from '../slab/epoch.js';
import type { Solution } from '../slab/solution.js';

/** The first try aims this far below the budget, since a tree's unknowns are only estimated before it is cut. */
const MARGIN = 0.95;
const MOST_TRIES = 4;

/**
 * Releases a solution's epoch and cuts the next at its time, on a tree adapted to it if the case asks for that. Given the
 * `end` of the next slab, it cuts there, and keeps the epoch.
 */
export async function cutNext(
  { epoch: last, time: start, assembler, state }: Solution,
  {
    problem = last.problem,
    budget = problem.refinement.adapt?.unknowns,
    end,
  }: { problem?: Problem; budget?: number; end?: number } = {},
): Promise<Epoch> {
  const [time, looksBack] = [end ?? start, end !== undefined];
  const previous = last.discretization.mesh.cells.tree.partition;
  const errors =
    budget && (await problem.clock.time('adapt', () => OctantErrors.of(problem, assembler, state, last.unknownCount)));
  if (!looksBack) last.release();
  if (!errors) return Epoch.cut(problem, { time, previous, looksBack });
  const { gaps } = last;
  const inGaps = gaps?.splits.map((octant) => sameOctant(octant, gaps.grid, previous.grid)) ?? [];
  let aim = MARGIN * budget;
  for (let tries = 1; ; tries++) {
    const alsoSplit = await problem.clock.time('adapt', () => errors.splitsWithin(aim, time, inGaps));
    const epoch = await Epoch.cut(problem, { time, previous, alsoSplit, looksBack });
    if (epoch.unknownCount <= budget || tries === MOST_TRIES || !(await problem.comm.any(alsoSplit.length > 0)))
      return epoch;
    aim *= (MARGIN * budget) / epoch.unknownCount;
    epoch.release();
  }
}

/** Adapts the first tree in rounds, each of which can refine by one level. `solveOn` gives an epoch its solution. */
export async function adaptFirst(first: Epoch, solveOn: (epoch: Epoch) => Promise<Solution>): Promise<Solution> {
  const { comm, refinement } = first.problem;
  const { adapt } = refinement;
  let solution = await solveOn(first);
  if (!adapt) return solution;
  const leavesOf = ({ epoch }: Solution): Octree['leaves'] => epoch.discretization.mesh.cells.tree.leaves;
  const doublings = Math.max(0, Math.log2(adapt.unknowns / first.unknownCount));
  for (let round = 0; round <= Math.max(adapt.levels, doublings) + 1; round++) {
    const before = leavesOf(solution);
    solution = await solveOn(
      await cutNext(solution, { budget: Math.min(adapt.unknowns, 2 * solution.epoch.unknownCount) }),
    );
    if (!(await comm.any(!isDeepStrictEqual(before, leavesOf(solution))))) break;
  }
  return solution;
}
