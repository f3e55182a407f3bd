import { applied, dot, inverted, summed } from './dense.js';

/** A change with less than this share outside the span of the earlier ones would teach only noise. */
const LEAST_NOVELTY = 0.1;
/** An update may shrink the determinant to this share, as in Powell's safeguard. */
const LEAST_DETERMINANT = 0.01;

/** Broyden's updates of a matrix and its inverse, projected as Gay and Schnabel do, so that they keep the earlier secants. */
export class Secants {
  readonly inverse: number[][];
  private seen: number[][] = [];

  constructor(readonly matrix: number[][]) {
    this.inverse = inverted(matrix);
  }

  learn(change: number[], response: number[]): void {
    const { matrix, inverse } = this;
    let novel = this.seen.reduce((left, unit) => summed(left, -dot(left, unit), unit), change);
    if (Math.hypot(...novel) < LEAST_NOVELTY * Math.hypot(...change)) [novel, this.seen] = [change, []];
    const length = Math.hypot(...novel);
    const unit = novel.map((value) => value / length);
    this.seen.push(unit);

    const miss = matrix.map((row, i) => (response[i] - dot(row, change)) / length);
    const column = applied(inverse, miss);
    const row = inverse.reduce(
      (total, own, i) => summed(total, unit[i], own),
      unit.map(() => 0),
    );
    const growth = dot(unit, column);
    const share = 1 + growth < LEAST_DETERMINANT ? (LEAST_DETERMINANT - 1) / growth : 1;
    addOuter(matrix, share, miss, unit);
    addOuter(inverse, -share / (1 + share * growth), column, row);
  }
}

function addOuter(matrix: number[][], factor: number, column: readonly number[], row: readonly number[]): void {
  for (const [i, entries] of matrix.entries())
    for (let j = 0; j < row.length; j++) entries[j] += factor * column[i] * row[j];
}
