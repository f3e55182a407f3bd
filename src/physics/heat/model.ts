import { z } from 'zod';
import { fieldOf } from '../../forms/field.js';
import { filled, formula, NOT_NEGATIVE, number, section, vector } from '../../schema/values.js';
import { asReported, boundariesWith, type Boundary } from '../conditions.js';
import { conjugateHeat } from '../conduction/equation.js';
import { objectionToConductors } from '../conduction/objections.js';
import { conductorsOf, type WithBodies } from '../conduction/schema.js';
import type { Model, Statement } from '../model.js';
import type { HeatCondition, HeatData } from './equation.js';
import { HEAT_CONDITIONS, scalarKeys } from './schema.js';

export interface HeatSection extends HeatData {
  readonly type: 'heat';
}

export const heatModel: Model<HeatSection> = {
  types: ['heat'],
  conditions: HEAT_CONDITIONS,
  tolerance: 1e-12,

  schema: (scope) =>
    section({
      type: z.literal('heat'),
      diffusivity: number(scope, NOT_NEGATIVE),
      velocity: vector(scope, formula(scope)).default(filled(scope, 0)).describe('The velocity that carries the heat.'),
      ...scalarKeys(scope),
    }),

  formulas: ({ source, initial, velocity, exact }) => ({ source, initial, velocity, exact }),

  objection(statement: Statement<HeatSection> & WithBodies, setting) {
    const { diffusivity, velocity, exact } = statement.physics;
    if (setting.steady && diffusivity === 0 && velocity.every((component) => component === 0)) {
      const message = 'a steady problem with no velocity needs a diffusivity greater than 0.';
      return { path: ['physics', 'diffusivity'], message };
    }
    return objectionToConductors(statement, setting, { key: 'boundaries', given: statement.boundaries, exact });
  },

  fields: (_, setting) => [fieldOf('u', setting.order)],

  create(statement: Statement<HeatSection> & WithBodies, setting, bodies) {
    const boundaries = boundariesWith<HeatCondition>(statement.boundaries, bodies, setting.dimension);
    const conductors = conductorsOf(statement, bodies);
    const field = fieldOf('u', setting.order);
    const { inflows, ...physics } = conjugateHeat(setting, field, statement.physics, boundaries, conductors);
    const isReported = ({ body }: Boundary<HeatCondition>): boolean =>
      body?.surface.patches !== undefined || conductors.has(body!);
    const names = asReported(boundaries.filter(isReported)).filter(({ name }) => inflows.has(name));
    const columns = names.map(({ name }) => ({
      name: `${name}.heat`,
      integrals: [inflows.get(name)!],
      isLater: true,
    }));
    return { ...physics, monitors: [...physics.monitors, ...columns] };
  },

  symmetricPart: ({ physics, boundaries }) => ({
    physics: { ...physics, velocity: physics.velocity.map(() => 0) },
    boundaries,
  }),
};
