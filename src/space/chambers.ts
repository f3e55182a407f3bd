import { DisjointSets } from '../support/disjoint-sets.js';
import type { Space } from './space.js';

/** The connected pieces of a space, numbered alike on all ranks: their count, and the piece of each unknown. */
export async function connectedPieces({
  layout,
  elements: { dofStart, dofs },
}: Space): Promise<{ count: number; pieceOf: Int32Array }> {
  const pieces = new DisjointSets(layout.size);
  for (let cell = 0; cell + 1 < dofStart.length; cell++) {
    for (let at = dofStart[cell] + 1; at < dofStart[cell + 1]; at++) pieces.join(dofs[at], dofs[dofStart[cell]]);
  }
  // Each piece takes the largest key in it as its label, which spreads by one rank per round.
  const label = Float64Array.from(layout.keys);
  for (let changed = true; changed;) {
    for (let i = 0; i < label.length; i++) label[pieces.find(i)] = Math.max(label[pieces.find(i)], label[i]);
    for (let i = 0; i < label.length; i++) label[i] = label[pieces.find(i)];
    const before = label.slice();
    await layout.maximize(label);
    changed = await layout.comm.any(label.some((value, i) => value !== before[i]));
  }
  const labels = await layout.comm.reduce([...new Set(label)], (a, b) => [...new Set([...a, ...b])]);
  const numbers = new Map(labels.map((value, piece) => [value, piece]));
  return { count: labels.length, pieceOf: Int32Array.from(label, (value) => numbers.get(value)!) };
}
