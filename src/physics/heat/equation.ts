import { testOf, valueOf } from '../../forms/form.js';
import { add, type Expr, mul, neg, sub } from '../../symbolic/expression.js';
import { dot, type Vector } from '../../symbolic/vector.js';
import type { Physics } from '../physics.js';
import { type Setting, Transport } from '../transport.js';

export interface HeatData {
  readonly diffusivity: number;
  readonly velocity: Vector;
  readonly source?: Expr;
  readonly initial?: Expr;
  readonly exact?: Expr;
}

export type HeatCondition =
  { readonly type: 'value'; readonly value: Expr } | { readonly type: 'flux'; readonly flux: Expr };

/**
 * ∂u/∂t + velocity · ∇u − μ Δu = source. There is one condition per boundary, or none for the default. `fluxes` are
 * μ ∂u/∂n per boundary, in the form that balances the discrete equation.
 */
export function heat(
  setting: Setting,
  data: HeatData,
  given: readonly (HeatCondition | undefined)[],
  field = 'u',
): Physics & { fluxes: Expr[] } {
  const { diffusivity, velocity, exact } = data;
  const transport = new Transport(setting, diffusivity, velocity);
  const { grad, normal, penalty, inflow } = transport;
  const [u, v] = [valueOf(field), testOf(field)];
  const source = data.source ?? transport.sourceOf(exact ?? 0, velocity);
  const conditions = given.map(
    (condition): HeatCondition =>
      condition ?? (exact === undefined ? { type: 'flux', flux: 0 } : { type: 'value', value: exact }),
  );
  const valueGiven = conditions.map(({ type }) => type === 'value');
  const flux = (of: Expr): Expr => mul(diffusivity, dot(grad(of), normal));

  const misses = conditions.map((condition) => (condition.type === 'value' ? sub(u, condition.value) : 0));
  const fluxes = conditions.map((condition, k) =>
    condition.type === 'flux' ? condition.flux : sub(flux(u), mul(add(penalty, inflow), misses[k])),
  );

  return {
    fields: [{ name: field, order: setting.order }],
    equation: {
      volume: add(
        mul(sub(transport.materialRate(field), source), v),
        mul(diffusivity, dot(grad(u), grad(v))),
        transport.streamline(field, neg(source)),
      ),
      gate: transport.upwinding,
      boundaries: fluxes.map((entering, k) => neg(add(mul(entering, v), mul(misses[k], flux(v))))),
      ghost: transport.ghostPenalty(field),
    },
    projection: transport.mass([field]),
    initial: [data.initial ?? exact ?? 0],
    gauges: setting.steady
      ? [
          {
            field,
            anchors: valueGiven,
            otherwise: {
              error:
                'a steady temperature is not determined without a `value` on some boundary of each piece of the domain',
            },
          },
        ]
      : [],
    outputs: [{ name: field, components: [u] }],
    probes: [{ name: field, value: u }],
    fluxes,
    monitors: [{ name: 'integral', form: { volume: u } }],
    errors: exact === undefined ? undefined : transport.errorForms([sub(u, exact)], valueGiven),
  };
}
