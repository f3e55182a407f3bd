// What a flow states of its pressure is read here from the forms of a user's equation.
import { type Field, multipliers } from '../forms/field.js';
import { ds, dx, type Form, mapIntegrands, sumOfForms } from '../forms/form.js';
import { type FieldSymbol, fieldSymbolsIn, mapFields, symbolOf, testOf, valueOf } from '../forms/symbols.js';
import { TOLERATED_NET_FLOW } from '../physics/flow/gauge.js';
import { pressureSchur } from '../physics/flow/schur.js';
import type { Physics } from '../physics/physics.js';
import type { Transport } from '../physics/transport.js';
import type { Gauge } from '../solver/gauge.js';
import { InputError } from '../support/errors.js';
import { derivative } from '../symbolic/derivative.js';
import { add, apply, type Expr, frozen, mul, sqrt, sub, symbolsOf } from '../symbolic/expression.js';
import { dot } from '../symbolic/vector.js';

interface BoundaryIntegrand {
  readonly name: string;
  readonly integrand: Expr;
}

const without = (expr: Expr, isDropped: (symbol: FieldSymbol) => boolean): Expr =>
  mapFields(expr, (symbol) => (isDropped(symbol) ? 0 : symbol));

const coefficientOf = (expr: Expr, a: Expr, b: Expr): Expr => derivative(derivative(expr, a as string), b as string);

/** The terms that test the constraint, and those in which the multiplier acts on the other fields. */
function constraintIn(integrand: Expr, multiplier: string): Expr {
  const steady = without(integrand, ({ role }) => role === 'rate');
  const tested = without(steady, ({ role, component }) => role === 'test' && component !== multiplier);
  const others = without(steady, ({ role, component }) => role === 'test' && component === multiplier);
  const unknowns = fieldSymbolsIn(others).filter(({ component }) => component === multiplier);
  return add(tested, ...unknowns.map(symbolOf).map((symbol) => mul(derivative(others, symbol), symbol)));
}

/** The factor c of c ∇a · b, which the integrand may also hold integrated by parts, as −c a ∇ · b. */
function gradientFactor(volume: Expr, a: Expr, firstOfB: Expr, { grad }: Transport): Expr {
  return sub(coefficientOf(volume, grad(a)[0], firstOfB), coefficientOf(volume, a, grad(firstOfB)[0]));
}

/** The data of the constraint on a boundary, and a bound on the error of their quadrature. */
function balanceOn(integrand: Expr, q: string, { normal }: Transport): { outflow: Expr; tolerated: Expr } {
  const data = derivative(
    without(integrand, ({ role }) => role !== 'test'),
    q,
  );
  const velocity = normal.map((component) => derivative(data, component as string));
  const size = add(apply('abs', data), sqrt(dot(velocity, velocity)));
  return { outflow: mul(data, q), tolerated: mul(TOLERATED_NET_FLOW, size, q) };
}

/** Adds the constraint to the projection, the multiplier's gauge, and its preconditioner. */
export function withMultiplier(
  physics: Physics,
  transport: Transport,
  volume: Expr,
  boundaries: readonly BoundaryIntegrand[],
): Physics {
  const [multiplier] = multipliers(physics.fields);
  const [p, q] = [valueOf(multiplier.name), testOf(multiplier.name)];
  const factorsWith = ({ components: [first] }: Field): Expr[] => [
    gradientFactor(volume, p, testOf(first), transport),
    gradientFactor(volume, q, valueOf(first), transport),
  ];
  const vectors = physics.fields.filter(({ components }) => components.length > 1);
  const velocity = vectors.find((field) => factorsWith(field).every((c) => typeof c === 'number' && c !== 0));
  if (!velocity) {
    throw new InputError(
      `The equation's multiplier "${multiplier.name}" must constrain the divergence of a vector field, and act on it by its gradient, both with constant factors.`,
    );
  }
  const [onField, onConstraint] = factorsWith(velocity) as number[];

  // A constant drops out where the boundary's terms undo the integration by parts, or where there are neither.
  const isByParts = symbolsOf(volume).has(p);
  const closed = boundaries.filter(({ integrand }) => symbolsOf(integrand).has(p) === isByParts);
  const open = boundaries.filter((boundary) => !closed.includes(boundary));
  const hasOwnMass = coefficientOf(volume, p, q) !== 0;
  const [inVolume, ...onBoundaries] = [volume, ...boundaries.map(({ integrand }) => integrand)].map((integrand) =>
    balanceOn(integrand, q, transport),
  );
  const balance = (key: 'outflow' | 'tolerated', factor: number): Form =>
    sumOfForms(
      dx(mul(factor, inVolume[key])),
      ...boundaries.map(({ name }, k) => ds(name, mul(factor, onBoundaries[k][key]))),
    );
  const gauge: Gauge = {
    component: multiplier.name,
    anchors: open.map(({ name }) => name),
    otherwise: {
      mean: 0,
      outflow: balance('outflow', -1 / onConstraint),
      tolerated: balance('tolerated', 1 / Math.abs(onConstraint)),
    },
  };

  const slopeOf = (symbol: Expr): Expr => transport.grad(symbol)[0];
  const [first] = velocity.components;
  const stiffness = frozen(coefficientOf(volume, slopeOf(valueOf(first)), slopeOf(testOf(first))));
  const factor = onField * onConstraint;
  const saddle = { velocity, pressure: multiplier, transport, stiffness, open, closed, convects: false, factor };
  return {
    ...physics,
    projection: sumOfForms(
      physics.projection,
      mapIntegrands(physics.equation, (integrand) => constraintIn(integrand, multiplier.name)),
    ),
    gauges: hasOwnMass ? [] : [gauge],
    schur: { [multiplier.name]: pressureSchur(saddle) },
  };
}
