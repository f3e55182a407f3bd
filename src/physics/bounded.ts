import type { Field } from '../forms/field.js';
import { boundaryOf, type Form, type Measure } from '../forms/form.js';
import type { Expr } from '../symbolic/expression.js';

/** A formula, and where it holds. */
export interface Datum {
  readonly measure: Measure;
  readonly value: Expr;
}

/** A scalar field that stays within the range of its initial and held values, but for what sources and fluxes add. */
export interface Bounded {
  readonly field: Field;
  readonly initial: Expr;
  readonly held: readonly Datum[];
  readonly fluxes: readonly Datum[];
  /** It may depend on the field itself. */
  readonly source: Expr;
  /** If its integral is to be kept in balance. */
  readonly balance?: Balance;
}

/** Forms with the field's test function. */
export interface Balance {
  /** What the field's integral gains per time, and what the volume does. */
  readonly gain: Form;
  readonly swelling: Form;
}

/** A boundary gives the field's value, or its flux. */
type Given = { readonly name: string; readonly condition: { readonly value: Expr } | { readonly flux: Expr } };

export function boundedBy(field: Field, initial: Expr, source: Expr, boundaries: readonly Given[]): Bounded {
  const held: Datum[] = [];
  const fluxes: Datum[] = [];
  for (const { name, condition } of boundaries) {
    if ('value' in condition) held.push({ measure: boundaryOf(name, field.region), value: condition.value });
    else if (condition.flux !== 0) fluxes.push({ measure: boundaryOf(name, field.region), value: condition.flux });
  }
  return { field, initial, held, fluxes, source };
}
