import { applied, dot, inverted, summed } from './dense.js';

/** A change with less than this share outside the span of the earlier ones would teach only noise. */
const LEAST_NOVELTY = 0.1;
/** An update may shrink the determinant to this share, as in Powell's safeguard. */
const LEAST_DETERMINANT = 0.01;
/** The cosine between a change and the response that was not foreseen, above which that is put down to a resistance. */
const LEAST_ALIGNMENT = 0.3;

/**
 * Updates of rank one to a matrix and its inverse, by secants. What the matrix lacks is often a few stiff resistances. Those are
 * symmetric under some weights of the rows, and the symmetric update finds each from one secant, for all directions. Other
 * secants get Broyden's update, projected as Gay and Schnabel do, so that it keeps the earlier ones.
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
    const miss = summed(response, -1, applied(this.matrix, change));
    const weighted = miss.map((part, i) => this.weights[i] * part);
    const novel = this.novelPartOf(change);
    const isResistance = dot(weighted, change) > LEAST_ALIGNMENT * Math.hypot(...weighted) * Math.hypot(...change);
    const along = isResistance ? weighted : novel;
    const length = dot(along, change);
    this.add(
      miss,
      along.map((part) => part / length),
    );
  }

  /** Of unit length. It is remembered. */
  private novelPartOf(change: number[]): number[] {
    let novel = this.seen.reduce((left, unit) => summed(left, -dot(left, unit), unit), change);
    if (Math.hypot(...novel) < LEAST_NOVELTY * Math.hypot(...change)) {
      novel = change;
      this.seen = [];
    }
    const length = Math.hypot(...novel);
    const unit = novel.map((value) => value / length);
    this.seen.push(unit);
    return unit;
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
