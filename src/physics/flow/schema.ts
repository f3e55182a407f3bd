import { z } from 'zod';
import { filled, formula, number, point, POSITIVE, section, vector } from '../../schema/values.js';
import type { ConditionKinds } from '../conditions.js';
import { scalarKeys } from '../heat/model.js';
import { EXACT_DESCRIPTION, type Model } from '../model.js';
import type { CarriedHeatData } from './carried-heat.js';
import type { FlowData } from './data.js';

/** The section `physics` of a flow. */
export interface FlowSection extends Omit<FlowData, 'buoyancy'> {
  readonly heat?: CarriedHeatData;
}

export const flowSchema: Model<FlowSection>['schema'] = (scope, conditions) => {
  const field = vector(scope, formula(scope));
  const carried = section({
    diffusivity: number(scope, POSITIVE),
    ...scalarKeys(scope),
    expansion: number(scope).default(0).describe('Gravity acts on 1 - expansion * (T - reference).'),
    reference: number(scope).default(0).describe('The temperature at which the fluid has its stated density.'),
    boundaries: conditions,
  });
  return section({
    type: z.enum(['stokes', 'navier-stokes']),
    viscosity: number(scope, POSITIVE).describe('The kinematic viscosity.'),
    density: number(scope, POSITIVE).default(1),
    gravity: point(scope).default(filled(scope, 0)).describe('The acceleration of gravity.'),
    source: field.optional().describe('A force per mass.'),
    initial: field.optional().describe('The velocity at t = 0.'),
    exact: section({ velocity: field.default(filled(scope, 0)), pressure: formula(scope).default(0) })
      .optional()
      .describe(EXACT_DESCRIPTION),
    heat: carried.optional().describe('A temperature that the flow carries.'),
  });
};

export const FLOW_CONDITIONS: ConditionKinds = {
  words: ['wall', 'slip', 'outflow'],
  keys: (scope) => ({
    velocity: vector(scope, formula(scope)).describe('Flow: the velocity.'),
    traction: vector(scope, formula(scope)).describe(
      'Flow: the stress times the normal, density * viscosity * (grad u + its transpose) n - p n.',
    ),
  }),
  advice:
    'Use wall, slip, outflow, {velocity: [...]} or {traction: [...]}. Conditions on carried heat go in physics.heat.boundaries.',
};
