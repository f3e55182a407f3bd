import { Calculus } from '../forms/calculus.js';
import { dGhost, dsEach, dx, type Form, sumOfForms } from '../forms/form.js';
import { defectOf, fieldSymbolsIn, rateOf, testOf, valueOf } from '../forms/symbols.js';
import { derivative } from '../symbolic/derivative.js';
import { add, div, type Expr, frozen, max, mul, neg, sub, TIME } from '../symbolic/expression.js';
import { dot, inner, minus, scale, times, type Vector } from '../symbolic/vector.js';
import { CONTINUATION, type ErrorForms, INVERSE_STEP, type Setting } from './physics.js';

/** Times the order squared over h. The inverse inequality asks for about a quarter of it on aggregates. */
export const NITSCHE_PENALTY = 10;
const TINY = 1e-150;
/** In a flow, upwinding looks no further ahead than this many slabs. Where the flow turns back, it would have no direction. */
const UPWIND_SLABS = 4;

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
  /** Of the frame in which a steady solution is steady. Like convection, it is turned up step by step if need be. */
  private readonly frameVelocity: Vector;

  constructor(
    private readonly setting: Setting,
    readonly diffusivity: Expr,
    private readonly carrier: Vector,
  ) {
    super(setting.dimension);
    const { order } = setting;
    this.frameVelocity = scale(setting.steady ? CONTINUATION : 0, setting.frame?.velocity ?? scale(0, carrier));
    this.relative = minus(carrier, setting.steady ? this.frameVelocity : this.meshVelocity);
    this.penalty = mul(NITSCHE_PENALTY * order ** 2, diffusivity, this.overWallDistance);
    this.inflow = max(0, neg(dot(this.relative, this.normal)));
    this.upwinding = max(
      0,
      sub(div(dot(this.relative, this.relative), mul(2 * order, this.overLength(this.relative))), diffusivity),
    );
  }

  /** ∂u/∂t + carrier · ∇u of a field. */
  materialRate(component: string): Expr {
    return add(this.setting.steady ? 0 : rateOf(component), dot(this.relative, this.grad(valueOf(component))));
  }

  /** The rate ω × u at which a vector turns that is steady in a turning frame. */
  turning(u: Vector): Vector {
    return times(this.frameVelocity.map(this.grad), u);
  }

  /** The source that a formula needs to be carried by `carrier` and diffused. */
  sourceOf(exact: Expr, carrier: Vector): Expr {
    const rate = this.setting.steady ? neg(dot(this.frameVelocity, this.grad(exact))) : derivative(exact, TIME);
    return sub(add(rate, dot(carrier, this.grad(exact))), mul(this.diffusivity, this.laplacian(exact)));
  }

  /** Of a field's equation within a cell, given its other terms. */
  residual(component: string, rest: Expr): Expr {
    return add(this.materialRate(component), mul(neg(this.diffusivity), this.laplacian(valueOf(component))), rest);
  }

  /** Streamline upwinding (SUPG): that residual, tested along the flow. Its time scale is bounded where the carrier is an unknown. */
  streamline(component: string, rest: Expr): Expr {
    const squared = add(dot(this.relative, this.relative), TINY);
    const isBounded = !this.setting.steady && fieldSymbolsIn(...this.carrier).length > 0;
    const leastRate = div(INVERSE_STEP, UPWIND_SLABS);
    const time = div(this.upwinding, isBounded ? max(squared, mul(this.upwinding, leastRate)) : squared);
    return mul(this.residual(component, rest), mul(time, dot(this.relative, this.grad(testOf(component)))));
  }

  /** The ghost penalty: the sizes of the equation's terms, on what a field differs by from its extension. */
  ghostPenalty(component: string): Expr {
    const [u, v] = [defectOf(valueOf(component)), defectOf(testOf(component))];
    const diffusivity = frozen(this.diffusivity);
    const reaction = add(mul(diffusivity, this.inverseSizeSquared), frozen(this.overLength(this.relative)));
    const rate = this.setting.steady ? 0 : defectOf(rateOf(component));
    return add(mul(add(rate, mul(reaction, u)), v), mul(diffusivity, dot(this.grad(u), this.grad(v))));
  }

  /** The paper's norms of an error, given the boundaries that hold values. */
  errorForms(error: Vector, held: readonly { name: string }[]): ErrorForms {
    const gradient = error.map(this.grad);
    const hessian = gradient.flat().map(this.grad);
    const [l2, h1] = [dot(error, error), inner(gradient, gradient)];
    return {
      final: { l2: dx(l2), h1: dx(add(l2, h1)) },
      energy: sumOfForms(
        dx(mul(this.diffusivity, add(h1, div(inner(hessian, hessian), this.inverseSizeSquared)))),
        dsEach(held, () => mul(this.penalty, l2)),
      ),
    };
  }
}

/** The L² product of the components' rates with their tests. */
export function massOf(components: readonly string[]): Form {
  const product = dot(components.map(rateOf), components.map(testOf));
  return sumOfForms(dx(product), dGhost(defectOf(product)));
}
