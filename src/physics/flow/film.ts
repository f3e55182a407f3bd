// A quadratic element holds the parabola across a film, but not its change along the film. So the flux through a gap that is
// far thinner than its cells would lock, and the pressure would rise to force it through Nitsche's penalty instead.
import { dFilm, type Form } from '../../forms/form.js';
import { add, div, frozen, mul, neg, square } from '../../symbolic/expression.js';
import { dot, minus, type Vector } from '../../symbolic/vector.js';
import { INVERSE_STEP } from '../physics.js';
import type { FlowVariables } from './fields.js';

/**
 * The flux that the elements miss, as a term of the constraint. The momentum's residual R drives Poiseuille's flux
 * −δ³ R / 12 ν along a film of thickness δ, or less where inertia holds it back. The pressure then obeys Reynolds's equation.
 */
export function filmFlux({ q, transport }: FlowVariables, residual: Vector): Form {
  const { grad, alongNormal, thickness, diffusivity, relative, overLength } = transport;
  const friction = div(mul(12, diffusivity), square(thickness));
  const conductance = frozen(div(thickness, add(friction, INVERSE_STEP, overLength(relative))));
  const slope = minus(grad(q), alongNormal(grad(q)));
  return dFilm(neg(mul(conductance, dot(residual, slope))));
}
