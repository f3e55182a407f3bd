import type { Form } from '../forms/form.js';
import type { Expr } from '../symbolic/expression.js';

/** A component that is known only up to a constant in each chamber that none of its `anchors` bounds. */
export interface Gauge {
  readonly component: string;
  /** The boundaries whose conditions fix the constant. */
  readonly anchors: readonly string[];
  /** What to do where none does. */
  readonly otherwise: FreeLevel | { readonly error: string };
}

/** The component takes the mean of `mean`. Its equations then have a solution only if their data balance. */
export interface FreeLevel {
  readonly mean: Expr;
  /** Forms in its test function: what the data take out of a chamber, and how much of that may be the error of quadrature. */
  readonly outflow: Form;
  readonly tolerated: Form;
}
