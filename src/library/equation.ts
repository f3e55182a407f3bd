import { type Case, settingOf } from '../case/case.js';
import { componentsAlongAxes, componentsOfFields, evolving, type Field, fieldOf } from '../forms/field.js';
import { dsEach, dx, type Form, sumOfForms } from '../forms/form.js';
import { fieldSymbolsIn, valueOf } from '../forms/symbols.js';
import { boundaryNames } from '../mesh/boundaries.js';
import { outputOf, type Physics, probesOf, type Setting } from '../physics/physics.js';
import { massOf, Transport } from '../physics/transport.js';
import { InputError } from '../support/errors.js';
import { type Language, languageOf, type Term } from './language.js';
import { withMultiplier } from './multiplier.js';

/** An equation, as the integrands of its residual. */
export interface Equation {
  /** The scalar fields by name, each with its initial value. */
  readonly initial: Readonly<Record<string, Term>>;
  /** The vector fields, likewise. */
  readonly vectors?: Readonly<Record<string, readonly Term[]>>;
  /** A scalar field with no time derivative, which constrains the divergence of a vector field. */
  readonly multiplier?: string;
  /** By field, from 1 to `method.spaceOrder`. That is the default; for the multiplier, one less. */
  readonly orders?: Readonly<Record<string, number>>;
  readonly volume: Term;
  /** For a body or a face of the box, by name. */
  boundary?(name: string): Term;
}

function fieldsOf(
  { initial, vectors = {}, multiplier, orders = {} }: Equation,
  { dimension, order: highest }: Setting,
): Field[] {
  const orderOf = (name: string, byDefault: number): number => {
    const order = Object.hasOwn(orders, name) ? orders[name] : byDefault;
    if (Number.isInteger(order) && order >= 1 && order <= highest) return order;
    throw new InputError(
      `The equation's field "${name}" has the order ${order}. It must be from 1 to method.spaceOrder, which is ${highest}.`,
    );
  };
  const fields = Object.keys(initial).map((name) => fieldOf(name, orderOf(name, highest)));
  for (const [name, value] of Object.entries(vectors)) {
    if (value.length !== dimension)
      throw new InputError(
        `The equation's \`vectors\` give "${name}" ${value.length} components, but the case is ${dimension}D.`,
      );
    fields.push(fieldOf(name, orderOf(name, highest), { components: componentsAlongAxes(name, dimension) }));
  }
  if (multiplier !== undefined)
    fields.push(fieldOf(multiplier, orderOf(multiplier, highest - 1), { kind: 'multiplier' }));
  return fields;
}

function checkNames({ orders = {} }: Equation, fields: readonly Field[], form: Form): void {
  const components = componentsOfFields(fields);
  const twice = components.find((component, k) => components.indexOf(component) < k);
  if (twice !== undefined) throw new InputError(`The equation has two fields or components named "${twice}".`);
  const stray = Object.keys(orders).find((name) => !fields.some((field) => field.name === name));
  if (stray !== undefined)
    throw new InputError(`The equation's \`orders\` name "${stray}", which is none of its fields.`);
  for (const { component } of fieldSymbolsIn(...form.map(({ integrand }) => integrand))) {
    if (components.includes(component)) continue;
    throw new InputError(
      `The equation uses the field "${component}", but its \`initial\` names only ${componentsOfFields(evolving(fields)).join(', ')}.`,
    );
  }
}

/** Completes a user's equation with what every equation has: a mass matrix, outputs and columns of the history. */
export function physicsOfEquation(theCase: Case, write: (language: Language) => Equation): Physics {
  const { method, source } = theCase;
  if (method.stabilization === 'ghost')
    throw new InputError(`${source.path}: method.stabilization: an equation of your own needs \`aggregation\`.`);
  if (theCase.bodies.some(({ motion }) => motion?.free || motion?.elastic))
    throw new InputError(`${source.path}: bodies: an equation of your own cannot move a free or elastic body.`);
  if (theCase.bodies.some(({ heat }) => heat))
    throw new InputError(
      `${source.path}: bodies: an equation of your own does not hold inside a body. Remove its \`heat\`.`,
    );
  const setting = settingOf(theCase);
  const transport = new Transport(setting, 1, new Array<number>(setting.dimension).fill(0));
  const written = write(languageOf(transport));
  const { boundary } = written;
  const boundaries = boundaryNames(theCase).map((name) => ({ name, integrand: boundary?.(name) ?? 0 }));
  const equation = sumOfForms(
    dx(written.volume),
    dsEach(boundaries, ({ integrand }) => integrand),
  );
  const fields = fieldsOf(written, setting);
  checkNames(written, fields, equation);

  const components = componentsOfFields(evolving(fields));
  const initial = [...Object.values(written.initial), ...Object.values(written.vectors ?? {}).flat()];
  const physics: Physics = {
    fields,
    equation,
    projection: massOf(components),
    initial: Object.fromEntries(components.map((component, k) => [component, initial[k]])),
    gauges: [],
    outputs: fields.map(outputOf),
    probes: fields.flatMap(probesOf),
    monitors: componentsOfFields(fields).map((name) => ({ name: `${name}.integral`, integrals: [dx(valueOf(name))] })),
  };
  return written.multiplier === undefined ? physics : withMultiplier(physics, transport, written.volume, boundaries);
}
