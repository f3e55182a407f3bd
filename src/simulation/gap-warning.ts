import { pairsOf } from '../bodies/contact/pairs.js';
import { Scene } from '../bodies/contact/scene.js';
import type { Solution } from '../slab/solution.js';
import { formatPoint, rounded } from '../support/wording.js';

/** A gap carries load if it has this share of the flow's dissipation. */
const NOTABLE_SHARE = 0.02;

/** The share of the dissipation in the cells of some octants, which belong to the grid of the gaps' survey. */
async function shareIn({ epoch, assembler, state }: Solution, octants: ReadonlySet<number>): Promise<number> {
  const { physics, comm } = epoch.problem;
  const dissipation = physics.monitors.find(({ name }) => name === 'dissipation');
  if (!dissipation) return 1;
  const { cells } = epoch.discretization.mesh;
  const { grid } = epoch.gaps!;
  const level = grid.levelOf([...octants][0]);
  const [byCell] = assembler.integrals(dissipation.integrals, state, { perCell: true });
  let [inside, total] = [0, 0];
  byCell.forEach((value, cell) => {
    const [i, j, k] = cells.grid
      .cornerOf(cells.tree.leaves[cells.leaf[cell]])
      .map((at) => at * 2 ** (grid.depth - cells.grid.depth));
    if (octants.has(grid.octant(i, j, k, level))) inside += value;
    total += value;
  });
  [inside, total] = await comm.sum([inside, total]);
  return inside / total;
}

/** Gives the warning `gap` if the cells that are too coarse for their gaps carry load. */
export async function warnOfGaps(solution: Solution): Promise<void> {
  const { gaps, problem } = solution.epoch;
  if (!gaps?.unresolved.length || problem.warnings.has('gap')) return;
  const sizeOf = (octant: number): number => {
    const [low, high] = gaps.grid.boundsOf(octant);
    return Math.max(...high.map((to, axis) => to - low[axis]));
  };
  const [pairs, scene] = [pairsOf(problem), new Scene(problem, solution.time)];
  const doubtful = gaps.unresolved.filter(
    ({ where, octant }) => !pairs.some((pair) => scene.isAtRoughness(pair, where, sizeOf(octant))),
  );
  if (doubtful.length === 0) return;
  const share = await shareIn(solution, new Set(doubtful.map(({ octant }) => octant)));
  if (!(share > NOTABLE_SHARE)) return;
  const { where, width, octant } = doubtful.reduce((a, b) => (b.width < a.width ? b : a));
  const cell = sizeOf(octant);
  problem.warnings.add({
    code: 'gap',
    message:
      `At t = ${rounded(solution.time, 5)}, the gap of ${rounded(width, 2)} near ${formatPoint(where)} is not resolved by cells of ` +
      `${rounded(cell, 2)}, so its loads may be far off. Set mesh.refine.gaps to ${Math.max(gaps.depth, problem.refinement.gaps ?? 0) + 2} or more.`,
  });
}
