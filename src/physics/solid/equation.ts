import { componentsAlongAxes, type Field, fieldOf } from '../../forms/field.js';
import { dsEach, dx, type Form, sumOfForms } from '../../forms/form.js';
import { nitsche } from '../../forms/nitsche.js';
import { givenOf, testOf, valueOf } from '../../forms/symbols.js';
import { type Dense, dot as dotNumbers, transposed } from '../../numerics/dense.js';
import { add, type Expr, mul, square } from '../../symbolic/expression.js';
import { dot, inner, minus, plus, scale, times, type Vector } from '../../symbolic/vector.js';
import { CONTINUATION, INVERSE_STEP } from '../physics.js';
import type { StVenantKirchhoff } from './material.js';

export const SOLID_ORDER = 2;
/** Times the order squared, the stiffness and 1 / h. */
const PENALTY = 20;

/** A boundary that holds the solid, with its displacement at each time node. */
export interface Clamp {
  readonly name: string;
  displacementAt(node: number): Vector;
}

/** The displacement at one of a slab's time nodes. All nodes are solved at once, so each is a field. */
export const displacementField = (node: number, dimension: number): Field =>
  fieldOf(`displacement ${node}`, SOLID_ORDER, { components: componentsAlongAxes(`d${node}`, dimension) });

/**
 * ρ ∂²d/∂t² − ∇ · P(d) = ρ g on the shape at rest, at each time node of a slab, without the fluid's load. With D for the time
 * derivative, the velocities are v = D (d − d₋) / τ and the accelerations D (v − v₋) / τ. That is D² d / τ², less what the
 * slab's start contributes, which is `given`. `CONTINUATION` scales the weight.
 */
export function elasticSolid(
  solid: StVenantKirchhoff,
  density: number,
  gravity: readonly number[],
  derivative: Dense,
  clamps: readonly Clamp[],
): { fields: Field[]; equation: Form } {
  const { dimension, grad, normal } = solid;
  const fields = derivative.map((_, node) => displacementField(node, dimension));
  const displacements = fields.map(({ components }) => components.map(valueOf));
  const penalty = mul(PENALTY * SOLID_ORDER ** 2 * (solid.lambda + 2 * solid.mu), solid.overWallDistance);

  const atNode = ({ components }: Field, node: number): Form => {
    const [d, v] = [displacements[node], components.map(testOf)];
    const twice = transposed(derivative).map((column) => dotNumbers(derivative[node], column));
    const ofUnknowns = plus(...displacements.map((other, j) => scale(mul(twice[j], square(INVERSE_STEP)), other)));
    const acceleration = minus(ofUnknowns, components.map(givenOf));
    const stress = solid.nominalStress(d);
    const clamped = (clamp: Clamp): Expr =>
      nitsche(v, {
        flux: times(stress, normal),
        testFlux: times(solid.linearStress(v), normal),
        miss: minus(d, clamp.displacementAt(node)),
        penalty,
      }).integrand;
    return sumOfForms(
      dx(add(mul(density, dot(minus(acceleration, scale(CONTINUATION, gravity)), v)), inner(stress, v.map(grad)))),
      dsEach(clamps, clamped),
    );
  };
  return { fields, equation: fields.flatMap(atNode) };
}
