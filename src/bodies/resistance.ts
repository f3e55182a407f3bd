// How the fluid's loads on the free bodies fall with their speeds. An estimate knows the open fluid and each film. It does not
// know a channel, a crowd, or a pocket of fluid among three bodies. Those take many secants to learn, and last for many slabs.
import type { Dense } from '../numerics/dense.js';

/** What a slab has learned beyond its estimate, and the diagonal of that estimate. */
export interface Lesson {
  readonly excess: Dense;
  readonly diagonal: readonly number[];
}

const diagonalOf = (matrix: Dense): number[] => matrix.map((row, i) => row[i]);

export const lessonOf = (estimate: Dense, learned: Dense): Lesson => ({
  excess: learned.map((row, i) => row.map((entry, j) => entry - estimate[i][j])),
  diagonal: diagonalOf(estimate),
});

/**
 * Adds a lesson to a later estimate. It fades where the estimate has fallen, as when a gap opens or the slabs grow, since too
 * great a resistance would make any change of the speeds look small enough.
 */
export function corrected(estimate: Dense, lesson?: Lesson): Dense {
  if (lesson?.diagonal.length !== estimate.length) return estimate;
  const shares = diagonalOf(estimate).map((entry, i) => Math.sqrt(Math.min(1, entry / lesson.diagonal[i])));
  return estimate.map((row, i) => row.map((entry, j) => entry + shares[i] * shares[j] * lesson.excess[i][j]));
}
