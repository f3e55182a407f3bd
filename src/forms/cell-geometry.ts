import { GIVEN } from '../kernels/element.js';
import { range } from '../support/arrays.js';
import { memoized } from '../support/memo.js';
import { add, apply, div, type Expr, mul, neg, sqrt } from '../symbolic/expression.js';
import { cross, dot, minus, scale, type Tensor, times, transpose, type Vector } from '../symbolic/vector.js';
import { Calculus } from './calculus.js';

/** The affine map from the reference simplex to a moved cell, in what the element kernel gives a program. */
export interface CellGeometry {
  /** ∂ξ/∂x, with a row per ξ. */
  readonly slopes: Tensor;
  /** |det ∂x/∂ξ|. */
  readonly stretch: Expr;
  /** The weight of a point in a volume, and on a boundary. */
  readonly volume: Expr;
  readonly area: Expr;
  /** What each geometric symbol of a form stands for. */
  readonly symbols: ReadonlyMap<Expr, Expr>;
}

export const cellGeometry = memoized((dimension: number): CellGeometry => {
  const axes = range(dimension);
  const edgesOf = ([origin, ...others]: Tensor): Tensor =>
    axes.map((k) => minus(others[k], origin).slice(0, dimension));
  const interpolated = (vertices: Tensor): Vector =>
    transpose(edgesOf(vertices)).map((row, axis) => add(vertices[0][axis], dot(row, GIVEN.point)));
  const [a, b, c] = edgesOf(GIVEN.positions);
  const cofactors = c
    ? [cross(b, c), cross(c, a), cross(a, b)]
    : [
        [b[1], neg(b[0])],
        [neg(a[1]), a[0]],
      ];
  const determinant = dot(a, cofactors[0]);
  const reciprocal = div(1, determinant);
  const slopes = cofactors.map((row) => scale(reciprocal, row));
  const stretch = apply('abs', determinant);
  const volume = mul(stretch, GIVEN.weight);

  // Nanson's formula: n ds = det F · F⁻ᵀ n̂ dŝ.
  const along = times(transpose(slopes), GIVEN.covector);
  const length = sqrt(dot(along, along));
  // The metric is half the sum of ∇λ ⊗ ∇λ over the barycentric coordinates.
  const gradients = transpose(slopes).map((column) => [...column, add(...column)]);

  const { position, meshVelocity, normal, thickness, metric } = new Calculus(dimension);
  const pairs = (names: Vector, values: Vector): [Expr, Expr][] => names.map((name, k) => [name, values[k]]);
  const symbols = new Map([
    ...pairs(position, interpolated(GIVEN.positions)),
    ...pairs(meshVelocity, interpolated(GIVEN.velocities)),
    ...pairs(normal, scale(div(1, length), along)),
    [thickness, div(1, length)],
    ...metric.flatMap((row, i) => pairs(row, scale(0.5, times(gradients, gradients[i])))),
  ]);
  return { slopes, stretch, volume, area: mul(volume, length), symbols };
});
