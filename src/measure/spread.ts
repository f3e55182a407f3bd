// The size of a field, against which its errors are judged. A constant added to the field does not change it.
import type { Field } from '../forms/field.js';
import { type Form, volumeOf } from '../forms/form.js';
import { valueOf } from '../forms/symbols.js';
import type { Expr } from '../symbolic/expression.js';
import { dot } from '../symbolic/vector.js';

/** A spread below this share of the field's own size is rounding. */
const ROUNDING = 1e-6;

export const overRegionOf = ({ region }: Field, integrand: Expr): Form => [{ measure: volumeOf(region), integrand }];

/** The integrals of 1, of |u|², and of each component. */
export function momentsOf(field: Field): Form[] {
  const values = field.components.map(valueOf);
  return [1, dot(values, values), ...values].map((integrand) => overRegionOf(field, integrand));
}

/** The root of the mean of |u − mean u|², from the totals of `momentsOf`. */
export function spreadOf([volume, squares, ...sums]: readonly number[]): number {
  const meanSquare = squares / volume;
  const variance = meanSquare - (Math.hypot(...sums) / volume) ** 2;
  return Math.sqrt(Math.max(variance, ROUNDING ** 2 * meanSquare)) || 0;
}
