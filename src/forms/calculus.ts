import { range } from '../support/arrays.js';
import { differentiate } from '../symbolic/derivative.js';
import { add, apply, AXES, div, type Expr, max, sqrt } from '../symbolic/expression.js';
import { dot, plus, scale, type Tensor, times, transpose, type Vector } from '../symbolic/vector.js';
import { fieldSymbol, symbolOf } from './symbols.js';

/** The calculus and the geometry of forms in one dimension. Everything is on the moved mesh. */
export class Calculus {
  readonly position: Vector;
  /** Out of the domain. */
  readonly normal: Vector;
  readonly meshVelocity: Vector;
  /** On a boundary: its area in the cell over the volume that supports the cell's functions. */
  readonly wallDensity: Expr = 'wallDensity';
  /** In a film. */
  readonly thickness: Expr = 'thickness';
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

  /** On a boundary: 1 / h across it, or more where much wall lies in little volume, as in a narrow gap. */
  get overWallDistance(): Expr {
    return max(this.overLength(this.normal), div(this.wallDensity, this.dimension));
  }

  readonly alongNormal = (vector: Vector): Vector => scale(dot(vector, this.normal), this.normal);

  readonly grad = (expr: Expr): Vector =>
    range(this.dimension).map((k) =>
      differentiate(expr, (name) => {
        const symbol = fieldSymbol(name);
        return symbol
          ? symbolOf({ ...symbol, derivative: [...symbol.derivative, AXES[k]].sort().join('') })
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
    return symbol ? symbolOf({ ...symbol, derivative: 'laplacian' }) : this.divergence(this.grad(expr));
  };
}
