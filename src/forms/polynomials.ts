import { GIVEN } from '../kernels/element.js';
import { range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import { add, AXES, type Expr, mul } from '../symbolic/expression.js';
import { dot, plus, type Vector } from '../symbolic/vector.js';
import { type Basis, monomials } from './basis.js';
import { cellGeometry } from './cell-geometry.js';

/** The axes that a derivative is taken along in turn, once for each term of its sum. */
export const termsOf = (derivative: string, dimension: number): number[][] =>
  derivative === 'laplacian'
    ? range(dimension).map((axis) => [axis, axis])
    : [[...derivative].map((name) => AXES.findIndex((axis) => axis === name))];

/**
 * Functions on a moved cell as coefficients of the monomials of ξ. Derivatives act on the coefficients, once per cell,
 * which leaves a short sum for each point and needs no table of the basis.
 */
class CellPolynomials {
  private readonly powers: Expr[] = [1];
  private readonly exponents: number[][];
  /** Per monomial and axis: the monomial that is one power higher, or −1. */
  private readonly raised: number[][];

  constructor(private readonly basis: Basis) {
    const { exponents, recipe } = monomials(basis.dimension, basis.order);
    for (let at = 0; at < recipe.length; at += 2)
      this.powers.push(mul(this.powers[recipe[at]], GIVEN.point[recipe[at + 1]]));
    this.exponents = exponents;
    const names = exponents.map(String);
    this.raised = exponents.map((powers) =>
      range(basis.dimension).map((k) => names.indexOf(String(powers.with(k, powers[k] + 1)))),
    );
  }

  /** A derivative, at a point, of the function with these values at the nodes. */
  valueOf(nodal: Vector, derivative: string): Expr {
    const whole = this.powers.map((_, m) => add(...this.basis.functions.map((row, i) => mul(row[m], nodal[i]))));
    const terms = termsOf(derivative, this.basis.dimension).map((axes) =>
      axes.reduce((of, axis) => this.along(of, axis), whole),
    );
    return dot(plus(...terms), this.powers);
  }

  /** The transpose: per node, the sum over the points of each coefficient times that derivative of its function. */
  tested(coefficients: ReadonlyMap<string, Expr>, sum: (term: Expr) => Expr): Vector {
    const { basis, powers, exponents } = this;
    const parts = [...coefficients].flatMap(([derivative, coefficient]) => {
      const terms = termsOf(derivative, basis.dimension);
      const moments = powers.map((power, m) =>
        exponents[m].reduce((a, b) => a + b, terms[0].length) > basis.order ? 0 : sum(mul(coefficient, power)),
      );
      return terms.map((axes) => axes.reduce((of, axis) => this.against(of, axis), moments));
    });
    const moments = plus(...parts);
    return basis.functions.map((row) => dot(row, moments));
  }

  private along(coefficients: Vector, axis: number): Expr[] {
    return this.raised.map((ups, m) =>
      add(...ups.map((up, k) => (up < 0 ? 0 : mul(this.slope(m, k, axis), coefficients[up])))),
    );
  }

  private against(moments: Vector, axis: number): Expr[] {
    const result = moments.map((): Expr => 0);
    for (const [m, ups] of this.raised.entries()) {
      for (const [k, up] of ups.entries()) {
        if (up >= 0) result[up] = add(result[up], mul(this.slope(m, k, axis), moments[m]));
      }
    }
    return result;
  }

  /** The share of monomial m in the derivative by x of the one that has one more ξ_k. */
  private slope(m: number, k: number, axis: number): Expr {
    return mul(this.exponents[m][k] + 1, cellGeometry(this.basis.dimension).slopes[k][axis]);
  }
}

export const polynomialsOf = memoized((basis: Basis): CellPolynomials => new CellPolynomials(basis));
