import type { Layout } from '../algebra/layout.js';
import type { ConsistentVector } from '../algebra/vector.js';
import { Arena, type KernelFloat64 } from '../kernels/memory.js';
import { addScaled, assign } from '../kernels/sparse.js';

const MOST_STEPS = 400;
/** The estimate has settled when this many steps have raised it by less than that share. */
const SETTLED = { steps: 6, share: 1e-5 };

/** The largest eigenvalue of a symmetric tridiagonal matrix, by bisection: x I − T is positive definite just above it. */
function largestOfTridiagonal(diagonal: readonly number[], beside: readonly number[]): number {
  let low = Math.max(...diagonal);
  let high = low + 2 * Math.max(...beside);
  while (high - low > 1e-13 * Math.abs(high)) {
    const middle = (low + high) / 2;
    let pivot = 1;
    if (diagonal.every((entry, i) => (pivot = middle - entry - beside[i] ** 2 / pivot) > 0)) high = middle;
    else low = middle;
  }
  return high;
}

/**
 * The largest eigenvalue of a symmetric operator, by Lanczos' method. `apply` sets y to the image of x, both consistent.
 * Orthogonality is not restored, since its loss only repeats eigenvalues that are already found.
 */
export async function largestEigenvalue(
  layout: Layout,
  apply: (y: KernelFloat64, x: ConsistentVector) => Promise<void>,
): Promise<number> {
  using arena = new Arena();
  // Noise that depends on the key alone is the same on every rank that holds the entry.
  let current = arena.float64(layout.keys.map((key) => (1e4 * Math.sin(key + 1)) % 1));
  let [previous, next] = [arena.float64(layout.size), arena.float64(layout.size)];
  assign(current, current, 1 / (await layout.norm(current)));
  const [diagonal, beside, estimates]: number[][] = [[], [0], []];
  for (;;) {
    await apply(next, current);
    addScaled(next, previous, -beside.at(-1)!);
    diagonal.push((await layout.comm.sum([layout.dot(next, current)]))[0]);
    addScaled(next, current, -diagonal.at(-1)!);
    const estimate = largestOfTridiagonal(diagonal, beside);
    const norm = await layout.norm(next);
    const rise = estimate - (estimates.at(-SETTLED.steps) ?? -Infinity);
    estimates.push(estimate);
    if (!(Math.min(rise, norm) > SETTLED.share * estimate) || estimates.length === MOST_STEPS) return estimate;
    beside.push(norm);
    assign(next, next, 1 / norm);
    [previous, current, next] = [current, next, previous];
  }
}
