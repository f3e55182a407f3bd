import { boundaryNames, type Case } from '../case/case.js';
import { parseFormula } from '../schema/formula.js';
import type { Physics } from '../physics/physics.js';
import { Transport } from '../physics/transport.js';
import { fieldSymbol, testOf, valueOf } from '../forms/form.js';
import { InputError } from '../support/errors.js';
import { add, div, type Expr, mul, sub, symbolsOf } from '../symbolic/expression.js';
import { dot } from '../symbolic/vector.js';

/** A scalar in a weak form: a number, or what the functions of `Language` give. */
export type Term = Expr;

/** What weak forms are written in. Everything is on the moved domain. */
export interface Language {
  /** A field, its time derivative at a fixed point, and its test function. */
  value(field: string): Term;
  rate(field: string): Term;
  test(field: string): Term;
  /** A formula as in a case file, over x, y, z, t and the given terms. */
  formula(text: string, terms?: Readonly<Record<string, Term>>): Term;
  add(...terms: Term[]): Term;
  sub(a: Term, b: Term): Term;
  mul(...factors: Term[]): Term;
  div(a: Term, b: Term): Term;
  grad(term: Term): readonly Term[];
  dot(a: readonly Term[], b: readonly Term[]): Term;
  /** On a boundary: the normal out of the domain, and Nitsche's penalty for a diffusivity of 1. */
  readonly normal: readonly Term[];
  readonly penalty: Term;
}

/** An equation in scalar fields of the case's space order, as the integrands of its residual. */
export interface Equation {
  /** The initial value of each field, by name. */
  readonly initial: Readonly<Record<string, Term>>;
  readonly volume: Term;
  /** For a body or a face of the box, by name. */
  boundary?(name: string): Term;
}

/** Completes a user's equation with what every equation has: a mass matrix, outputs and columns of the history. */
export function physicsOfEquation(theCase: Case, write: (language: Language) => Equation): Physics {
  const { dimension, method, time, source } = theCase;
  if (method.stabilization === 'ghost')
    throw new InputError(`${source.path}: method.stabilization: an equation of your own needs \`aggregation\`.`);
  if (theCase.bodies.some(({ motion }) => motion?.free))
    throw new InputError(`${source.path}: bodies: an equation of your own cannot move a free body.`);
  const transport = new Transport(
    { dimension, order: method.spaceOrder, steady: !time },
    1,
    new Array<number>(dimension).fill(0),
  );
  const { grad, normal, penalty } = transport;
  const formula: Language['formula'] = (text, terms = {}) => parseFormula(text, terms);
  const { initial, volume, boundary } = write({
    value: valueOf,
    rate: (field) => transport.materialRate(field),
    test: testOf,
    formula,
    add,
    sub,
    mul,
    div,
    grad,
    dot,
    normal,
    penalty,
  });
  const names = Object.keys(initial);
  const boundaries = boundaryNames(theCase).map((name) => boundary?.(name) ?? 0);
  for (const symbol of symbolsOf(volume, ...boundaries)) {
    const field = fieldSymbol(symbol)?.field;
    if (field !== undefined && !names.includes(field))
      throw new InputError(
        `The equation uses the field "${field}", but its \`initial\` names only ${names.join(', ')}.`,
      );
  }
  return {
    fields: names.map((name) => ({ name, order: method.spaceOrder })),
    equation: { volume, boundaries },
    projection: transport.mass(names),
    initial: Object.values(initial),
    gauges: [],
    outputs: names.map((name) => ({ name, components: [valueOf(name)] })),
    probes: names.map((name) => ({ name, value: valueOf(name) })),
    monitors: names.map((name) => ({ name: `${name}.integral`, form: { volume: valueOf(name) } })),
  };
}
