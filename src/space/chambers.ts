import { DisjointSets } from '../support/disjoint-sets.js';
import type { Space } from './space.js';

/** The connected parts of a space's region, numbered alike on all ranks: their count, and the chamber of each unknown. */
export async function findChambers({
  layout,
  elements: { dofStart, dofs },
}: Space): Promise<{ count: number; chamberOf: Int32Array }> {
  const sets = new DisjointSets(layout.size);
  for (let cell = 0; cell + 1 < dofStart.length; cell++) {
    for (let at = dofStart[cell] + 1; at < dofStart[cell + 1]; at++) sets.join(dofs[at], dofs[dofStart[cell]]);
  }
  // Each chamber takes the largest key in it as its label, which spreads by one rank per round.
  const label = Float64Array.from(layout.keys);
  for (let changed = true; changed;) {
    for (let i = 0; i < label.length; i++) label[sets.find(i)] = Math.max(label[sets.find(i)], label[i]);
    for (let i = 0; i < label.length; i++) label[i] = label[sets.find(i)];
    const before = label.slice();
    await layout.maximize(label);
    changed = await layout.comm.any(label.some((value, i) => value !== before[i]));
  }
  const labels = await layout.comm.reduce([...new Set(label)], (a, b) => [...new Set([...a, ...b])]);
  const numbers = new Map(labels.map((value, chamber) => [value, chamber]));
  return { count: labels.length, chamberOf: Int32Array.from(label, (value) => numbers.get(value)!) };
}
