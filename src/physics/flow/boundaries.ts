import type { Body } from '../../geometry/motion/body.js';
import { add, type Expr, mul } from '../../symbolic/expression.js';
import { dot, minus, scale, times, transpose, type Vector } from '../../symbolic/vector.js';
import type { FlowCondition } from './data.js';
import type { Transport } from '../transport.js';

/** A boundary's stress on the fluid; and where its velocity is given, that velocity and what the fluid misses it by. */
export interface FlowBoundary {
  readonly stress: Vector;
  readonly velocity?: Vector;
  readonly miss: Vector;
}

/** σ n, per unit density. */
export const traction = (transport: Transport, u: Vector, p: Expr): Vector =>
  minus(times(transport.viscousStress(u), transport.normal), scale(p, transport.normal));

/** Nitsche's numerical stress for a condition on a body, or on a face of the box. */
export function flowBoundary(
  transport: Transport,
  u: Vector,
  p: Expr,
  density: number,
  condition: FlowCondition,
  body?: Body,
): FlowBoundary {
  const { grad, normal, penalty, inflow, diffusivity } = transport;
  const zero = u.map(() => 0);
  const alongNormal = (of: Vector): Vector => scale(dot(of, normal), normal);
  if (condition.type === 'traction') return { stress: scale(1 / density, condition.traction), miss: zero };
  if (condition.type === 'outflow') {
    // Fluid that comes back in is held to the normal, lest it bring in energy without bound.
    const backflow = scale(mul(0.5, inflow), minus(u, alongNormal(u)));
    return { stress: minus(scale(diffusivity, times(transpose(u.map(grad)), normal)), backflow), miss: zero };
  }
  // The mesh carries a deforming wall, so that the fluid follows the wall as the map has placed it.
  const ofWall = !body ? zero : body.rigid ? body.velocity : transport.meshVelocity;
  const velocity = condition.type === 'velocity' ? condition.velocity : ofWall;
  const held = condition.type === 'slip' ? alongNormal : (all: Vector): Vector => all;
  const miss = held(minus(u, velocity));
  return { stress: minus(held(traction(transport, u, p)), scale(add(penalty, inflow), miss)), velocity, miss };
}
