import type { Body } from '../../geometry/motion/body.js';
import { defectOf, testOf, valueOf } from '../../forms/form.js';
import { add, AXES, div, frozen, mul, neg, sub } from '../../symbolic/expression.js';
import { dot, inner, minus, plus, scale } from '../../symbolic/vector.js';
import { flowBoundary, traction } from './boundaries.js';
import type { FlowCondition, FlowData } from './data.js';
import { flowResults } from './results.js';
import { CONTINUATION, INVERSE_STEP, type Physics } from '../physics.js';
import { pressureSchur } from './schur.js';
import { type Setting, Transport } from '../transport.js';

/** Upwinding looks no further ahead than this many slabs. Where a flow turns back, its direction would have no solution. */
const UPWIND_SLABS = 4;

/**
 * ∂u/∂t + u · ∇u − ∇ · σ = source + gravity and ∇ · u = 0, with σ = ν (∇u + ∇uᵀ) − p I. Stokes flow lacks u · ∇u. The
 * equation is per unit density, so the field p is the pressure over the density.
 */
export function flow(
  setting: Setting,
  data: FlowData,
  given: readonly (FlowCondition | undefined)[],
  bodies: readonly Body[],
): Physics {
  const { viscosity, density, gravity, exact } = data;
  const names = AXES.slice(0, setting.dimension).map((axis) => `u${axis}`);
  const [u, v, p, q] = [names.map(valueOf), names.map(testOf), valueOf('p'), testOf('p')];
  const zero = names.map(() => 0);
  const convects = data.type !== 'stokes';
  const transport = new Transport(setting, viscosity, scale(!convects ? 0 : setting.steady ? CONTINUATION : 1, u));
  const { grad, divergence, normal, upwinding } = transport;

  const manufactured = exact?.velocity.map((component, i) =>
    add(transport.sourceOf(component, convects ? exact.velocity : zero), div(grad(exact.pressure)[i], density)),
  );
  const force = plus(data.source ? plus(data.source, gravity) : (manufactured ?? gravity), data.buoyancy ?? zero);
  const byDefault: FlowCondition = exact ? { type: 'velocity', velocity: exact.velocity } : { type: 'wall' };
  const boundaries = given.map((condition = byDefault, k) =>
    flowBoundary(transport, u, p, density, condition, bodies[k]),
  );
  const open = boundaries.map(({ velocity }) => !velocity);

  const acceleration = names.map((name) => transport.materialRate(name));
  const constraint = neg(add(mul(p, divergence(v)), mul(q, divergence(u))));
  const leastRate = setting.steady ? 0 : div(INVERSE_STEP, UPWIND_SLABS);
  const streamline = names.map((name, i) => transport.streamline(name, sub(grad(p)[i], force[i]), leastRate));
  const upwind = convects ? add(...streamline, mul(upwinding, divergence(u), divergence(v))) : 0;
  const stiffness = frozen(add(2 * viscosity, upwinding));
  const pressureGhost = defectOf(neg(mul(p, q)));
  const mass = transport.mass(names);
  const boundaryVelocity = boundaries.map(({ velocity }) => velocity ?? zero);

  return {
    fields: [...names.map((name) => ({ name, order: setting.order })), { name: 'p', order: setting.order - 1 }],
    equation: {
      volume: add(
        dot(minus(acceleration, force), v),
        inner(transport.viscousStress(u), v.map(grad)),
        constraint,
        upwind,
      ),
      gate: convects ? upwinding : undefined,
      boundaries: boundaries.map(({ stress, miss }) => neg(add(dot(stress, v), dot(miss, traction(transport, v, q))))),
      ghost: add(...names.map((name) => transport.ghostPenalty(name)), div(pressureGhost, stiffness)),
    },
    projection: {
      volume: add(mass.volume, constraint),
      boundaries: boundaries.map(({ miss }, k) =>
        open[k] ? 0 : add(mul(p, dot(v, normal)), mul(q, dot(miss, normal))),
      ),
      ghost: add(mass.ghost, mul(pressureGhost, transport.inverseSizeSquared)),
    },
    initial: data.initial ?? exact?.velocity ?? zero,
    multiplier: pressureSchur(transport, names, stiffness, open, convects),
    gauges: [{ field: 'p', anchors: open, otherwise: { mean: div(exact?.pressure ?? 0, density), boundaryVelocity } }],
    ...flowResults(transport, u, p, data, boundaries, bodies),
  };
}
