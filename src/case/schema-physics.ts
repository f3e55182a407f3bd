import { z } from 'zod';
import { memoized } from '../support/memo.js';
import type { Case, Condition, FlowPhysics, HeatPhysics } from './case.js';
import {
  choice,
  expecting,
  filled,
  formula,
  NOT_NEGATIVE,
  number,
  oneType,
  point,
  POSITIVE,
  reject,
  type Scope,
  section,
  vector,
} from '../schema/values.js';

export function physicsSchema(scope: Scope): z.ZodType<HeatPhysics | FlowPhysics> {
  const scalar = formula(scope);
  const field = vector(scope, scalar);
  const exact = 'A known solution. It supplies the data that the case leaves out, and turns on the error norms.';
  const heatData = {
    source: scalar.optional(),
    initial: scalar.optional().describe('The value at t = 0.'),
    exact: scalar.optional().describe(exact),
  };
  const heat = section({
    type: z.literal('heat'),
    diffusivity: number(scope, NOT_NEGATIVE),
    velocity: field.default(filled(scope, 0)).describe('The velocity that carries the heat.'),
    ...heatData,
  });
  const carried = section({
    diffusivity: number(scope, POSITIVE),
    ...heatData,
    expansion: number(scope).default(0).describe('Gravity acts on 1 - expansion * (T - reference).'),
    reference: number(scope).default(0).describe('The temperature at which the fluid has its stated density.'),
    boundaries: boundariesSchema(scope),
  });
  const flow = section({
    type: z.enum(['stokes', 'navier-stokes']),
    viscosity: number(scope, POSITIVE).describe('The kinematic viscosity.'),
    density: number(scope, POSITIVE).default(1),
    gravity: point(scope).default(filled(scope, 0)).describe('The acceleration of gravity.'),
    source: field.optional().describe('A force per mass.'),
    initial: field.optional().describe('The velocity at t = 0.'),
    exact: section({ velocity: field.default(filled(scope, 0)), pressure: scalar.default(0) })
      .optional()
      .describe(exact),
    heat: carried.optional().describe('A temperature that the flow carries.'),
  });
  return z.discriminatedUnion('type', [heat, flow], oneType('heat', 'stokes', 'navier-stokes'));
}

export const boundariesSchema = memoized((scope: Scope): z.ZodType<Case['boundaries']> =>
  z
    .record(z.string(), conditionSchema(scope), expecting('names with conditions'))
    .transform((conditions) => new Map(Object.entries(conditions)))
    .prefault({})
    .describe("Conditions by a body's name, xmin to zmax, or default."),
);

function conditionSchema(scope: Scope): z.ZodType<Condition> {
  const scalar = formula(scope);
  const field = vector(scope, scalar);
  const word = z.string().pipe(choice('wall', 'slip', 'outflow'));
  const data = section({
    value: scalar.optional().describe('Heat: the value of u.'),
    flux: scalar.optional().describe('Heat: diffusivity * du/dn, with n out of the domain.'),
    velocity: field.optional().describe('Flow: the velocity.'),
    traction: field.optional().describe('Flow: density * viscosity * du/dn - p n.'),
  });
  return z
    .union([word, data], expecting('a condition such as {value: 0} for heat or wall for flow'))
    .transform((condition, context) => {
      if (typeof condition === 'string') return { type: condition };
      const [type, ...others] = Object.keys(condition);
      if (!type || others.length > 0) return reject(context, 'give exactly one of value, flux, velocity and traction.');
      return { type, ...condition } as Condition;
    });
}
