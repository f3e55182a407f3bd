import { dot } from '../numerics/dense.js';
import { gaussJacobi } from '../numerics/gauss.js';
import { slopeWeights } from '../numerics/lagrange.js';
import { range } from '../support/arrays.js';

type Matrix = number[][];

const apply = (matrix: Matrix, vector: readonly number[]): number[] => matrix.map((row) => dot(row, vector));

function orthonormalized(vectors: Matrix): Matrix {
  const basis: Matrix = [];
  for (const vector of vectors) {
    const rest = basis.reduce((left, unit) => left.map((value, i) => value - dot(left, unit) * unit[i]), vector);
    basis.push(rest.map((value) => value / Math.hypot(...rest)));
  }
  return basis;
}

/** An approximation Qᵀ T Q of the time derivative, with Q orthogonal and T lower triangular with a constant diagonal. */
export interface TimeSplit {
  readonly rotation: Matrix;
  readonly triangle: Matrix;
  /** Q (D / t − I), for the derivative D and the diagonal t. */
  readonly excess: Matrix;
}

/**
 * Changes the derivative D by a matrix of rank one so that all its eigenvalues become their geometric mean. One spatial
 * solver then serves all nodes, and for a diffusion the preconditioned eigenvalues stay between 0.75 and 1.
 */
function splitDerivative(derivative: Matrix, first: number[]): TimeSplit & { change: number } {
  const count = derivative.length;
  const determinant = range(count).reduce((product, k) => product * (count + k), 1);
  const mean = determinant ** (1 / count);
  const shifted = (vector: number[]): number[] => apply(derivative, vector).map((value, i) => value - mean * vector[i]);
  const chain = [first];
  while (chain.length < count) chain.push(shifted(chain.at(-1)!));
  const normal = orthonormalized(chain).at(-1)!;
  const surplus = shifted(chain.at(-1)!).map((value) => value / dot(normal, chain.at(-1)!));
  const changed = derivative.map((row, i) => row.map((value, j) => value - surplus[i] * normal[j]));
  const rotation = orthonormalized(chain.toReversed()).toReversed();
  return {
    rotation,
    triangle: rotation.map((left) => rotation.map((right) => dot(left, apply(changed, right)))),
    excess: rotation.map((row) =>
      row.map(
        (entry, j) =>
          dot(
            row,
            derivative.map((of) => of[j]),
          ) /
            mean -
          entry,
      ),
    ),
    change: Math.hypot(...surplus),
  };
}

/** Discontinuous Galerkin in time on the unit slab, in the nodal basis at the right Radau points and with their rule. */
export class TimeBasis {
  readonly nodes: number[];
  readonly weights: number[];
  /** Applied to the nodal values less the previous slab's last, it gives the derivative plus the lifted jump. */
  readonly derivative: Matrix;
  readonly split: TimeSplit;

  constructor(order: number) {
    const inner = gaussJacobi(order, 1);
    this.nodes = [...inner.points, 1];
    this.weights = [...inner.weights.map((weight, i) => weight / (1 - inner.points[i])), 1 / (order + 1) ** 2];
    // That sum is the derivative of the polynomial that also passes through the previous value.
    this.derivative = this.nodes.map((_, i) => slopeWeights([0, ...this.nodes], i + 1).slice(1));

    const starts = range(3 ** this.nodes.length).map((code) =>
      this.nodes.map((_, k) => (Math.floor(code / 3 ** k) % 3) - 1),
    );
    const splits = starts
      .map((first) => splitDerivative(this.derivative, first))
      .filter(({ change }) => Number.isFinite(change));
    this.split = splits.reduce((best, split) => (split.change < best.change ? split : best));
  }
}
