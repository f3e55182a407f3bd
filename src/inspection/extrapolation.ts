// Richardson's extrapolation of a column of the history, from levels that each halve the cells and the steps.
import { distanceOf, peakOf, type Rows } from '../measure/rows.js';

/** As in Roache's grid convergence index: with an observed order, and without one. */
const SAFETY = { observed: 1.25, assumed: 3 };
/** Differences below this share of the values are the solver's. */
const NOISE = 1e-9;
/** A cut mesh shows higher orders by luck, so an error counts on no more than this one. */
const TRUSTED_ORDER = 2;
/** Differences that fall more slowly give nothing to extrapolate. */
const LEAST_ORDER = 0.5;

/** A column on one level. */
export interface Load {
  /** In the last row. */
  readonly value: number;
  /** From the third level on: the power of h by which the largest difference between two levels has fallen. */
  readonly order?: number;
  /** The last row's value for h = 0, if the levels converge. */
  readonly extrapolated?: number;
  /** From the second level on: the estimated error of this level, in the row where it is largest. */
  readonly error?: number;
}

/** `histories` are the levels so far, the finest last. */
export function loadOf(histories: readonly Rows[], name: string): Load {
  const [fine, middle, coarse] = histories.toReversed();
  const lastOf = ({ columns }: Rows): number => columns[name].at(-1) ?? NaN;
  const value = lastOf(fine);
  if (!middle) return { value };

  const last = distanceOf(fine, middle, [name]);
  const peak = peakOf(fine, [name]);
  if (last <= NOISE * peak) return { value, extrapolated: value, error: last };
  const beyond = (order: number): number => 1 / (2 ** order - 1);
  if (!coarse) return { value, error: SAFETY.assumed * last * beyond(TRUSTED_ORDER) };

  const before = distanceOf(middle, coarse, [name]);
  const order = Math.log2(before / last);
  if (!(order >= LEAST_ORDER)) return { value, order, error: SAFETY.assumed * last };
  // A last difference far below the one before may be luck too.
  const difference = Math.max(last, before / 4 ** TRUSTED_ORDER);
  return {
    value,
    order,
    extrapolated: value + (value - lastOf(middle)) * beyond(order),
    error: SAFETY.observed * difference * beyond(Math.min(order, TRUSTED_ORDER)),
  };
}
