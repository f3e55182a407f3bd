import type { Expr } from '../../symbolic/expression.js';
import { compose, composeInTurn } from '../compose.js';
import { boundariesWith, type Condition, entryFor } from '../conditions.js';
import { objectionToConductors } from '../conduction/objections.js';
import { conductorsOf, type WithBodies } from '../conduction/schema.js';
import { HEAT_CONDITIONS } from '../heat/schema.js';
import type { Model, Objection, Statement } from '../model.js';
import type { Physics, Setting } from '../physics.js';
import { buoyancyOf, carriedHeat, temperatureField } from './carried-heat.js';
import type { FlowCondition } from './data.js';
import { flow } from './equation.js';
import { flowFields } from './fields.js';
import { carriedScalars, scalarField, scalarStages } from './scalars.js';
import { FLOW_CONDITIONS, flowSchema, type FlowSection } from './schema.js';
import { dependsOnSolution, roughViscosity } from './viscosity.js';

function objection(statement: Statement<FlowSection> & WithBodies, setting: Setting): Objection | undefined {
  const { physics } = statement;
  const { order, steady } = setting;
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
  const undiffused = Object.keys(physics.scalars).find((name) => physics.scalars[name].diffusivity === 0);
  if (steady && undiffused) {
    const message =
      'a steady scalar needs a diffusivity greater than 0, since nothing carries it where the fluid rests.';
    return { path: ['physics', 'scalars', undiffused, 'diffusivity'], message };
  }
  const namesake = statement.bodies.find((body) => body.heat && Object.hasOwn(physics.scalars, body.name));
  if (namesake) {
    const message = 'a body that conducts has this name, and its column of integrals. Rename one of them.';
    return { path: ['physics', 'scalars', namesake.name], message };
  }
  const conditions = heat && { key: 'physics.heat.boundaries', given: heat.boundaries, exact: heat.exact };
  return objectionToConductors(statement, setting, conditions);
}

/** A formula, if it can be checked before there is a solution. */
const unlessOfSolution = (formula?: Expr): Expr | undefined =>
  formula === undefined || dependsOnSolution(formula) ? undefined : formula;

const stagesOf = ({ scalars, viscosity, heat }: FlowSection): ReturnType<typeof scalarStages> =>
  scalarStages(scalars, [viscosity, heat?.source]);

export const flowModel: Model<FlowSection> = {
  types: ['stokes', 'navier-stokes'],
  schema: flowSchema,
  conditions: FLOW_CONDITIONS,
  tolerance: 1e-10,
  // A case with an exact solution measures the discretization's error, which may be far smaller.
  // In 3D the iterative solver leaves smooth errors in the pressure, which loads feel more.
  harmlessError: ({ exact }, dimension) => (exact ? undefined : dimension === 2 ? 1e-4 : 3e-5),
  objection,

  furtherConditions: ({ heat, scalars }) => [
    ...(heat ? [{ key: 'heat.boundaries', equation: 'heat', given: heat.boundaries, kinds: HEAT_CONDITIONS }] : []),
    ...Object.entries(scalars).map(([name, { boundaries }]) => ({
      key: `scalars.${name}.boundaries`,
      equation: 'a scalar',
      given: boundaries,
      kinds: HEAT_CONDITIONS,
    })),
  ],

  formulas: ({ viscosity, source, initial, heat, exact, scalars }) => ({
    viscosity: unlessOfSolution(viscosity),
    source,
    initial,
    'heat.source': unlessOfSolution(heat?.source),
    'heat.initial': heat?.initial,
    'heat.exact': heat?.exact,
    'exact.velocity': exact?.velocity,
    'exact.pressure': exact?.pressure,
    ...Object.fromEntries(
      Object.entries(scalars).flatMap(([name, scalar]) => [
        [`scalars.${name}.source`, unlessOfSolution(scalar.source)],
        [`scalars.${name}.initial`, scalar.initial],
      ]),
    ),
  }),

  objectionToFree({ physics, boundaries }, body) {
    const type = boundaries.get(entryFor(boundaries, body))?.type ?? (physics.exact ? 'velocity' : 'wall');
    if (type === 'wall' || type === 'slip') return undefined;
    return `the fluid must feel this body move. Set boundaries.${body} to wall or slip.`;
  },

  fields(physics, setting) {
    const { velocity, pressure } = flowFields(setting, physics.density);
    const { active, passive } = stagesOf(physics);
    const scalars = [...active, ...passive.flat()].map((name) => scalarField(name, setting));
    return [velocity, pressure, ...(physics.heat ? [temperatureField(setting)] : []), ...scalars];
  },

  create(statement: Statement<FlowSection> & WithBodies, setting, bodies) {
    const { physics, boundaries } = statement;
    const conditions = boundariesWith<FlowCondition>(boundaries, bodies, setting.dimension);
    const { heat } = physics;
    const { active, passive } = stagesOf(physics);
    const carried = (names: string[]): Physics =>
      carriedScalars({ setting, fluid: physics, bodies, boundaries: conditions }, names);
    const buoyancy = heat && buoyancyOf(setting, physics, heat);
    const coupled = [flow(setting, { ...physics, buoyancy }, conditions)];
    if (heat) coupled.push(carriedHeat(setting, physics, heat, bodies, conductorsOf(statement, bodies)));
    if (active.length > 0) coupled.push(carried(active));
    return passive.map(carried).reduce(composeInTurn, coupled.reduce(compose));
  },

  symmetricPart({ physics, boundaries }, { dimension }) {
    const free: FlowCondition = { type: 'traction', traction: new Array<number>(dimension).fill(0) };
    const isOutflow = ({ type }: Condition): boolean => ['outflow', 'pressure', 'windkessel'].includes(type);
    return {
      physics: {
        ...physics,
        type: 'stokes',
        heat: undefined,
        scalars: {},
        viscosity: unlessOfSolution(physics.viscosity) ?? roughViscosity(physics.viscosity),
      },
      boundaries: new Map([...boundaries].map(([name, given]) => [name, isOutflow(given) ? free : given])),
    };
  },
};
