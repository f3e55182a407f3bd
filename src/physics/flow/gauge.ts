import { dsEach } from '../../forms/form.js';
import type { Gauge } from '../../solver/gauge.js';
import { type Expr, mul, sqrt } from '../../symbolic/expression.js';
import { dot, type Vector } from '../../symbolic/vector.js';
import type { FlowBoundary } from './boundaries.js';
import type { FlowVariables } from './fields.js';

/** A net flow below this share of the boundary's speed is the error of its quadrature, and is spread over the volume. */
export const TOLERATED_NET_FLOW = 1e-3;
/** The same for a wall that takes the mesh's velocity, which is only linear on each cell. */
const TOLERATED_FROM_MESH = 3e-2;

/** An open boundary fixes the pressure's level. In a closed chamber it has the mean of `mean`. */
export function pressureGauge(
  { pressure, q, transport }: FlowVariables,
  boundaries: readonly FlowBoundary[],
  mean: Expr,
): Gauge {
  const { normal, meshVelocity } = transport;
  const closed = boundaries.flatMap(({ name, velocity }) => (velocity ? [{ name, velocity }] : []));
  const share = (velocity: Vector): number => (velocity === meshVelocity ? TOLERATED_FROM_MESH : TOLERATED_NET_FLOW);
  return {
    component: pressure.components[0],
    anchors: boundaries.filter(({ velocity }) => !velocity).map(({ name }) => name),
    otherwise: {
      mean,
      outflow: dsEach(closed, ({ velocity }) => mul(dot(velocity, normal), q)),
      tolerated: dsEach(closed, ({ velocity }) => mul(share(velocity), sqrt(dot(velocity, velocity)), q)),
    },
  };
}
