import { indicesWhere } from '../support/arrays.js';
import type { Space } from './space.js';

/** ILU smooths well up to this ratio of a cell's edges. Beyond it cells are solved exactly, as many as is cheap. */
const SMOOTHED_STRETCH = 6.5;
const MOST_STRETCHED_UNKNOWNS = 60_000;

/** The unknowns on which ILU is no smoother: those that cut cells depend on, and of the most stretched cells. */
export async function bandOf({ nodes, layout, elements, defects }: Space): Promise<Int32Array> {
  const { cells } = nodes.mesh;
  const stretches = Array.from(
    cells.tree.leaves,
    (_, leaf) => Math.max(...cells.edgesOf(leaf)) / Math.min(...cells.edgesOf(leaf)),
  );
  const worst = new Float64Array(layout.size);
  for (const { dofStart, dofs } of defects ? [elements, defects] : [elements]) {
    for (let cell = 0; cell < cells.ownCount; cell++) {
      const stretch = cells.piece[cell] ? Infinity : stretches[cells.leaf[cell]];
      for (let at = dofStart[cell]; at < dofStart[cell + 1]; at++) worst[dofs[at]] = Math.max(worst[dofs[at]], stretch);
    }
  }
  await layout.maximize(worst);
  const counted = worst.slice();
  layout.scatter(counted);
  let limit = SMOOTHED_STRETCH;
  const countAbove = (): number =>
    counted.reduce((count, stretch) => count + Number(stretch > limit && stretch < Infinity), 0);
  while ((await layout.comm.sum([countAbove()]))[0] > MOST_STRETCHED_UNKNOWNS) limit *= 1.5;
  return indicesWhere(worst.length, (unknown) => worst[unknown] > limit);
}
