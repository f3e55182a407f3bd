import { inUnits } from '../../forms/field.js';
import { ds, dsEach, dx, type Form } from '../../forms/form.js';
import { componentsOf } from '../../geometry/motion/free.js';
import { type Expr, mul, square, sub } from '../../symbolic/expression.js';
import { cross, dot, minus, scale, type Vector } from '../../symbolic/vector.js';
import { asReported, type Reported } from '../conditions.js';
import { type ErrorForms, outputOf, type Physics, probesOf, type WallFlux } from '../physics.js';
import { balanceColumns } from './balances.js';
import type { FlowBoundary } from './boundaries.js';
import type { FlowData } from './data.js';
import type { FlowVariables } from './fields.js';
import { roughViscosity } from './viscosity.js';

/** The fluid's force on a body or a patch along the three axes, and then its moment about the body's center. */
function loadsOn({ parts, isPatch }: Reported<FlowBoundary>, position: Vector, density: number): Form[] {
  const ofParts = parts.map(({ name, body, numericalFlux, loadingFlux }) => {
    const force = scale(-density, isPatch ? numericalFlux : loadingFlux);
    const moment = cross(minus(position, body!.center), force);
    const outOfPlane = position.length === 2 ? [0, 0, 0] : [];
    return [...force, ...outOfPlane, ...moment].map((integrand) => ds(name, integrand));
  });
  return ofParts[0].map((_, k) => ofParts.flatMap((forms) => forms[k]));
}

/** The fluid's stress on the bodies, with Nitsche's terms: its part against the wall, and that along it. */
function stressOnWalls(boundaries: readonly FlowBoundary[], normal: Vector, density: number): WallFlux[] {
  const walls = boundaries.filter(({ body }) => body);
  const stress = ({ numericalFlux }: FlowBoundary): Vector => scale(-density, numericalFlux);
  const pressure = (wall: FlowBoundary): Expr => dot(stress(wall), normal);
  const shear = (wall: FlowBoundary): Vector => minus(stress(wall), scale(pressure(wall), normal));
  return [
    { name: 'pressure', components: [dsEach(walls, pressure)] },
    { name: 'shear', components: normal.map((_, axis) => dsEach(walls, (wall) => shear(wall)[axis])) },
  ];
}

function vorticityOf({ u, transport }: FlowVariables): Vector {
  const gradient = u.map(transport.grad);
  const about = (axis: number): Expr => {
    const [i, j] = [(axis + 1) % 3, (axis + 2) % 3];
    return sub(gradient[j][i], gradient[i][j]);
  };
  return (u.length === 2 ? [2] : [0, 1, 2]).map(about);
}

function errorsOf(
  { u, pressure, transport }: FlowVariables,
  exact: NonNullable<FlowData['exact']>,
  boundaries: readonly FlowBoundary[],
): ErrorForms {
  const held = boundaries.filter(({ velocity }) => velocity);
  const { final, energy } = transport.errorForms(minus(u, exact.velocity), held);
  return { final: { ...final, pressureL2: dx(square(sub(inUnits(pressure)[0], exact.pressure))) }, energy };
}

/** What is measured of a flow: its fields, the loads on its bodies, and its errors. */
export function flowResults(
  variables: FlowVariables,
  { density, viscosity, gravity, exact }: FlowData,
  boundaries: readonly FlowBoundary[],
): Pick<Physics, 'outputs' | 'wallFluxes' | 'probes' | 'monitors' | 'medium' | 'errors'> {
  const { velocity, pressure, transport } = variables;
  const { dimension, position } = transport;
  const loaded = asReported(boundaries)
    .filter(({ parts }) => parts[0].body)
    .map((reported) => ({ ...reported, forms: loadsOn(reported, position, density) }));
  const loads = new Map(loaded.map(({ name, forms }) => [name, forms]));
  const loadColumns = loaded.flatMap(({ name: place, isPatch, forms }) =>
    componentsOf(dimension, 'f', 'm').map(({ name, k }) => ({
      name: `${place}.${name}`,
      integrals: [forms[k]],
      isLater: isPatch,
    })),
  );
  const varying = typeof viscosity === 'number' ? [] : [{ name: 'viscosity', components: [transport.diffusivity] }];
  return {
    outputs: [
      outputOf(velocity),
      outputOf(pressure),
      { name: 'vorticity', components: vorticityOf(variables) },
      ...varying,
    ],
    wallFluxes: stressOnWalls(boundaries, transport.normal, density),
    probes: [...probesOf(velocity), ...probesOf(pressure)],
    monitors: [...loadColumns, ...balanceColumns(variables, boundaries)],
    medium: {
      gravity,
      loads,
      viscosity: mul(density, transport.diffusivity),
      density,
      velocity,
      boundaries: new Map(boundaries.map((boundary) => [boundary.name, boundary])),
      // The mass that the body displaces, and Stokes's drag.
      resistance: ({ volume, radius }) => ({
        addedMass: density * volume,
        drag: 6 * Math.PI * density * roughViscosity(viscosity) * radius ** (dimension - 2),
      }),
    },
    errors: exact && errorsOf(variables, exact, boundaries),
  };
}
