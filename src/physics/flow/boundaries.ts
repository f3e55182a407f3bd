import { type BoundaryTerms, givenFlux, nitsche } from '../../forms/nitsche.js';
import type { Body } from '../../geometry/motion/body.js';
import { add, mul } from '../../symbolic/expression.js';
import { minus, scale, times, transpose, type Vector } from '../../symbolic/vector.js';
import type { Boundary } from '../conditions.js';
import type { FlowCondition } from './data.js';
import type { FlowVariables } from './fields.js';

/** A boundary's terms. Their numerical flux is its stress on the fluid, per unit density. */
export interface FlowBoundary extends BoundaryTerms {
  readonly name: string;
  readonly body?: Body;
  /** Whether the fluid cannot pass it. */
  readonly isWall: boolean;
  /** What the fluid is held to, at least along the normal. None on an open boundary. */
  readonly velocity?: Vector;
}

/** ν ∂u/∂n − p n = 0, which leaves ν ∇uᵀ n of the stress. */
function outflowStress({ u, transport }: FlowVariables): Vector {
  const { grad, normal, inflow, diffusivity, alongNormal } = transport;
  // Fluid that comes back in is held to the normal, lest it bring in energy without bound.
  const backflow = scale(mul(0.5, inflow), minus(u, alongNormal(u)));
  return minus(scale(diffusivity, times(transpose(u.map(grad)), normal)), backflow);
}

export function wallVelocity({ u, transport }: FlowVariables, body?: Body): Vector {
  if (!body) return scale(0, u);
  // The mesh carries a deforming wall, so that the fluid follows the wall as the map has placed it.
  return body.rigid ? body.velocity : transport.meshVelocity;
}

export function flowBoundary(
  variables: FlowVariables,
  { name, body, condition }: Boundary<FlowCondition> & { condition: FlowCondition },
): FlowBoundary {
  const { u, v, p, q, pressure, transport } = variables;
  if (condition.type === 'traction')
    return { name, body, isWall: false, ...givenFlux(v, scale(1 / pressure.scale, condition.traction)) };
  if (condition.type === 'outflow') return { name, body, isWall: false, ...givenFlux(v, outflowStress(variables)) };
  const velocity = condition.type === 'velocity' ? condition.velocity : wallVelocity(variables, body);
  const terms = nitsche(v, {
    flux: variables.traction(u, p),
    testFlux: variables.traction(v, q),
    miss: minus(u, velocity),
    penalty: add(transport.penalty, transport.inflow),
    held: condition.type === 'slip' ? transport.alongNormal : undefined,
  });
  return { name, body, isWall: condition.type !== 'velocity', velocity, ...terms };
}
