import { memoized } from '../support/memo.js';
import { splineNamed } from '../symbolic/splines.js';
import { Arena } from './memory.js';

/** Compiled programs outlive a run, and so do the splines that they read. */
const arena = new Arena();

/** Where a spline lies in kernel memory, as assembly/functions.ts reads it. */
export const splineAddress = memoized((name: number): number => {
  const { knots, coefficients, repeats } = splineNamed(name);
  const record = arena.float64(2 + knots.length + coefficients.length);
  record.set([knots.length, Number(repeats)]);
  record.set(knots, 2);
  record.set(coefficients, 2 + knots.length);
  return record.byteOffset;
});
