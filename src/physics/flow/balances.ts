import { inUnits } from '../../forms/field.js';
import { ds, dx } from '../../forms/form.js';
import { AXES, mul } from '../../symbolic/expression.js';
import { dot, inner, minus } from '../../symbolic/vector.js';
import type { Monitor } from '../physics.js';
import { type FlowBoundary, wallVelocity } from './boundaries.js';
import type { FlowVariables } from './fields.js';

/** The volume that leaves through a boundary per time, and its mean pressure. One that bounds no fluid has none. */
function portColumns(variables: FlowVariables, { name, body, velocity }: FlowBoundary): Monitor[] {
  const { u, pressure, transport } = variables;
  // Where the velocity is given, it is that and not the fluid's which balances the discrete equations.
  const leaving = dot(minus(velocity ?? u, wallVelocity(variables, body)), transport.normal);
  return [
    { name: `${name}.flow`, integrals: [ds(name, leaving)] },
    {
      name: `${name}.pressure`,
      integrals: [ds(name, inUnits(pressure)[0]), ds(name, 1)],
      combine: (force, area) => (area > 0 ? force / area : undefined),
    },
  ];
}

/** The columns with which a flow's volume, energy and momentum can be balanced. */
export function balanceColumns(variables: FlowVariables, boundaries: readonly FlowBoundary[]): Monitor[] {
  const { u, pressure, transport } = variables;
  const density = pressure.scale;
  const powerOf = ({ name, numericalFlux, velocity }: FlowBoundary): Monitor => ({
    name: `${name}.power`,
    integrals: [ds(name, mul(density, dot(numericalFlux, velocity ?? u)))],
  });
  const dissipation = inner(variables.viscousStress(u), u.map(transport.grad));
  const columns: Monitor[] = [
    ...boundaries.filter(({ isWall }) => !isWall).flatMap((boundary) => portColumns(variables, boundary)),
    ...boundaries.filter(({ body }) => body).map(powerOf),
    { name: 'energy', integrals: [dx(mul(density / 2, dot(u, u)))] },
    { name: 'dissipation', integrals: [dx(mul(density, dissipation))] },
    ...u.map((speed, axis) => ({ name: `momentum.${AXES[axis]}`, integrals: [dx(mul(density, speed))] })),
  ];
  return columns.map((column) => ({ ...column, isLater: true }));
}
