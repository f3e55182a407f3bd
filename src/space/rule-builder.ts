import type { SimplexRule } from '../geometry/gauss.js';
import { facetMeasure } from '../geometry/simplex.js';
import type { Rule } from '../kernels/element.js';
import type { Arena } from '../kernels/memory.js';
import { thinRule } from '../kernels/thinning.js';
import { NumberList } from '../support/number-list.js';

/** Collects a rule cell by cell. */
export class RuleBuilder {
  readonly points = new NumberList();
  private readonly ranges = new NumberList();
  private start = 0;

  constructor(readonly width: 4 | 7) {}

  /** Adds a rule's points on the simplex at `at` in `corners`, which are in the unit coordinates of a leaf. */
  addSimplex(
    rule: SimplexRule,
    axes: readonly number[],
    corners: ArrayLike<number>,
    at: number,
    measure: number,
    covector: readonly number[] = [],
  ): void {
    const dimension = axes.length;
    let to = this.points.extend(rule.weights.length * this.width);
    const { data } = this.points;
    for (let q = 0; q < rule.weights.length; q++, to += this.width) {
      const point = rule.points[q];
      data[to + 2] = 0;
      for (let k = dimension - 1, next = 0; k >= 0; k--) {
        let unit = 0;
        for (let vertex = 0; vertex < point.length; vertex++)
          unit += point[vertex] * corners[at + vertex * dimension + axes[k]];
        data[to + k] = unit - next;
        next = unit;
      }
      data[to + 3] = rule.weights[q] * measure;
      for (let k = 0; k < covector.length; k++) data[to + 4 + k] = covector[k];
    }
  }

  /** Adds a facet with a unit normal, in a leaf with these edges. Gives its measure over the leaf's volume. */
  addFacet(
    rule: SimplexRule,
    axes: readonly number[],
    edges: readonly number[],
    corners: ArrayLike<number>,
    at: number,
    normal: ArrayLike<number>,
  ): number {
    const measure = facetMeasure(corners, at, edges) / edges.reduce((a, b) => a * b);
    const covector = [0, 0, 0];
    for (let k = 0, sum = 0; k < axes.length; k++) covector[k] = sum += edges[axes[k]] * normal[axes[k]];
    this.addSimplex(rule, axes, corners, at, measure, covector);
    return measure;
  }

  /** Closes the points added since the last call, thinned by a recipe of moments, and gives their range. */
  close(recipe?: readonly number[]): [number, number] {
    if (recipe) thinRule(this.points, this.start, this.width, recipe);
    const first = this.start / this.width;
    this.start = this.points.length;
    return [first, this.start / this.width];
  }

  assign(cell: number, { 0: first, 1: end }: readonly [number, number]): void {
    if (end === first) return;
    const at = this.ranges.extend(3);
    const { data } = this.ranges;
    data[at] = cell;
    data[at + 1] = first;
    data[at + 2] = end;
  }

  build(arena: Arena): Rule {
    return { ranges: arena.int32(this.ranges.values), points: arena.float64(this.points.values), width: this.width };
  }
}
