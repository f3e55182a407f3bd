import type { BlockRecipe, Table } from '../kernels/element.js';
import { range } from '../support/arrays.js';
import { Groups } from '../support/groups.js';
import { add, AXES, type Expr, mul } from '../symbolic/expression.js';
import { dot, type Vector } from '../symbolic/vector.js';
import { type Basis, REFERENCE_TABLES, referenceTensors, TENSORS } from './basis.js';
import { cellGeometry } from './cell-geometry.js';
import { termsOf } from './polynomials.js';

/** The coefficient of a derivative of the test function times one of the trial function. */
export interface Term {
  readonly derivatives: readonly [test: string, trial: string];
  readonly coefficient: Expr;
  /** Whether the coefficient is the same at all points of a cell. */
  readonly constant: boolean;
}

/** Each gives the index of its argument, or of the first of them, among a program's outputs. */
export interface Outputs {
  ofCell(values: Vector): number;
  atPoints(value: Expr): number;
}

/** Turns the terms of Jacobians into work for the element kernel, and asks a program for the outputs that it needs. */
export class BlockWriter {
  private readonly derived = new Map<string, Table>();
  private readonly reference: Table[] = REFERENCE_TABLES.map((_, first) => ({ first, count: 0, factors: 0 }));

  constructor(
    private readonly dimension: number,
    private readonly weight: Expr,
    private readonly outputs: Outputs,
  ) {}

  recipe(given: readonly Term[], test: Basis, trial: Basis): BlockRecipe {
    const isTensor = ({ constant, derivatives }: Term): boolean =>
      constant && derivatives.every(({ length }) => length < 2);
    const terms = given.map((term) => ({ ...term, constant: isTensor(term) }));
    // Each outer table costs a product of two tables, and an inner one only a pass over itself.
    const outers = (side: number, of: readonly Term[]): number =>
      new Set(of.map(({ derivatives }) => derivatives[side])).size;
    const cost = (side: number): number =>
      outers(side, terms) +
      2 *
        outers(
          side,
          terms.filter(({ constant }) => !constant),
        );
    const outer = cost(1) < cost(0) ? 1 : 0;
    const groups = new Groups<Term, string>();
    for (const term of terms) groups.add(term.derivatives[outer], term);
    return {
      test,
      trial,
      byTrial: outer === 1,
      terms: [...groups].flatMap(([derivative, group]) =>
        this.innerTerms(group, 1 - outer).map(({ inner, coefficient, constant }) => ({
          tables: [inner, inner].with(outer, this.table(derivative)),
          coefficient: this.outputs.atPoints(mul(coefficient, this.weight)),
          constant,
        })),
      ),
      tensors: this.tensors(
        terms.filter(({ constant }) => constant),
        test,
        trial,
      ),
    };
  }

  /** A whole gradient is taken by ξ, since turning its coefficients is less work than turning the tables. */
  private innerTerms(group: readonly Term[], side: number): { inner: Table; coefficient: Expr; constant: boolean }[] {
    const gradient = AXES.flatMap((axis) =>
      group.filter(({ derivatives, constant }) => derivatives[side] === axis && !constant),
    );
    const turned = gradient.length === this.dimension ? gradient : [];
    return [
      ...group
        .filter((term) => !turned.includes(term))
        .map((term) => ({ ...term, inner: this.table(term.derivatives[side]) })),
      ...turned.map((_, k) => ({
        inner: this.reference[1 + k],
        coefficient: dot(
          cellGeometry(this.dimension).slopes[k],
          turned.map(({ coefficient }) => coefficient),
        ),
        constant: false,
      })),
    ];
  }

  /** The share of each reference table in the table of a derivative by x. */
  private sharesIn(derivative: string): Vector {
    const { slopes } = cellGeometry(this.dimension);
    const share = (by: readonly number[], axes: readonly number[]): Expr =>
      by.length === axes.length ? mul(...by.map((k, i) => slopes[k]?.[axes[i]] ?? 0)) : 0;
    return REFERENCE_TABLES.map((by) =>
      add(
        ...termsOf(derivative, this.dimension).map((axes) =>
          add(share(by, axes), by.length > 1 && by[0] !== by[1] ? share(by.toReversed(), axes) : 0),
        ),
      ),
    );
  }

  private table(derivative: string): Table {
    if (derivative === '') return this.reference[0];
    if (!this.derived.has(derivative)) this.derived.set(derivative, this.nonzero(this.sharesIn(derivative)));
    return this.derived.get(derivative)!;
  }

  private tensors(terms: readonly Term[], test: Basis, trial: Basis): BlockRecipe['tensors'] {
    const { stretch } = cellGeometry(this.dimension);
    const shares = terms.map(({ derivatives }) => derivatives.map((derivative) => this.sharesIn(derivative)));
    const factor = ([k, l]: readonly number[]): Expr =>
      add(...range(terms.length).map((t) => mul(terms[t].coefficient, stretch, mul(shares[t][0][k], shares[t][1][l]))));
    const { first, count, factors } = this.nonzero(TENSORS.map(factor));
    const values = referenceTensors(test, trial);
    return { values: values.subarray((first * values.length) / TENSORS.length), count, factors };
  }

  /** Makes outputs of the factors from the first that is not zero to the last. */
  private nonzero(all: Vector): Table {
    const first = Math.max(
      0,
      all.findIndex((factor) => factor !== 0),
    );
    const factors = all.slice(first, all.findLastIndex((factor) => factor !== 0) + 1);
    return { first, count: factors.length, factors: this.outputs.ofCell(factors) };
  }
}
