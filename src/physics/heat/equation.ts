import type { Field } from '../../forms/field.js';
import { dGhost, dsEach, dx, type Form, sumOfForms } from '../../forms/form.js';
import { type BoundaryTerms, givenFlux, nitsche } from '../../forms/nitsche.js';
import { testOf, valueOf } from '../../forms/symbols.js';
import { add, type Expr, mul, neg, sub } from '../../symbolic/expression.js';
import { dot, type Vector } from '../../symbolic/vector.js';
import { boundedBy } from '../bounded.js';
import { asReported, type Boundary } from '../conditions.js';
import { missesOf, outputOf, type Physics, probesOf, type Setting } from '../physics.js';
import { massOf, Transport } from '../transport.js';

export interface HeatData {
  readonly diffusivity: number;
  readonly velocity: Vector;
  readonly source?: Expr;
  readonly initial?: Expr;
  readonly exact?: Expr;
}

export type HeatCondition =
  { readonly type: 'value'; readonly value: Expr } | { readonly type: 'flux'; readonly flux: Expr };

const UNDETERMINED =
  'a steady temperature is not determined without a `value` on some boundary of each piece of the domain';

/**
 * ∂u/∂t + velocity · ∇u − μ Δu = source, for a scalar field. `inflows` are the integrals of μ ∂u/∂n over each body, face and
 * patch, in the form that balances the discrete equation.
 */
export function heat(
  setting: Setting,
  field: Field,
  data: HeatData,
  given: readonly Boundary<HeatCondition>[],
): Physics & { inflows: Map<string, Form> } {
  const { diffusivity, velocity, exact } = data;
  const transport = new Transport(setting, diffusivity, velocity);
  const { grad, normal, penalty, inflow } = transport;
  const [component] = field.components;
  const [u, v] = [valueOf(component), testOf(component)];
  const source = data.source ?? transport.sourceOf(exact ?? 0, velocity);

  const flux = (of: Expr): Vector => [mul(diffusivity, dot(grad(of), normal))];
  const termsOf = (condition: HeatCondition): BoundaryTerms =>
    condition.type === 'flux'
      ? givenFlux([v], [condition.flux])
      : nitsche([v], {
          flux: flux(u),
          testFlux: flux(v),
          miss: [sub(u, condition.value)],
          penalty: add(penalty, inflow),
        });
  const byDefault: HeatCondition = exact === undefined ? { type: 'flux', flux: 0 } : { type: 'value', value: exact };
  const boundaries = given.map(({ condition = byDefault, ...place }) => ({
    ...place,
    condition,
    ...termsOf(condition),
  }));
  const held = boundaries.filter(({ condition }) => condition.type === 'value');

  const galerkin = add(mul(sub(transport.materialRate(component), source), v), mul(diffusivity, dot(grad(u), grad(v))));
  const gauge = { component, anchors: held.map(({ name }) => name), otherwise: { error: UNDETERMINED } };
  return {
    fields: [field],
    equation: sumOfForms(
      dx(add(galerkin, transport.streamline(component, neg(source))), transport.upwinding),
      dGhost(transport.ghostPenalty(component)),
      dsEach(boundaries, ({ integrand }) => integrand),
    ),
    projection: massOf([component]),
    initial: { [component]: data.initial ?? exact ?? 0 },
    gauges: setting.steady ? [gauge] : [],
    bounded: exact === undefined ? [boundedBy(field, data.initial ?? 0, source, boundaries)] : [],
    outputs: [outputOf(field)],
    misses: missesOf(field, diffusivity, boundaries),
    probes: probesOf(field),
    monitors: [{ name: 'integral', integrals: [dx(u)] }],
    errors: exact === undefined ? undefined : transport.errorForms([sub(u, exact)], held),
    inflows: new Map(
      asReported(boundaries).map(({ name, parts }) => [name, dsEach(parts, ({ numericalFlux }) => numericalFlux[0])]),
    ),
  };
}
