import { type Dense, dot, transposed } from '../numerics/dense.js';
import { range } from '../support/arrays.js';

/**
 * The time derivative D, changed by a matrix of rank one so that all its eigenvalues become their geometric mean γ:
 *
 *     D − a bᵀ = Qᵀ T Q,    Q orthogonal,    T lower triangular with γ all along its diagonal.
 *
 * One spatial solver then serves all time nodes. For a diffusion the preconditioned eigenvalues stay between 0.75 and 1.
 */
export interface TimeSplit {
  /** Q. */
  readonly rotation: Dense;
  /** T. */
  readonly triangle: Dense;
  /** Q (D / γ − I). */
  readonly excess: Dense;
}

const times = (matrix: Dense, vector: readonly number[]): number[] => matrix.map((row) => dot(row, vector));

/** Gram and Schmidt's. */
function orthonormalized(vectors: Dense): number[][] {
  const basis: number[][] = [];
  for (const vector of vectors) {
    const rest = basis.reduce((left, unit) => left.map((value, i) => value - dot(left, unit) * unit[i]), [...vector]);
    basis.push(rest.map((value) => value / Math.hypot(...rest)));
  }
  return basis;
}

/**
 * With N = D − γ I, the chain c, N c, N² c, … spans all n nodes. The change takes N of its last link to zero and leaves the
 * others alone, so the changed N is nilpotent, and triangular in the chain's orthonormal basis. `change` is |a|.
 */
function splitAlongChain(derivative: Dense, first: number[]): TimeSplit & { change: number } {
  const count = derivative.length;
  // For Radau's n points, det D = (2n − 1)! / (n − 1)!.
  const determinant = range(count).reduce((product, k) => product * (count + k), 1);
  const mean = determinant ** (1 / count);
  const shifted = (vector: number[]): number[] => times(derivative, vector).map((value, i) => value - mean * vector[i]);
  const chain = [first];
  while (chain.length < count) chain.push(shifted(chain.at(-1)!));

  const last = chain.at(-1)!;
  const b = orthonormalized(chain).at(-1)!;
  const a = shifted(last).map((value) => value / dot(b, last));
  const changed = derivative.map((row, i) => row.map((value, j) => value - a[i] * b[j]));
  const rotation = orthonormalized(chain.toReversed()).toReversed();
  return {
    rotation,
    triangle: rotation.map((left) => rotation.map((right) => dot(left, times(changed, right)))),
    excess: rotation.map((row) => times(transposed(derivative), row).map((value, j) => value / mean - row[j])),
    change: Math.hypot(...a),
  };
}

/** Takes the least change, over all chains that start from a vector of −1, 0 and 1. */
export function splitDerivative(derivative: Dense): TimeSplit {
  const count = derivative.length;
  const starts = range(3 ** count).map((code) => range(count).map((k) => (Math.floor(code / 3 ** k) % 3) - 1));
  const splits = starts
    .map((first) => splitAlongChain(derivative, first))
    .filter(({ change }) => Number.isFinite(change));
  return splits.reduce((best, split) => (split.change < best.change ? split : best));
}
