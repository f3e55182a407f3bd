import { type Field, fieldOf, inUnits } from '../../forms/field.js';
import type { Body } from '../../geometry/motion/body.js';
import { mul, sub } from '../../symbolic/expression.js';
import { scale, type Vector } from '../../symbolic/vector.js';
import { boundariesWith, type Conditions, patchesAmong } from '../conditions.js';
import { conjugateHeat } from '../conduction/equation.js';
import type { Conductor } from '../conduction/schema.js';
import type { HeatCondition, HeatData } from '../heat/equation.js';
import type { Physics, Setting } from '../physics.js';
import { Transport } from '../transport.js';
import type { FlowData } from './data.js';
import { carrierOf } from './fields.js';
import { requirementsOn } from './variables.js';

export interface CarriedHeatData extends Omit<HeatData, 'velocity'> {
  /** Boussinesq's buoyancy: gravity acts on 1 − expansion (T − reference). */
  readonly expansion: number;
  readonly reference: number;
  readonly boundaries: Conditions;
}

export const temperatureField = ({ order }: Setting): Field => fieldOf('temperature', order, { components: ['T'] });

/** The force per mass that the temperature exerts on the flow. */
export function buoyancyOf(
  setting: Setting,
  fluid: FlowData,
  { expansion, reference, exact }: CarriedHeatData,
): Vector {
  const [temperature] = inUnits(temperatureField(setting));
  // A manufactured force already holds the exact temperature's buoyancy.
  const neutral = exact !== undefined && !fluid.source ? exact : reference;
  return scale(mul(-expansion, sub(temperature, neutral)), fluid.gravity);
}

/** The heat equation, with the flow's velocity. */
export function carriedHeat(
  setting: Setting,
  fluid: FlowData,
  data: CarriedHeatData,
  bodies: readonly Body[],
  conductors: ReadonlyMap<Body, Conductor>,
): Physics {
  const velocity = carrierOf(setting);
  const manufactured =
    fluid.exact && new Transport(setting, data.diffusivity, velocity).sourceOf(data.exact!, fluid.exact.velocity);
  const boundaries = boundariesWith<HeatCondition>(data.boundaries, bodies, setting.dimension);
  const { inflows, ...physics } = conjugateHeat(
    setting,
    temperatureField(setting),
    { ...data, velocity, source: data.source ?? manufactured },
    boundaries,
    conductors,
  );
  const columns = [...inflows].map(([boundary, form]) => ({
    name: `${boundary}.heat`,
    integrals: [form],
    isLater: patchesAmong(boundaries).includes(boundary),
  }));
  const requirements = requirementsOn('physics.heat.source', data.source);
  return { ...physics, monitors: [...physics.monitors, ...columns], requirements };
}
