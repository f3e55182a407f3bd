import { Calculus } from '../../forms/calculus.js';
import { range } from '../../support/arrays.js';
import { add, div, type Expr, max, mul, sqrt, square, sub } from '../../symbolic/expression.js';
import { cross, dot, inner, plus, scale, type Tensor, times, transpose, type Vector } from '../../symbolic/vector.js';
import type { ElasticMaterial } from './schema.js';

const identity = (dimension: number): Tensor =>
  range(dimension).map((i) => range(dimension).map((j) => Number(i === j)));
const sum = (a: Tensor, b: Tensor): Tensor => a.map((row, i) => plus(row, b[i]));
const scaled = (factor: Expr, a: Tensor): Tensor => a.map((row) => scale(factor, row));
const product = (a: Tensor, b: Tensor): Tensor => a.map((row) => times(transpose(b), row));
const trace = (a: Tensor): Expr => add(...a.map((row, i) => row[i]));

/** A St Venant-Kirchhoff solid, on its shape at rest. In 2D it is in plane strain. Each method takes a displacement d. */
export class StVenantKirchhoff extends Calculus {
  /** Lamé's constants. */
  readonly mu: number;
  readonly lambda: number;

  constructor(dimension: number, { young, poisson }: ElasticMaterial) {
    super(dimension);
    this.mu = young / (2 * (1 + poisson));
    this.lambda = (young * poisson) / ((1 + poisson) * (1 - 2 * poisson));
  }

  /** Piola's first stress P = F S: the force per area at rest. */
  nominalStress(d: Vector): Tensor {
    return product(this.deformation(d), this.hooke(this.greenStrain(d)));
  }

  /** The same for small displacements. */
  linearStress(d: Vector): Tensor {
    return this.hooke(scaled(0.5, this.strain(d)));
  }

  /** det F. */
  volumeRatio(d: Vector): Expr {
    const [a, b, c] = this.deformation(d);
    return c ? dot(a, cross(b, c)) : cross(a, b)[0];
  }

  /** Of Cauchy's stress σ = P Fᵀ / det F: √(3/2 σ′ : σ′), for its deviator σ′. */
  vonMises(d: Vector): Expr {
    const stress = product(this.nominalStress(d), transpose(this.deformation(d)));
    const acrossPlane = this.dimension === 2 ? mul(this.lambda, trace(this.greenStrain(d))) : 0;
    const squares = add(inner(stress, stress), square(acrossPlane));
    const deviation = sub(squares, div(square(add(trace(stress), acrossPlane)), 3));
    return div(sqrt(max(0, mul(1.5, deviation))), this.volumeRatio(d));
  }

  /** F = I + ∇d. */
  private deformation(d: Vector): Tensor {
    return sum(identity(this.dimension), d.map(this.grad));
  }

  /** E = (Fᵀ F − I) / 2, in a form that keeps the digits of a small one. */
  private greenStrain(d: Vector): Tensor {
    const gradient = d.map(this.grad);
    return scaled(0.5, sum(this.strain(d), product(transpose(gradient), gradient)));
  }

  /** S = λ tr E I + 2 μ E. */
  private hooke(strain: Tensor): Tensor {
    return sum(scaled(mul(this.lambda, trace(strain)), identity(this.dimension)), scaled(2 * this.mu, strain));
  }
}
