import type { Expr } from '../symbolic/expression.js';

/** A symbol for the shear that a viscosity's formula sees in fluid at rest, where a power law has no value. */
export const LEAST_SHEAR = 'leastShear';

/** A symbol that is 0, except while a first flow is sought. It then stands in for the viscosity's formula. */
export const UNIFORM_VISCOSITY = 'uniformViscosity';

/** A viscosity that depends on the solution. */
export interface Rheology {
  /** What its formula gives. */
  readonly viscosity: Expr;
  /** The size of the velocity's gradient, if the formula depends on the shear. */
  readonly rate?: Expr;
}

/** A formula that may depend on the solution, and so can be judged only with one. */
export interface Requirement {
  /** In the case. */
  readonly key: string;
  /** It must be finite. */
  readonly value: Expr;
  readonly mustBePositive: boolean;
  /** What it depends on, by the names that it uses. */
  readonly variables: Readonly<Record<string, Expr>>;
}
