import { componentsAlongAxes } from '../forms/field.js';
import { testOf, valueOf } from '../forms/symbols.js';
import type { Transport } from '../physics/transport.js';
import { parseFormula } from '../schema/formula.js';
import { add, div, type Expr, mul, sub } from '../symbolic/expression.js';
import { dot, inner, minus, plus, scale, times } from '../symbolic/vector.js';

/** A scalar in a weak form: a number, or what the functions of `Language` give. */
export type Term = Expr;

/** What weak forms are written in. Everything is on the moved domain. A vector is a list of terms, one per axis. */
export interface Language {
  /** A scalar field, its time derivative at a fixed point, and its test function. */
  value(field: string): Term;
  rate(field: string): Term;
  test(field: string): Term;
  /** The same of a vector field. The components of `u` are the scalars `ux`, `uy` and in 3D `uz`. */
  vector(field: string): { value: readonly Term[]; rate: readonly Term[]; test: readonly Term[] };
  /** A formula as in a case file, over x, y, z, t and the given terms. */
  formula(text: string, terms?: Readonly<Record<string, Term>>): Term;
  add(...terms: Term[]): Term;
  sub(a: Term, b: Term): Term;
  mul(...factors: Term[]): Term;
  div(a: Term, b: Term): Term;
  grad(term: Term): readonly Term[];
  dot(a: readonly Term[], b: readonly Term[]): Term;
  /** Arithmetic on vectors. */
  plus(...vectors: (readonly Term[])[]): readonly Term[];
  minus(a: readonly Term[], b: readonly Term[]): readonly Term[];
  scale(factor: Term, vector: readonly Term[]): readonly Term[];
  divergence(vector: readonly Term[]): Term;
  /** ∇u + ∇uᵀ, as a list of rows. */
  strain(vector: readonly Term[]): readonly (readonly Term[])[];
  /** A tensor times a vector, and the sum of the products of two tensors' entries. */
  times(tensor: readonly (readonly Term[])[], vector: readonly Term[]): readonly Term[];
  inner(a: readonly (readonly Term[])[], b: readonly (readonly Term[])[]): Term;
  /** On a boundary: the normal out of the domain, and Nitsche's penalty for a diffusivity of 1. */
  readonly normal: readonly Term[];
  readonly penalty: Term;
  /** On a boundary: the speed at which a wall recedes, and so uncovers new domain. Upwinding adds it to the penalty. */
  readonly inflow: Term;
}

/** `transport` has a diffusivity of 1, and nothing that carries. */
export function languageOf(transport: Transport): Language {
  const { dimension, grad, divergence, strain, normal, penalty, inflow } = transport;
  const rate = (component: string): Term => transport.materialRate(component);
  return {
    value: valueOf,
    rate,
    test: testOf,
    vector(field) {
      const components = componentsAlongAxes(field, dimension);
      return { value: components.map(valueOf), rate: components.map(rate), test: components.map(testOf) };
    },
    formula: (text, terms = {}) => parseFormula(text, terms),
    ...{ add, sub, mul, div, grad, dot },
    ...{ plus, minus, scale, divergence, strain, times, inner },
    normal,
    penalty,
    inflow,
  };
}
