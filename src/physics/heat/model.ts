import { z } from 'zod';
import { fieldOf } from '../../forms/field.js';
import { filled, formula, NOT_NEGATIVE, number, type Scope, section, vector } from '../../schema/values.js';
import type { Expr } from '../../symbolic/expression.js';
import { boundariesWith, type ConditionKinds } from '../conditions.js';
import { EXACT_DESCRIPTION, type Model } from '../model.js';
import { heat, type HeatData } from './equation.js';

export interface HeatSection extends HeatData {
  readonly type: 'heat';
}

/** The keys that any diffused scalar has. */
export function scalarKeys(scope: Scope): Record<'source' | 'initial' | 'exact', z.ZodOptional<z.ZodType<Expr>>> {
  return {
    source: formula(scope).optional(),
    initial: formula(scope).optional().describe('The value at t = 0.'),
    exact: formula(scope).optional().describe(EXACT_DESCRIPTION),
  };
}

export const HEAT_CONDITIONS: ConditionKinds = {
  words: [],
  keys: (scope) => ({
    value: formula(scope).describe('Heat: the value of u.'),
    flux: formula(scope).describe('Heat: diffusivity * du/dn, with n out of the domain.'),
  }),
  advice: 'Use {value: ...} or {flux: ...}.',
};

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

  objection({ physics: { diffusivity, velocity } }, { steady }) {
    if (!steady || diffusivity > 0 || velocity.some((component) => component !== 0)) return undefined;
    const message = 'a steady problem with no velocity needs a diffusivity greater than 0.';
    return { path: ['physics', 'diffusivity'], message };
  },

  fields: (_, setting) => [fieldOf('u', setting.order)],

  create: ({ physics, boundaries }, setting, bodies) =>
    heat(setting, fieldOf('u', setting.order), physics, boundariesWith(boundaries, bodies, setting.dimension)),

  symmetricPart: ({ physics, boundaries }) => ({
    physics: { ...physics, velocity: physics.velocity.map(() => 0) },
    boundaries,
  }),
};
