import type { Field, Form } from '../forms/form.js';
import type { Expr } from '../symbolic/expression.js';
import type { Vector } from '../symbolic/vector.js';

/** A symbol that is 1, except while a steady solve that has failed is approached from an easier problem at 0. */
export const CONTINUATION = 'continuation';

/** A symbol for one over the slab's length. It is 0 in a steady problem. */
export const INVERSE_STEP = 'inverseStep';

/** An equation, as spatial forms on the moved mesh. */
export interface Physics {
  /** The fields that have a time derivative, all of one order, and then the multiplier if there is one. */
  readonly fields: readonly Field[];
  /** The residual. */
  readonly equation: Form;
  /** The residual without its source, diffusion and convection: the rates, and the constraint that a start must meet. */
  readonly projection: Form;
  /** One per field with a time derivative. */
  readonly initial: Vector;
  readonly multiplier?: Multiplier;
  /** Fields that are known only up to a constant in each piece of the domain that has no anchoring boundary. */
  readonly gauges: readonly Gauge[];
  /** The point data of the field files. */
  readonly outputs: readonly { readonly name: string; readonly components: Vector }[];
  /** The history's columns: per probe, and for the whole domain. */
  readonly probes: readonly { readonly name: string; readonly value: Expr }[];
  readonly monitors: readonly { readonly name: string; readonly form: Form }[];
  readonly errors?: ErrorForms;
  /** If the equation can move bodies. */
  readonly fluid?: Fluid;
}

interface Fluid {
  readonly density: number;
  readonly viscosity: number;
  readonly gravity: readonly number[];
  /** Per body: the force on it along the three axes, then the moment about its center. */
  readonly loads: readonly (readonly Form[])[];
}

/**
 * The operators on the multiplier that approximate its Schur complement, by S⁻¹ r = y + L⁻¹ (r + C y) with y = M⁻¹ r.
 * They may use the other fields' mobility: their response to the source `unit`.
 */
export interface Multiplier {
  readonly unit: Form;
  readonly mass: Form;
  readonly laplacian: Form;
  readonly convection?: Form;
}

export interface Gauge {
  readonly field: string;
  /** Per boundary: whether its condition fixes the constant. */
  readonly anchors: readonly boolean[];
  /** Where no boundary does: either the field takes this one's mean, given what flows out per boundary, or it is an error. */
  readonly otherwise:
    { readonly mean: Expr; readonly boundaryVelocity: readonly Vector[] } | { readonly error: string };
}

/** Squared errors against the exact solution. */
export interface ErrorForms {
  /** By their names in the summary, taken at the end time. `l2` is among them. */
  readonly final: Readonly<Record<string, Form>>;
  /** The part of the DG norm that is integrated over time. */
  readonly energy: Form;
}
