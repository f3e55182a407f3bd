import { z } from 'zod';
import { isParameterName, type Parameters } from '../../schema/formula.js';
import {
  choice,
  expecting,
  filled,
  formula,
  formulaText,
  formulaWith,
  NOT_NEGATIVE,
  number,
  point,
  POSITIVE,
  reject,
  type Scope,
  section,
  vector,
} from '../../schema/values.js';
import { type Expr, TIME } from '../../symbolic/expression.js';
import type { ConditionKinds } from '../conditions.js';
import { scalarKeys } from '../heat/schema.js';
import { EXACT_DESCRIPTION, type Model } from '../model.js';
import type { CarriedHeatData } from './carried-heat.js';
import type { FlowData } from './data.js';
import type { ScalarData, Scalars } from './scalars.js';
import { carriedIn, valuesOf } from './variables.js';
import { SHEAR } from './viscosity.js';
import { windkesselSchema } from './windkessel.js';

/** The section `physics` of a flow. */
export interface FlowSection extends Omit<FlowData, 'buoyancy'> {
  readonly heat?: CarriedHeatData;
  readonly scalars: Scalars;
}

type Text = string | number;
type WithText<Data> = Omit<Data, 'source'> & { readonly source?: Text };

/** The section, before the formulas are read that may name its scalars. */
interface Given extends Omit<FlowSection, 'viscosity' | 'heat' | 'scalars'> {
  readonly viscosity: Text;
  readonly heat?: WithText<CarriedHeatData>;
  readonly scalars: Readonly<Record<string, WithText<ScalarData>>>;
}

/** What formulas, probes and field files call other things. */
const TAKEN = [SHEAR, 'T', 'p', 'ux', 'uy', 'uz', 'velocity', 'pressure', 'vorticity', 'viscosity', 'temperature'];

function objectionToName(name: string, { parameters }: Scope): string | undefined {
  if (Object.hasOwn(parameters, name)) return 'a parameter has this name too. Rename one of them.';
  if (isParameterName(name) && !TAKEN.includes(name) && !(name in Object.prototype)) return undefined;
  return `choose another name: letters, digits and _, no digit first, and not a function, x, y, z, t, pi, ${TAKEN.join(', ')}.`;
}

function withFormulas(scope: Scope, given: Given, context: z.RefinementCtx): FlowSection {
  const names = Object.keys(given.scalars);
  for (const name of names) {
    const objection = objectionToName(name, scope);
    if (objection) return reject(context, objection, 'scalars', name);
  }
  const carried = valuesOf(['T', ...names]);
  const read = (text: Text, variables: Parameters, ...path: string[]): Expr => {
    const { data, error } = formulaWith(scope, variables).safeParse(text);
    if (error) return reject(context, error.issues[0].message, ...path);
    if (given.heat || !carriedIn(data).includes('T')) return data;
    return reject(context, 'it depends on T, but the flow carries no temperature. Add physics.heat.', ...path);
  };
  const withSource = <Data>({ source, ...rest }: WithText<Data>, ...path: string[]): Data =>
    (source === undefined ? rest : { ...rest, source: read(source, carried, ...path, 'source') }) as Data;

  const viscosity = read(given.viscosity, { [SHEAR]: SHEAR, ...carried }, 'viscosity');
  if (typeof viscosity === 'number' && viscosity <= 0)
    return reject(context, `it must be greater than 0, not ${viscosity}.`, 'viscosity');
  return {
    ...given,
    viscosity,
    heat: given.heat && withSource<CarriedHeatData>(given.heat, 'heat'),
    scalars: Object.fromEntries(
      names.map((name) => [name, withSource<ScalarData>(given.scalars[name], 'scalars', name)]),
    ),
  };
}

export const flowSchema: Model<FlowSection>['schema'] = (scope, conditions) => {
  const field = vector(scope, formula(scope));
  const source = formulaText.optional().describe('It may depend on T and on the scalars.');
  const scalar = section({
    diffusivity: number(scope, NOT_NEGATIVE),
    source,
    initial: scalarKeys(scope).initial,
    boundaries: conditions,
  });
  const carried = section({
    diffusivity: number(scope, POSITIVE),
    ...scalarKeys(scope),
    source,
    expansion: number(scope).default(0).describe('Gravity acts on 1 - expansion * (T - reference).'),
    reference: number(scope).default(0).describe('The temperature at which the fluid has its stated density.'),
    boundaries: conditions,
  });
  return section({
    type: z.enum(['stokes', 'navier-stokes']),
    viscosity: formulaText.describe('The kinematic viscosity. It may depend on shear, T and the scalars.'),
    density: number(scope, POSITIVE).default(1),
    gravity: point(scope).default(filled(scope, 0)).describe('The acceleration of gravity.'),
    source: field.optional().describe('A force per mass.'),
    initial: field.optional().describe('The velocity at t = 0.'),
    exact: section({ velocity: field.default(filled(scope, 0)), pressure: formula(scope).default(0) })
      .optional()
      .describe(EXACT_DESCRIPTION),
    heat: carried.optional().describe('A temperature that the flow carries.'),
    scalars: z
      .record(z.string(), scalar, expecting('names with their keys, such as {dye: {diffusivity: 0.001}}'))
      .default({})
      .describe('Concentrations that the flow carries.'),
  }).transform((given, context) => withFormulas(scope, given, context));
};

export const FLOW_CONDITIONS: ConditionKinds = {
  words: ['wall', 'slip', 'outflow'],
  keys: (scope) => ({
    velocity: vector(scope, formula(scope)).describe('Flow: the velocity.'),
    traction: vector(scope, formula(scope)).describe(
      'Flow: the stress times the normal, density * viscosity * (grad u + its transpose) n - p n.',
    ),
    pressure: formula(scope).describe('Flow: an outflow at this pressure. The fluid may enter or leave.'),
    flowRate: formula(scope, TIME).describe('Flow: the volume that enters per time, as a formula of t.'),
    windkessel: windkesselSchema(scope).describe('Flow: a pressure that answers the flow out.'),
  }),
  options: {
    profile: {
      beside: 'flowRate',
      schema: choice('developed', 'flat').describe("By default Poiseuille's for the section."),
    },
  },
  advice:
    'Use wall, slip, outflow, {velocity: [...]}, {traction: [...]}, {pressure: ...}, {flowRate: ...} or {windkessel: {...}}. Conditions on carried heat go in physics.heat.boundaries.',
};
