import type { Expr } from '../../symbolic/expression.js';
import type { Conditions } from '../conditions.js';
import type { Objection } from '../model.js';
import type { Setting } from '../physics.js';
import type { WithBodies } from './schema.js';

/** The section of a case that holds the conditions on the temperature. */
interface HeatConditions {
  readonly key: string;
  readonly given: Conditions;
  readonly exact?: Expr;
}

/** What is wrong with the bodies that conduct. `heat` is missing where the equation has no temperature. */
export function objectionToConductors(
  { bodies }: WithBodies,
  { steady }: Setting,
  heat?: HeatConditions,
): Objection | undefined {
  for (const [index, { name, motion, heat: own }] of bodies.entries()) {
    if (!own) continue;
    const path = ['bodies', index, 'heat'];
    if (!heat) return { path, message: 'the flow carries no heat to exchange with it. Add physics.heat.' };
    if (motion?.displacement || motion?.frames || motion?.elastic)
      return { path, message: 'a body that deforms cannot conduct. Leave one out.' };
    if (own.exact !== undefined && heat.exact === undefined)
      return { path: [...path, 'exact'], message: 'give an exact solution for the fluid too, or for neither.' };
    const held = [...heat.given.keys()].find((boundary) => boundary === name || boundary.startsWith(`${name}/`));
    if (held !== undefined && (held === name || !bodies.some((other) => other.name === held))) {
      const message =
        'this body conducts, so the temperature of its wall is solved for. Remove the condition, or its `heat`.';
      return { path: [...heat.key.split('.'), held], message };
    }
  }
  if (!steady || !heat || heat.exact !== undefined || !bodies.some((body) => body.heat)) return undefined;
  if ([...heat.given.values()].some(({ type }) => type === 'value')) return undefined;
  return {
    path: heat.key.split('.'),
    message: 'a steady temperature is not determined without a `value` on some boundary.',
  };
}
