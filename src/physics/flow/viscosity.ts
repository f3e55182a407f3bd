import { Calculus } from '../../forms/calculus.js';
import { fieldSymbolsIn } from '../../forms/symbols.js';
import {
  add,
  apply,
  div,
  evaluate,
  type Expr,
  sqrt,
  square,
  substitute,
  symbolsOf,
} from '../../symbolic/expression.js';
import { inner, minus, plus, scale, times, type Vector } from '../../symbolic/vector.js';
import type { Physics, Setting } from '../physics.js';
import { LEAST_SHEAR, UNIFORM_VISCOSITY } from '../rheology.js';
import { Transport } from '../transport.js';
import type { FlowData } from './data.js';
import { carriedIn, valuesOf } from './variables.js';

/** The symbol of √(2 D:D) in a viscosity's formula. */
export const SHEAR = 'shear';

/** The least shear until a solve has found the scale of the flow. */
const AT_REST = 1e-9;

const dependsOnShear = (formula: Expr): boolean => symbolsOf(formula).has(SHEAR);

export const dependsOnSolution = (formula: Expr): boolean =>
  dependsOnShear(formula) || fieldSymbolsIn(formula).length > 0;

function shearOf(u: Vector): Expr {
  const strain = new Calculus(u.length).strain(u);
  return sqrt(add(div(inner(strain, strain), 2), square(LEAST_SHEAR)));
}

const valueIn = (formula: Expr, u: Vector): Expr => substitute(formula, { [SHEAR]: shearOf(u) });

/** The viscosity that the equations have in a flow u. */
export function viscosityIn(formula: Expr, u: Vector): Expr {
  if (!dependsOnSolution(formula)) return formula;
  return apply('select', UNIFORM_VISCOSITY, UNIFORM_VISCOSITY, valueIn(formula, u));
}

/** (∇u + ∇uᵀ) ∇ν: what the viscous force has beside ν Δu. */
export function forceOfVariation(viscosity: Expr, u: Vector): Vector {
  const { strain, grad } = new Calculus(u.length);
  return times(strain(u), grad(viscosity));
}

/** The force per mass that keeps up a known flow, with the pressure over the density. */
export function manufacturedForce(setting: Setting, { type, viscosity }: FlowData, u: Vector, p: Expr): Vector {
  const carrier = type === 'stokes' ? scale(0, u) : u;
  const transport = new Transport(setting, viscosityIn(viscosity, u), carrier);
  const sources = u.map((component) => transport.sourceOf(component, carrier));
  return minus(plus(sources, transport.grad(p)), forceOfVariation(transport.diffusivity, u));
}

/** A number for first estimates: the formula's value where all that it depends on is 1. */
export function roughViscosity(formula: Expr): number {
  const value = evaluate(formula, Object.fromEntries([...symbolsOf(formula)].map((symbol) => [symbol, 1])));
  return value > 0 && Number.isFinite(value) ? value : 1;
}

/** What a flow's equation gains if its viscosity is no constant. */
export function rheologyOf(formula: Expr, u: Vector): Pick<Physics, 'uniforms' | 'rheology' | 'requirements'> {
  if (typeof formula === 'number') return {};
  const viscosity = valueIn(formula, u);
  const gradient = u.map(new Calculus(u.length).grad);
  const rate = dependsOnShear(formula) ? sqrt(inner(gradient, gradient)) : undefined;
  const variables = { ...(rate && { [SHEAR]: shearOf(u) }), ...valuesOf(carriedIn(formula)) };
  return {
    uniforms: { [LEAST_SHEAR]: AT_REST, [UNIFORM_VISCOSITY]: 0 },
    rheology: dependsOnSolution(formula) ? { viscosity, rate } : undefined,
    requirements: [{ key: 'physics.viscosity', value: viscosity, mustBePositive: true, variables }],
  };
}
