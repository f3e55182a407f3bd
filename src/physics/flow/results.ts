import type { Body } from '../../geometry/motion/body.js';
import { componentsOf } from '../../geometry/motion/free.js';
import { AXES, type Expr, mul, square, sub } from '../../symbolic/expression.js';
import { cross, minus, scale, type Vector } from '../../symbolic/vector.js';
import type { FlowBoundary } from './boundaries.js';
import type { FlowData } from './data.js';
import type { Physics } from '../physics.js';
import type { Transport } from '../transport.js';

/** What is measured of a flow: its fields, the loads on its bodies, and its errors. */
export function flowResults(
  transport: Transport,
  u: Vector,
  p: Expr,
  { density, viscosity, gravity, exact }: FlowData,
  boundaries: readonly FlowBoundary[],
  bodies: readonly Body[],
): Pick<Physics, 'outputs' | 'probes' | 'monitors' | 'fluid' | 'errors'> {
  const pressure = mul(density, p);
  const gradient = u.map(transport.grad);
  const curl = (axis: number): Expr =>
    sub(gradient[(axis + 2) % 3][(axis + 1) % 3], gradient[(axis + 1) % 3][(axis + 2) % 3]);
  const loads = bodies.map((body, index) => {
    const onBody = scale(-density, boundaries[index].stress);
    const moment = cross(minus(transport.position, body.center), onBody);
    return [...onBody, ...(u.length === 2 ? [0, 0, 0] : []), ...moment].map((value) => ({
      boundaries: bodies.map((other) => (other === body ? value : 0)),
    }));
  });
  const given = boundaries.map(({ velocity }) => velocity !== undefined);
  const errors = exact && transport.errorForms(minus(u, exact.velocity), given);
  return {
    outputs: [
      { name: 'velocity', components: u },
      { name: 'pressure', components: [pressure] },
      { name: 'vorticity', components: (u.length === 2 ? [2] : [0, 1, 2]).map(curl) },
    ],
    probes: [...u.map((value, i) => ({ name: `u${AXES[i]}`, value })), { name: 'p', value: pressure }],
    monitors: bodies.flatMap((body, index) =>
      componentsOf(u.length, 'f', 'm').map(({ name, k }) => ({ name: `${body.name}.${name}`, form: loads[index][k] })),
    ),
    fluid: { density, viscosity, gravity, loads },
    errors: errors && {
      ...errors,
      final: { ...errors.final, pressureL2: { volume: square(sub(pressure, exact.pressure)) } },
    },
  };
}
