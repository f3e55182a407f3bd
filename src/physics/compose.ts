import { sumOfForms } from '../forms/form.js';
import type { ErrorForms, Physics } from './physics.js';

/** The first equation's norms keep their names. The second's L² error is named for its field. */
function composeErrors(first: Physics, second: Physics): ErrorForms | undefined {
  if (!first.errors || !second.errors) return first.errors;
  return {
    final: { ...first.errors.final, [`${second.fields[0].name}L2`]: second.errors.final.l2 },
    energy: sumOfForms(first.errors.energy, second.errors.energy),
  };
}

/** Two equations as one, to be solved at once. They are coupled wherever the forms of one name the fields of the other. */
export function compose(first: Physics, second: Physics): Physics {
  return {
    fields: [...first.fields, ...second.fields],
    equation: sumOfForms(first.equation, second.equation),
    projection: sumOfForms(first.projection, second.projection),
    initial: { ...first.initial, ...second.initial },
    schur: { ...first.schur, ...second.schur },
    gauges: [...first.gauges, ...second.gauges],
    outputs: [...first.outputs, ...second.outputs],
    probes: [...first.probes, ...second.probes],
    monitors: [...first.monitors, ...second.monitors],
    errors: composeErrors(first, second),
    medium: first.medium ?? second.medium,
  };
}
