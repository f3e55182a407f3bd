import { componentsOfFields } from '../forms/field.js';
import { sumOfForms } from '../forms/form.js';
import { fieldMapper } from '../forms/symbols.js';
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
    wallValues: [...(first.wallValues ?? []), ...(second.wallValues ?? [])],
    wallFluxes: [...(first.wallFluxes ?? []), ...(second.wallFluxes ?? [])],
    probes: [...first.probes, ...second.probes],
    monitors: [...first.monitors, ...second.monitors],
    misses: [...(first.misses ?? []), ...(second.misses ?? [])],
    errors: composeErrors(first, second),
    medium: first.medium ?? second.medium,
    globals: first.globals ?? second.globals,
    rheology: first.rheology ?? second.rheology,
    requirements: [...(first.requirements ?? []), ...(second.requirements ?? [])],
    bounded: [...(first.bounded ?? []), ...(second.bounded ?? [])],
    uniforms: { ...first.uniforms, ...second.uniforms },
  };
}

/** An equation that reads the values of all fields but its own, and is not differentiated by them. */
function withOthersGiven(physics: Physics): Physics {
  const own = componentsOfFields(physics.fields);
  const change = fieldMapper((symbol) => (own.includes(symbol.component) ? symbol : { ...symbol, role: 'given' }));
  const equation = physics.equation.map(({ measure, integrand, oftenZero }) => ({
    measure,
    integrand: change(integrand),
    oftenZero: oftenZero && change(oftenZero),
  }));
  return { ...physics, equation };
}

/** Two equations as one, of which the second does not act on the first, and so is solved after it. */
export function composeInTurn(first: Physics, second: Physics): Physics {
  return { ...compose(first, second), stages: [...(first.stages ?? [first]), withOthersGiven(second)] };
}
