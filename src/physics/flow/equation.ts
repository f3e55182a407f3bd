import { dGhost, dsEach, dx, sumOfForms } from '../../forms/form.js';
import { defectOf } from '../../forms/symbols.js';
import { add, div, frozen, mul, neg, sub } from '../../symbolic/expression.js';
import { dot, inner, minus, plus, scale } from '../../symbolic/vector.js';
import type { Boundary } from '../conditions.js';
import { missesOf, type Physics, type Setting } from '../physics.js';
import { massOf } from '../transport.js';
import { FlowBoundaries } from './boundaries.js';
import type { FlowCondition, FlowData } from './data.js';
import { PressureDatum } from './datum.js';
import { FlowVariables } from './fields.js';
import { filmFlux } from './film.js';
import { pressureGauge } from './gauge.js';
import { portsOf } from './ports.js';
import { flowResults } from './results.js';
import { pressureSchur } from './schur.js';
import { forceOfVariation, manufacturedForce, rheologyOf } from './viscosity.js';

/** ∂u/∂t + u · ∇u − ∇ · σ = source + gravity and ∇ · u = 0, with σ = ν (∇u + ∇uᵀ) − p I. Stokes flow lacks u · ∇u. */
export function flow(setting: Setting, data: FlowData, given: readonly Boundary<FlowCondition>[]): Physics {
  const { viscosity, density, exact } = data;
  const ports = portsOf(given, exact ? { type: 'velocity', velocity: exact.velocity } : { type: 'wall' });
  // A manufactured force holds gravity already.
  const gravity = exact && !data.source ? data.gravity.map(() => 0) : data.gravity;
  // Along an axis that wraps, no pressure bears the weight.
  const borne = gravity.map((component, axis) => (setting.periodic?.[axis] ? 0 : component));
  const datum = new PressureDatum(setting, { density, gravity: borne }, ports);
  const variables = new FlowVariables(setting, data, add(datum.level, datum.hydrostatic));
  const { velocity, pressure, u, v, p, q, transport } = variables;
  const { grad, divergence, normal, upwinding } = transport;
  const { components } = velocity;
  const zero = scale(0, u);
  const convects = data.type !== 'stokes';

  const manufactured = exact && manufacturedForce(setting, data, exact.velocity, div(exact.pressure, density));
  const force = plus(data.source ?? manufactured ?? zero, minus(gravity, datum.gravity), data.buoyancy ?? zero);
  const { all: boundaries, uniforms, globals } = new FlowBoundaries(setting, data, variables, datum, ports);
  const rheology = rheologyOf(viscosity, u);
  const open = boundaries.filter((boundary) => !boundary.velocity);
  const closed = boundaries.filter((boundary) => boundary.velocity);

  const turning = transport.turning(exact && !data.source ? minus(u, exact.velocity) : u);
  const acceleration = plus(
    components.map((component) => transport.materialRate(component)),
    turning,
  );
  const momentum = add(dot(minus(acceleration, force), v), inner(variables.viscousStress(u), v.map(grad)));
  const constraint = neg(add(mul(p, divergence(v)), mul(q, divergence(u))));
  const rest = minus(plus(grad(p), turning), plus(force, forceOfVariation(transport.diffusivity, u)));
  const streamline = components.map((component, i) => transport.streamline(component, rest[i]));
  const residual = components.map((component, i) => transport.residual(component, rest[i]));
  const gradDiv = mul(upwinding, divergence(u), divergence(v));
  /** The viscosity that resists a divergence. */
  const stiffness = frozen(add(mul(2, transport.diffusivity), upwinding));
  const pressureGhost = defectOf(neg(mul(p, q)));
  const start = data.initial ?? exact?.velocity ?? zero;

  return {
    fields: [velocity, pressure],
    ...rheology,
    uniforms: { ...rheology.uniforms, ...uniforms },
    globals,
    equation: sumOfForms(
      convects ? dx(add(momentum, constraint, ...streamline, gradDiv), upwinding) : dx(add(momentum, constraint)),
      filmFlux(variables, residual),
      dGhost(add(...components.map((component) => transport.ghostPenalty(component)), div(pressureGhost, stiffness))),
      dsEach(boundaries, ({ integrand }) => integrand),
    ),
    projection: sumOfForms(
      massOf(components),
      dx(constraint),
      dGhost(mul(pressureGhost, transport.inverseSizeSquared)),
      dsEach(closed, (boundary) => add(mul(p, dot(v, normal)), mul(q, dot(minus(u, boundary.velocity!), normal)))),
    ),
    initial: Object.fromEntries(components.map((component, i) => [component, start[i]])),
    schur: { [pressure.name]: pressureSchur({ velocity, pressure, transport, stiffness, open, closed, convects }) },
    gauges: [pressureGauge(variables, boundaries, div(sub(exact?.pressure ?? 0, pressure.offset!), density))],
    misses: missesOf(velocity, transport.diffusivity, boundaries),
    ...flowResults(variables, data, boundaries),
  };
}
