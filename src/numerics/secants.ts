import { type Dense, dot } from './dense.js';

/** A change with less than this share outside the span of the earlier ones would teach only noise. */
const LEAST_NOVELTY = 0.1;

/** Broyden's updates of a matrix, projected as Gay and Schnabel do, so that it keeps the earlier secants. */
export class Secants {
  private seen: number[][] = [];

  constructor(public matrix: Dense) {}

  learn(change: number[], response: number[]): void {
    let novel = this.seen.reduce((left, unit) => left.map((value, i) => value - dot(left, unit) * unit[i]), change);
    if (Math.hypot(...novel) < LEAST_NOVELTY * Math.hypot(...change)) [novel, this.seen] = [change, []];
    const length = Math.hypot(...novel);
    const unit = novel.map((value) => value / length);
    this.seen.push(unit);
    this.matrix = this.matrix.map((row, i) => {
      const miss = (response[i] - dot(row, change)) / length;
      return row.map((entry, j) => entry + miss * unit[j]);
    });
  }
}
