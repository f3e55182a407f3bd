import type { z } from 'zod';
import { formula, type Scope } from '../../schema/values.js';
import type { Expr } from '../../symbolic/expression.js';
import type { ConditionKinds } from '../conditions.js';
import { EXACT_DESCRIPTION } from '../model.js';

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
