// Fluid that enters an open boundary at a given pressure brings the kinetic energy ½ |u|² along for nothing, and that can
// feed its own inflow. The stress −½ |u · n| u takes exactly this energy out (Braack and Mucha, 2014), but would also bend
// the flow into a true inlet. So its normal part is switched on only where the flow crosses at a slant, and comes back
// from a pressure to which fluid also leaves.
import { dsEach } from '../../forms/form.js';
import { apply, type Expr, max, mul, sqrt, symbolsOf } from '../../symbolic/expression.js';
import { dot, minus, plus, scale, type Vector } from '../../symbolic/vector.js';
import type { Monitor } from '../physics.js';
import type { FlowVariables } from './fields.js';
import type { Port } from './ports.js';

/** The switch rises from 0 to 1 with the lesser of two ratios: of the speed along to that across, and of what leaves to what enters. */
const RAMP = { from: 0.1, to: 0.2 };

export const backflowSwitchOf = (port: Port): string => port.symbol('backflow');

/** A traction that may hold a shear states the whole stress of some known flow, and is left as it is. */
export function mayShear(traction: Vector, normal: Vector): boolean {
  if (normal.every((component) => typeof component === 'number'))
    return traction.some((component, axis) => normal[axis] === 0 && component !== 0);
  return ['x', 'y', 'z'].some((axis) => symbolsOf(...traction).has(axis));
}

/** The stress against backflow, per unit density. `slip` is the velocity relative to the boundary. */
export function backflowStress({ transport }: FlowVariables, slip: Vector, across: Expr, along: Expr): Vector {
  const normalPart = transport.alongNormal(slip);
  return scale(mul(-0.5, transport.inflow), plus(scale(across, normalPart), scale(along, minus(slip, normalPart))));
}

const ramp = (ratio: number): number => Math.max(0, Math.min(1, (ratio - RAMP.from) / (RAMP.to - RAMP.from)));

/** `reservoir` are the ports that open to the same pressure as this one, which is among them. */
export function backflowSwitch(
  { transport }: FlowVariables,
  port: Port,
  reservoir: readonly Port[],
  slip: Vector,
  steady: boolean,
): Monitor {
  const { normal, relative, inflow } = transport;
  const tangential = minus(slip, transport.alongNormal(slip));
  const speeds = [sqrt(dot(tangential, tangential)), apply('abs', dot(slip, normal)), inflow];
  const outflow = max(0, dot(relative, normal));
  return {
    name: backflowSwitchOf(port),
    integrals: [
      ...speeds.map((speed) => dsEach(port.parts, () => speed)),
      dsEach(
        reservoir.flatMap(({ parts }) => parts),
        () => outflow,
      ),
    ],
    combine(along, across, entering, leaving) {
      // A steady flow is solved again if its switch rises, which is of no use while nothing enters.
      if (along === 0 || (steady && entering === 0)) return 0;
      return ramp(Math.min(along / across, entering > 0 ? leaving / entering : Infinity));
    },
  };
}
