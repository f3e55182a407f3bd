import { defectOf, type Form, mobilityOf, testOf, valueOf } from '../../forms/form.js';
import { add, apply, div, type Expr, frozen, mul } from '../../symbolic/expression.js';
import { dot } from '../../symbolic/vector.js';
import type { Multiplier } from '../physics.js';
import type { Transport } from '../transport.js';

/** Holds the pressure to zero where the boundary is open. */
const OPEN_PENALTY = 20;

/** The forms that precondition the pressure of a flow. `stiffness` is the viscosity that resists a divergence. */
export function pressureSchur(
  transport: Transport,
  velocity: readonly string[],
  stiffness: Expr,
  open: readonly boolean[],
  convects: boolean,
): Multiplier {
  const { grad, normal, overLength, relative, inflow } = transport;
  const [p, q] = [valueOf('p'), testOf('p')];
  // A computed mobility can dip below zero beside a wall.
  const mobility = velocity.map((name) => apply('abs', mobilityOf(name)));
  const mean = div(add(...mobility), mobility.length);
  const form = (volume: Expr, onOpen: Expr = 0, onClosed: Expr = 0): Form => ({
    volume,
    boundaries: open.map((isOpen) => (isOpen ? onOpen : onClosed)),
  });
  const convected = (term: Expr): Expr => div(mul(mean, term, q), stiffness);
  return {
    unit: { volume: add(...velocity.map(testOf)) },
    mass: { volume: div(mul(p, q), stiffness), ghost: div(defectOf(mul(p, q)), stiffness) },
    laplacian: {
      ...form(
        dot(
          grad(p).map((slope, i) => mul(mobility[i], slope)),
          grad(q),
        ),
        mul(OPEN_PENALTY, overLength(normal), mean, p, q),
      ),
      ghost: mul(mean, defectOf(dot(grad(p), grad(q)))),
    },
    convection: convects
      ? form(convected(dot(relative.map(frozen), grad(p))), 0, convected(mul(frozen(inflow), p)))
      : undefined,
  };
}
