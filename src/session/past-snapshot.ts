// The solution before the last, which a slab that is cut at its end needs too. Any rank may hold any of its donors.
import type { Past } from '../remap/past.js';
import type { Snapshot } from './snapshot.js';

/** What a checkpoint's manifest says of it. */
export interface PastState {
  readonly uniforms: Past['uniforms'];
  /** Of each set of donors. */
  readonly components: readonly (readonly string[])[];
}

export const stateOfPast = ({ uniforms, donors }: Past): PastState => ({
  uniforms,
  components: donors.map(({ components }) => components),
});

/** Two for each set of donors. They go last in a snapshot. */
export const arraysOfPast = ({ donors }: Past): Float64Array[] =>
  donors.flatMap(({ records, atWall }) => [records, Float64Array.from(atWall)]);

function joined(arrays: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for (const array of arrays) {
    all.set(array, filled);
    filled += array.length;
  }
  return all;
}

export function restorePast({ uniforms, components }: PastState, turns: Iterable<Snapshot | undefined>): Past {
  const parts = [...turns].flatMap((snapshot) => (snapshot ? [snapshot.slice(-2 * components.length)] : []));
  return {
    uniforms,
    donors: components.map((names, set) => ({
      components: names,
      records: joined(parts.map((arrays) => arrays[2 * set])),
      atWall: Uint8Array.from(joined(parts.map((arrays) => arrays[2 * set + 1]))),
    })),
  };
}
