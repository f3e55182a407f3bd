import { DOMAIN, type Field } from '../../forms/field.js';
import { type Form, interfaceOf, over } from '../../forms/form.js';
import { nitsche } from '../../forms/nitsche.js';
import { testOf, valueOf } from '../../forms/symbols.js';
import { add, type Expr, mul, sub } from '../../symbolic/expression.js';
import { dot } from '../../symbolic/vector.js';
import type { Transport } from '../transport.js';

/** A region on one side of an interface. Its conductivity is its heat capacity times its diffusivity. */
export interface Material {
  readonly field: Field;
  readonly conductivity: number;
  /** With a diffusivity of 1. */
  readonly transport: Transport;
  readonly exact?: Expr;
}

/**
 * One side's share of the terms that make the temperature and the heat flux continuous (Hansbo and Hansbo 2002). They are
 * Nitsche's, for the jump [T]. The two sides' fluxes are averaged with the other's conductivity as the weight, which leaves
 * k k′ / (k + k′) on both. That is below the smaller of the two, so the penalty holds for any ratio.
 */
export function interfaceTerms(own: Material, other: Material): { residual: Form; inflow: Form } {
  const { grad, normal, penalty, inflow } = own.transport;
  const [[here], [beyond]] = [own.field.components, other.field.components];
  const share = own.conductivity / (own.conductivity + other.conductivity);
  const conductivity = share * other.conductivity;
  const slope = (of: Expr): Expr => dot(grad(of), normal);

  // Known solutions need not be continuous. They then give the jumps.
  const [exact, exactBeyond] = [own.exact ?? 0, other.exact ?? 0];
  const miss = sub(sub(valueOf(here), valueOf(beyond)), sub(exact, exactBeyond));
  const fluxJump = sub(mul(own.conductivity, slope(exact)), mul(other.conductivity, slope(exactBeyond)));

  const { integrand, numericalFlux } = nitsche([sub(testOf(here), testOf(beyond))], {
    flux: [mul(conductivity, slope(valueOf(here)))],
    testFlux: [mul(conductivity, slope(testOf(here)))],
    miss: [miss],
    penalty: mul(conductivity, penalty),
  });
  // Where a wall recedes from a medium that does not follow it, what it uncovers has the wall's temperature.
  const uncovered = own.field.region === DOMAIN ? mul(inflow, miss) : 0;
  const measure = interfaceOf(own.field.region, other.field.region);
  return {
    residual: over(measure, add(integrand, mul(sub(uncovered, mul(share, fluxJump)), testOf(here)))),
    inflow: over(measure, numericalFlux[0]),
  };
}
