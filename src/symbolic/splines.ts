// An expression names a spline by a number that is made from its content. So expressions stay small, plain data, and
// mean the same in every process that has registered the spline.
import { createHash } from 'node:crypto';
import { type Spline, splineDerivative } from '../numerics/spline.js';

/** The names of a spline's derivatives follow its own. The fourth is zero, as are all after it. */
const ORDERS = 5;

const registered = new Map<number, Spline>();

/** Makes a spline known to this process, and gives its name. */
export function registerSpline(spline: Spline): number {
  const hash = createHash('sha256').update(spline.knots).update(spline.coefficients).update(`${spline.repeats}`);
  const name = hash.digest().readUIntBE(0, 6) * ORDERS;
  if (!registered.has(name)) registered.set(name, spline);
  return name;
}

export const derivativeOfSpline = (name: number): number => (name % ORDERS === ORDERS - 1 ? name : name + 1);

export function splineNamed(name: number): Spline {
  if (!registered.has(name)) {
    if (name % ORDERS === 0) throw new Error(`no spline ${name} is registered`);
    registered.set(name, splineDerivative(splineNamed(name - 1)));
  }
  return registered.get(name)!;
}
