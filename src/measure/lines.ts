import type { Line } from '../case/case.js';
import type { Probed } from '../physics/physics.js';
import { range } from '../support/arrays.js';
import { AXES } from '../symbolic/expression.js';

/** The points of some lines, one line after another, and their rows in a table. */
export class Lines {
  readonly points: number[][];
  readonly columns: string[];
  private readonly labels: (string | number)[][];

  constructor(lines: readonly Line[], dimension: number, probed: readonly Probed[]) {
    const samples = lines.flatMap(({ name, from, to, points }) => {
      const length = Math.hypot(...to.map((end, axis) => end - from[axis]));
      return range(points).map((k) => {
        const share = k / (points - 1);
        const point = from.map((start, axis) => (share === 1 ? to[axis] : start + share * (to[axis] - start)));
        return { name, distance: share * length, point };
      });
    });
    this.points = samples.map(({ point }) => point);
    this.labels = samples.map(({ name, distance, point }) => [name, distance, ...point]);
    this.columns = ['t', 'line', 'distance', ...AXES.slice(0, dimension), ...probed.map(({ name }) => name)];
  }

  rowsAt(time: number, valuesAt: (point: number) => (number | undefined)[]): (string | number | undefined)[][] {
    return this.labels.map((label, point) => [time, ...label, ...valuesAt(point)]);
  }
}
