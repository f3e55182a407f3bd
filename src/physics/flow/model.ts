import { compose } from '../compose.js';
import { boundariesWith, entryFor } from '../conditions.js';
import { HEAT_CONDITIONS } from '../heat/model.js';
import type { Model, Objection, Statement } from '../model.js';
import type { Setting } from '../physics.js';
import { buoyancyOf, carriedHeat, temperatureField } from './carried-heat.js';
import type { FlowCondition } from './data.js';
import { flow } from './equation.js';
import { flowFields } from './fields.js';
import { FLOW_CONDITIONS, flowSchema, type FlowSection } from './schema.js';

function objection({ physics }: Statement<FlowSection>, { order }: Setting): Objection | undefined {
  const { heat, exact, gravity } = physics;
  if (order < 2) return { path: ['method', 'spaceOrder'], message: 'flow needs order 2 or 3.' };
  if (heat && (heat.exact === undefined) !== (exact === undefined)) {
    const message = 'give an exact solution for both the flow and the heat, or for neither.';
    return { path: ['physics', 'heat'], message };
  }
  if (heat?.expansion && gravity.every((component) => component === 0)) {
    const message = 'there is no buoyancy without physics.gravity. Set that too.';
    return { path: ['physics', 'heat', 'expansion'], message };
  }
  return undefined;
}

export const flowModel: Model<FlowSection> = {
  types: ['stokes', 'navier-stokes'],
  schema: flowSchema,
  conditions: FLOW_CONDITIONS,
  tolerance: 1e-10,
  objection,

  furtherConditions: ({ heat }) =>
    heat ? [{ key: 'heat.boundaries', equation: 'heat', given: heat.boundaries, kinds: HEAT_CONDITIONS }] : [],

  formulas: ({ source, initial, heat, exact }) => ({
    source,
    initial,
    'heat.source': heat?.source,
    'heat.initial': heat?.initial,
    'heat.exact': heat?.exact,
    'exact.velocity': exact?.velocity,
    'exact.pressure': exact?.pressure,
  }),

  objectionToFree({ physics, boundaries }, body) {
    const type = boundaries.get(entryFor(boundaries, body))?.type ?? (physics.exact ? 'velocity' : 'wall');
    if (type === 'wall' || type === 'slip') return undefined;
    return `the fluid must feel this body move. Set boundaries.${body} to wall or slip.`;
  },

  fields({ density, heat }, setting) {
    const { velocity, pressure } = flowFields(setting, density);
    return heat ? [velocity, pressure, temperatureField(setting)] : [velocity, pressure];
  },

  create({ physics, boundaries }, setting, bodies) {
    const conditions = boundariesWith<FlowCondition>(boundaries, bodies, setting.dimension);
    const { heat } = physics;
    if (!heat) return flow(setting, physics, conditions);
    const buoyancy = buoyancyOf(setting, physics, heat);
    return compose(flow(setting, { ...physics, buoyancy }, conditions), carriedHeat(setting, physics, heat, bodies));
  },

  symmetricPart({ physics, boundaries }, { dimension }) {
    const free: FlowCondition = { type: 'traction', traction: new Array<number>(dimension).fill(0) };
    return {
      physics: { ...physics, type: 'stokes', heat: undefined },
      boundaries: new Map([...boundaries].map(([name, given]) => [name, given.type === 'outflow' ? free : given])),
    };
  },
};
