import { applied, dot, inverted, summed } from './dense.js';

/** A change with less than this share outside the span of the earlier ones would teach only noise. */
const LEAST_NOVELTY = 0.1;
/** An update may shrink the determinant to this share, as in Powell's safeguard. */
const LEAST_DETERMINANT = 0.01;
/** The cosine between a change and the response that was not foreseen, above which that is put down to a resistance. */
const LEAST_ALIGNMENT = 0.3;

const divided = (vector: readonly number[], by: number): number[] => vector.map((part) => part / by);
const unit = (vector: readonly number[]): number[] => divided(vector, Math.hypot(...vector));

/**
 * Updates of rank one to a matrix and its inverse, by secants. What the matrix lacks is often a few stiff resistances. Those are
 * symmetric under some weights of the rows, and the symmetric update finds each from one secant, for all directions. Other
 * secants get Broyden's update. Both are projected as Gay and Schnabel do, so that they keep the earlier secants.
 */
export class Secants {
  readonly inverse: number[][];
  private seen: number[][] = [];

  constructor(
    readonly matrix: number[][],
    private readonly weights: readonly number[],
  ) {
    this.inverse = inverted(matrix);
  }

  learn(change: number[], response: number[]): void {
    if (Math.hypot(...this.novelPartOf(change)) < LEAST_NOVELTY * Math.hypot(...change)) this.seen = [];
    const novel = unit(this.novelPartOf(change));
    const miss = summed(response, -1, applied(this.matrix, change));
    const symmetric = unit(this.novelPartOf(miss.map((part, i) => this.weights[i] * part)));
    const along = dot(symmetric, novel) > LEAST_ALIGNMENT ? symmetric : novel;
    this.add(miss, divided(along, dot(along, change)));
    this.seen.push(novel);
  }

  /** Across the earlier changes. */
  private novelPartOf(vector: number[]): number[] {
    return this.seen.reduce((left, earlier) => summed(left, -dot(left, earlier), earlier), vector);
  }

  /** Adds a column times a row to the matrix. The inverse follows by Sherman and Morrison's formula. */
  private add(column: readonly number[], row: readonly number[]): void {
    const { matrix, inverse } = this;
    const solvedColumn = applied(inverse, column);
    const solvedRow = inverse.reduce(
      (total, own, i) => summed(total, row[i], own),
      row.map(() => 0),
    );
    const growth = dot(row, solvedColumn);
    const share = 1 + growth < LEAST_DETERMINANT ? (LEAST_DETERMINANT - 1) / growth : 1;
    addOuter(matrix, share, column, row);
    addOuter(inverse, -share / (1 + share * growth), solvedColumn, solvedRow);
  }
}

function addOuter(matrix: number[][], factor: number, column: readonly number[], row: readonly number[]): void {
  for (const [i, entries] of matrix.entries())
    for (let j = 0; j < row.length; j++) entries[j] += factor * column[i] * row[j];
}
