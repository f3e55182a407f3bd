import type { Dimension } from './surface.js';

/**
 * The Kuhn simplices of a box cell, one per order of the axes. Simplex [a, b, c] is 1 ≥ x_a ≥ x_b ≥ x_c ≥ 0 in the
 * cell's unit coordinates. Its vertex 0 is the lowest corner, and vertex k + 1 is one step from vertex k along axis k
 * of its list.
 */
export const KUHN_AXES: Record<Dimension, readonly (readonly number[])[]> = {
  2: [
    [0, 1],
    [1, 0],
  ],
  3: [
    [0, 1, 2],
    [0, 2, 1],
    [1, 0, 2],
    [1, 2, 0],
    [2, 0, 1],
    [2, 1, 0],
  ],
};

/** The vertices of each Kuhn simplex, in unit coordinates. */
export const KUHN_VERTICES: Record<Dimension, number[][][]> = { 2: verticesOf(2), 3: verticesOf(3) };

function verticesOf(dimension: Dimension): number[][][] {
  return KUHN_AXES[dimension].map((axes) =>
    [...axes, dimension].map((_, vertex) => axes.map((_, axis) => Number(axes.indexOf(axis) < vertex))),
  );
}

/** The Kuhn simplex that holds a point in unit coordinates; one of them, if it lies on a face. */
export function kuhnSimplexAt(point: readonly number[]): number {
  const [x, y, z] = point;
  if (point.length === 2) return x >= y ? 0 : 1;
  if (x >= y) return y >= z ? 0 : x >= z ? 1 : 4;
  return x >= z ? 2 : y >= z ? 3 : 5;
}

/** Writes the three reference coordinates, in the Kuhn simplex of `axes`, of the point at `from` in unit coordinates. */
export function writeReference(
  to: Float64Array,
  at: number,
  axes: readonly number[],
  points: ArrayLike<number>,
  from: number,
): void {
  const last = axes.length === 3 ? points[from + axes[2]] : 0;
  to[at] = points[from + axes[0]] - points[from + axes[1]];
  to[at + 1] = points[from + axes[1]] - last;
  to[at + 2] = last;
}

/** A point's barycentric coordinates in the Kuhn simplex of `axes`. All but the first are its reference coordinates. */
export function barycentric(axes: readonly number[], point: readonly number[]): number[] {
  const sorted = [1, ...axes.map((axis) => point[axis]), 0];
  return sorted.slice(1).map((next, k) => sorted[k] - next);
}
