import { inUnits } from '../../forms/field.js';
import { dsEach, dx } from '../../forms/form.js';
import { AXES, type Expr, mul } from '../../symbolic/expression.js';
import { dot, inner, minus } from '../../symbolic/vector.js';
import { asReported, type Reported } from '../conditions.js';
import type { Monitor } from '../physics.js';
import { type FlowBoundary, wallVelocity } from './boundaries.js';
import type { FlowVariables } from './fields.js';

/** The volume that leaves through a boundary per time, and its mean pressure. One that bounds no fluid has none. */
function portColumns(variables: FlowVariables, { name, parts }: Reported<FlowBoundary>): Monitor[] {
  const { u, pressure, transport } = variables;
  // A body whose own condition is a wall has these columns only by patch.
  if (parts[0].isWall) return [];
  const passable = parts.filter(({ isWall }) => !isWall);
  // Where the velocity is given, it is that and not the fluid's which balances the discrete equations.
  const leaving = ({ body, velocity }: FlowBoundary): Expr =>
    dot(minus(velocity ?? u, wallVelocity(variables, body)), transport.normal);
  return [
    { name: `${name}.flow`, integrals: [dsEach(passable, leaving)] },
    {
      name: `${name}.pressure`,
      integrals: [dsEach(passable, () => inUnits(pressure)[0]), dsEach(passable, () => 1)],
      combine: (force, area) => (area > 0 ? force / area : undefined),
    },
  ];
}

function powerColumn({ u, pressure }: FlowVariables, { name, parts }: Reported<FlowBoundary>): Monitor {
  const isSolid = parts.every(({ body, isWall }) => isWall && body!.rigid);
  const power = ({ loadingFlux, numericalFlux, velocity }: FlowBoundary): Expr =>
    mul(pressure.scale, dot(isSolid ? loadingFlux : numericalFlux, velocity ?? u));
  return { name: `${name}.power`, integrals: [dsEach(parts, power)] };
}

/** The columns with which a flow's volume, energy and momentum can be balanced. */
export function balanceColumns(variables: FlowVariables, boundaries: readonly FlowBoundary[]): Monitor[] {
  const { u, pressure, transport } = variables;
  const density = pressure.scale;
  const reported = asReported(boundaries);
  const dissipation = inner(variables.viscousStress(u), u.map(transport.grad));
  const columns: Monitor[] = [
    ...reported.flatMap((boundary) => portColumns(variables, boundary)),
    ...reported.filter(({ parts, isPatch }) => parts[0].body && !isPatch).map((body) => powerColumn(variables, body)),
    { name: 'energy', integrals: [dx(mul(density / 2, dot(u, u)))] },
    { name: 'dissipation', integrals: [dx(mul(density, dissipation))] },
    ...u.map((speed, axis) => ({ name: `momentum.${AXES[axis]}`, integrals: [dx(mul(density, speed))] })),
  ];
  return columns.map((column) => ({ ...column, isLater: true }));
}
