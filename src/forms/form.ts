// The language of weak forms. A form is an expression in fields, test functions and the moved geometry; the assembler
// differentiates it for the Jacobian, so an equation is written once, as its residual.
import { range } from '../support/arrays.js';
import { differentiate } from '../symbolic/derivative.js';
import { add, apply, AXES, type Expr, folder, sqrt } from '../symbolic/expression.js';
import { dot, plus, type Tensor, times, transpose, type Vector } from '../symbolic/vector.js';

/** A scalar unknown of an equation. */
export interface Field {
  readonly name: string;
  readonly order: number;
}

/** Integrands. Where they hold test functions, they are linear in them. */
export interface Form {
  readonly volume?: Expr;
  /** One per body, then one per face of the box. */
  readonly boundaries?: readonly Expr[];
  /** Over the whole of each cell that is no root; used only with the ghost penalty. */
  readonly ghost?: Expr;
  /** A part of `volume` that is never negative and in many cells zero. Those cells are spared the terms that it scales. */
  readonly gate?: Expr;
}

/** `rate` is the time derivative that follows the mesh; `mobility` is the response to a unit source. */
export type Role = 'value' | 'rate' | 'test' | 'mobility';

export interface FieldSymbol {
  readonly role: Role;
  readonly field: string;
  /** The axes of the derivative in order, such as `xy`, or `laplacian`. */
  readonly derivative: string;
  readonly defect: boolean;
}

const nameOf = ({ role, field, derivative, defect }: FieldSymbol): string =>
  [role, field, derivative, defect ? 'defect' : ''].join(':');

export function fieldSymbol(symbol: string): FieldSymbol | undefined {
  const [role, field, derivative, defect] = symbol.split(':');
  return field === undefined ? undefined : { role: role as Role, field, derivative, defect: defect !== '' };
}

const symbolFor =
  (role: Role) =>
  (field: string): Expr =>
    nameOf({ role, field, derivative: '', defect: false });
export const valueOf = symbolFor('value');
export const rateOf = symbolFor('rate');
export const mobilityOf = symbolFor('mobility');
export const testOf = symbolFor('test');

/** Replaces each field in an expression. */
function mapFields(expr: Expr, replace: (symbol: FieldSymbol) => FieldSymbol | number): Expr {
  return folder<Expr>(
    (leaf) => {
      const symbol = typeof leaf === 'string' && fieldSymbol(leaf);
      const replaced = symbol ? replace(symbol) : leaf;
      return typeof replaced === 'object' ? nameOf(replaced) : replaced;
    },
    (operation, operands) => apply(operation, ...operands),
  )(expr);
}

/** The same of the fields' defects: what they differ by from their extensions out of the roots. */
export const defectOf = (expr: Expr): Expr => mapFields(expr, (symbol) => ({ ...symbol, defect: true }));

/** The calculus and the geometry of forms in one dimension. Everything is on the moved mesh. */
export class Calculus {
  readonly position: Vector;
  /** Out of the domain. */
  readonly normal: Vector;
  readonly meshVelocity: Vector;
  /** On a boundary: its area in the cell over the volume that supports the cell's functions. */
  readonly wallDensity: Expr = 'wallDensity';
  /** The mean of 1 / h² over the axes. */
  readonly inverseSizeSquared: Expr;
  /** Gives |a|² / h² for a vector a. */
  readonly metric: readonly Vector[];

  constructor(readonly dimension: number) {
    const axes = AXES.slice(0, dimension);
    this.position = axes;
    this.normal = axes.map((axis) => `n${axis}`);
    this.meshVelocity = axes.map((axis) => `w${axis}`);
    this.metric = axes.map((a) => axes.map((b) => `G${[a, b].sort().join('')}`));
    this.inverseSizeSquared = apply('div', add(...this.metric.map((row, i) => row[i])), dimension);
  }

  /** |a| / h, with h the cell's length along a. It is smooth at a = 0. */
  readonly overLength = (a: Vector): Expr => sqrt(add(dot(a, times(this.metric, a)), Number.MIN_VALUE ** 0.5));

  readonly grad = (expr: Expr): Vector =>
    range(this.dimension).map((k) =>
      differentiate(expr, (name) => {
        const symbol = fieldSymbol(name);
        return symbol
          ? nameOf({ ...symbol, derivative: [...symbol.derivative, AXES[k]].sort().join('') })
          : Number(name === AXES[k]);
      }),
    );

  readonly divergence = (vector: Vector): Expr => add(...vector.map((component, k) => this.grad(component)[k]));

  /** ∇u + ∇uᵀ. */
  readonly strain = (u: Vector): Tensor => {
    const gradient = u.map(this.grad);
    return transpose(gradient).map((column, i) => plus(gradient[i], column));
  };

  readonly laplacian = (expr: Expr): Expr => {
    const symbol = typeof expr === 'string' && fieldSymbol(expr);
    return symbol ? nameOf({ ...symbol, derivative: 'laplacian' }) : this.divergence(this.grad(expr));
  };
}
