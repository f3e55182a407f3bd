import { writeReference } from '../geometry/kuhn.js';
import { facetMeasure } from '../geometry/simplex.js';
import type { Rule } from '../kernels/element.js';
import { Arena } from '../kernels/memory.js';
import { thinRule } from '../kernels/thinning.js';
import type { SimplexRule } from '../numerics/gauss.js';
import { memoized } from '../support/memo.js';
import { NumberList } from '../support/number-list.js';

/** Per point: four barycentric coordinates and the weight. */
const flattened = memoized(({ points, weights }: SimplexRule) =>
  Float64Array.from(points.flatMap(([a, b, c = 0, d = 0], q) => [a, b, c, d, weights[q]])),
);

/** The corners of the simplex at hand, in reference coordinates. */
const reference = new Float64Array(12);

/** A normal in the reference coordinates of the simplex that runs along `axes`, in a leaf with these edges. */
export function covectorOf(axes: readonly number[], edges: readonly number[], normal: ArrayLike<number>): number[] {
  const covector = [0, 0, 0];
  for (let k = 0, sum = 0; k < axes.length; k++) covector[k] = sum += edges[axes[k]] * normal[axes[k]];
  return covector;
}

/** Collects a rule cell by cell. */
export class RuleBuilder {
  /** Kernel memory is used again, while the system would have to map and clear new pages for each cut. */
  private readonly scratch = new Arena();
  readonly points = new NumberList(256, (length) => this.scratch.float64(length));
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
    covector?: readonly number[],
  ): void {
    const { width } = this;
    const flat = flattened(rule);

    for (let k = 0; k < rule.points[0].length; k++)
      writeReference(reference, 3 * k, axes, corners, at + k * axes.length);
    let to = this.points.extend(rule.weights.length * width);
    const { data } = this.points;
    for (let q = 0; q < flat.length; q += 5, to += width) {
      for (let k = 0; k < 3; k++)
        data[to + k] =
          flat[q] * reference[k] +
          flat[q + 1] * reference[3 + k] +
          flat[q + 2] * reference[6 + k] +
          flat[q + 3] * reference[9 + k];
      data[to + 3] = flat[q + 4] * measure;
      for (let k = 4; k < width; k++) data[to + k] = covector![k - 4];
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
    const measure = facetMeasure(corners, at, edges) / (edges[0] * edges[1] * (edges[2] ?? 1));
    this.addSimplex(rule, axes, corners, at, measure, covectorOf(axes, edges, normal));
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

  /** The builder is used up. */
  build(arena: Arena): Rule {
    const rule = {
      ranges: arena.int32(this.ranges.values),
      points: arena.float64(this.points.values),
      width: this.width,
    };
    this.scratch.release();
    return rule;
  }
}
