import type { Dense } from '../../numerics/dense.js';
import type { Row } from './links.js';

const TOLERANCE = 1e-8;
/** The forces are kept from one call to the next, so a heap that needs more gets them in the rounds and slabs that follow. */
const MOST_SWEEPS = 200;

/** Ties the forces of some rows to their speeds. */
export interface Law {
  readonly rows: readonly Row[];
  /** Sets its forces so that it holds, with all others as they are. */
  relax(speeds: Float64Array): void;
}

/**
 * The speeds under the forces at which all laws hold, given those without any force. It is Gauss and Seidel's method,
 * sped up by conjugate directions as Silcowitz-Hansen, Niebe and Erleben do (2010).
 */
export function relax(laws: readonly Law[], unforced: readonly number[], compliance: Dense): number[] {
  const speeds = Float64Array.from(unforced);
  const rows = laws.flatMap((law) => law.rows);
  for (const row of rows) row.begin(compliance, speeds);
  // Each vector holds the speeds and then the forces.
  const [state, before, direction] = [0, 1, 2].map(() => new Float64Array(speeds.length + rows.length));
  const read = (into: Float64Array): void => {
    into.set(speeds);
    for (let k = 0; k < rows.length; k++) into[speeds.length + k] = rows[k].force;
  };
  let lastChange = 0;
  for (let sweep = 1; ; sweep++) {
    read(before);
    for (const law of laws) law.relax(speeds);
    read(state);
    let [change, size] = [0, 0];
    for (let i = speeds.length; i < state.length; i++) {
      change += (state[i] - before[i]) ** 2;
      size += state[i] ** 2;
    }
    if (!(change > TOLERANCE ** 2 * size) || sweep === MOST_SWEEPS) return Array.from(speeds);

    const momentum = change < lastChange ? change / lastChange : 0;
    lastChange = change;
    for (let i = 0; i < state.length; i++) {
      const step = state[i] - before[i];
      state[i] += momentum * direction[i];
      direction[i] = momentum * direction[i] + step;
    }
    speeds.set(state.subarray(0, speeds.length));
    for (let k = 0; k < rows.length; k++) rows[k].force = state[speeds.length + k];
  }
}
