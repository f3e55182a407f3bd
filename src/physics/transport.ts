import { Calculus, defectOf, type Form, rateOf, testOf, valueOf } from '../forms/form.js';
import { derivative } from '../symbolic/derivative.js';
import { add, div, type Expr, frozen, max, mul, neg, sub, TIME } from '../symbolic/expression.js';
import { dot, inner, minus, scale, type Tensor, type Vector } from '../symbolic/vector.js';
import type { ErrorForms } from './physics.js';

export interface Setting {
  readonly dimension: number;
  readonly order: number;
  readonly steady: boolean;
}

/** Times the order squared over h. The inverse inequality asks for about a quarter of it on aggregates. */
const NITSCHE_PENALTY = 10;
const TINY = 1e-150;

/** The terms that every carried and diffused quantity has, be it a temperature or a component of the velocity. */
export class Transport extends Calculus {
  /** The carrying velocity, relative to the mesh. */
  readonly relative: Vector;
  /** Nitsche's penalty. It grows where much wall lies in little volume, as in a narrow gap. */
  readonly penalty: Expr;
  /** The speed at which the flow enters through a boundary. */
  readonly inflow: Expr;
  /** The diffusivity that upwinding adds along the flow. It is zero where the cell's Péclet number is below 1. */
  readonly upwinding: Expr;

  constructor(
    private readonly setting: Setting,
    readonly diffusivity: number,
    carrier: Vector,
  ) {
    super(setting.dimension);
    const { order, dimension } = setting;
    this.relative = setting.steady ? carrier : minus(carrier, this.meshVelocity);
    this.penalty = mul(
      NITSCHE_PENALTY * order ** 2 * diffusivity,
      max(this.overLength(this.normal), div(this.wallDensity, dimension)),
    );
    this.inflow = max(0, neg(dot(this.relative, this.normal)));
    this.upwinding = max(
      0,
      sub(div(dot(this.relative, this.relative), mul(2 * order, this.overLength(this.relative))), diffusivity),
    );
  }

  /** ∂u/∂t + carrier · ∇u of a field. */
  materialRate(field: string): Expr {
    return add(this.setting.steady ? 0 : rateOf(field), dot(this.relative, this.grad(valueOf(field))));
  }

  /** ν (∇u + ∇uᵀ) of a velocity. */
  viscousStress(u: Vector): Tensor {
    return this.strain(u).map((row) => scale(this.diffusivity, row));
  }

  /** The source that a formula needs to be carried by `carrier` and diffused. */
  sourceOf(exact: Expr, carrier: Vector): Expr {
    const rate = this.setting.steady ? 0 : derivative(exact, TIME);
    return sub(add(rate, dot(carrier, this.grad(exact))), mul(this.diffusivity, this.laplacian(exact)));
  }

  /**
   * Streamline upwinding (SUPG): the residual of a field's equation, whose other terms are `rest`, tested along the flow.
   * Its time scale is held to at most one over `leastRate`.
   */
  streamline(field: string, rest: Expr, leastRate: Expr = 0): Expr {
    const squared = add(dot(this.relative, this.relative), TINY);
    const time = div(this.upwinding, leastRate === 0 ? squared : max(squared, mul(this.upwinding, leastRate)));
    const residual = add(this.materialRate(field), mul(-this.diffusivity, this.laplacian(valueOf(field))), rest);
    return mul(residual, mul(time, dot(this.relative, this.grad(testOf(field)))));
  }

  /** The ghost penalty: the sizes of the equation's terms, on what a field differs by from its extension. */
  ghostPenalty(field: string): Expr {
    const [u, v] = [defectOf(valueOf(field)), defectOf(testOf(field))];
    const reaction = add(mul(this.diffusivity, this.inverseSizeSquared), frozen(this.overLength(this.relative)));
    const rate = this.setting.steady ? 0 : defectOf(rateOf(field));
    return add(mul(add(rate, mul(reaction, u)), v), mul(this.diffusivity, dot(this.grad(u), this.grad(v))));
  }

  /** The L² product of the fields' rates with their tests. */
  mass(fields: readonly string[]): Required<Pick<Form, 'volume' | 'ghost'>> {
    const volume = dot(fields.map(rateOf), fields.map(testOf));
    return { volume, ghost: defectOf(volume) };
  }

  /** The paper's norms of an error. `given` tells the boundaries on which values are given. */
  errorForms(error: Vector, given: readonly boolean[]): ErrorForms {
    const gradient = error.map(this.grad);
    const hessian = gradient.flat().map(this.grad);
    const [l2, h1] = [dot(error, error), inner(gradient, gradient)];
    return {
      final: { l2: { volume: l2 }, h1: { volume: add(l2, h1) } },
      energy: {
        volume: mul(this.diffusivity, add(h1, div(inner(hessian, hessian), this.inverseSizeSquared))),
        boundaries: given.map((isGiven) => (isGiven ? mul(this.penalty, l2) : 0)),
      },
    };
  }
}
