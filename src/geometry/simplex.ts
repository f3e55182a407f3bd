/** Of the reference triangle or tetrahedron. */
export const simplexVolume = (dimension: number): number => (dimension === 2 ? 1 / 2 : 1 / 6);

/** d! times the signed measure of the simplex whose d + 1 points of d coordinates start at `at`; d is 1, 2 or 3. */
export function simplexDeterminant(points: ArrayLike<number>, at: number, dimension: number): number {
  const edge = (k: number, axis: number): number => points[at + k * dimension + axis] - points[at + axis];
  if (dimension === 1) return edge(1, 0);
  if (dimension === 2) return edge(1, 0) * edge(2, 1) - edge(1, 1) * edge(2, 0);
  return (
    edge(1, 0) * (edge(2, 1) * edge(3, 2) - edge(2, 2) * edge(3, 1)) +
    edge(1, 1) * (edge(2, 2) * edge(3, 0) - edge(2, 0) * edge(3, 2)) +
    edge(1, 2) * (edge(2, 0) * edge(3, 1) - edge(2, 1) * edge(3, 0))
  );
}

/** The length or area of the facet whose d points start at `at`, once each axis is stretched by `scale`. */
export function facetMeasure(points: ArrayLike<number>, at: number, scale: ArrayLike<number>): number {
  const edge = (k: number, axis: number): number =>
    scale[axis] * (points[at + k * scale.length + axis] - points[at + axis]);
  if (scale.length === 2) return Math.sqrt(edge(1, 0) ** 2 + edge(1, 1) ** 2);
  const minor = (a: number, b: number): number => edge(1, a) * edge(2, b) - edge(1, b) * edge(2, a);
  return Math.sqrt(minor(0, 1) ** 2 + minor(1, 2) ** 2 + minor(2, 0) ** 2) / 2;
}

/** The summed volume of some simplices, or with a `rank` one lower the area of facets, in the unit coordinates of a box. */
export function totalMeasure(points: ArrayLike<number>, rank: number, size: Float64Array): number {
  const dimension = size.length;
  let sum = 0;
  for (let at = 0; at < points.length; at += (rank + 1) * dimension)
    sum += rank < dimension ? facetMeasure(points, at, size) : Math.abs(simplexDeterminant(points, at, dimension));
  return rank < dimension ? sum : (sum * size[0] * size[1] * (dimension === 3 ? size[2] / 3 : 1)) / 2;
}

/** The barycentric coordinates of a point in the simplex that starts at `at`. They are not finite if it is flat. */
export function simplexCoordinates(point: readonly number[], points: ArrayLike<number>, at: number): number[] {
  const dimension = point.length;
  const whole = simplexDeterminant(points, at, dimension);
  const replaced = new Array<number>(dimension * (dimension + 1));
  return Array.from({ length: dimension + 1 }, (_, vertex) => {
    for (let i = 0; i < replaced.length; i++)
      replaced[i] = Math.floor(i / dimension) === vertex ? point[i % dimension] : points[at + i];
    return simplexDeterminant(replaced, 0, dimension) / whole;
  });
}

/** Whether a coordinate lies clearly beyond those of a simplex's points, the first of which is at `at`. */
function isBeside(value: number, points: ArrayLike<number>, at: number, dimension: number): boolean {
  let [low, high] = [Infinity, -Infinity];
  for (let k = 0; k <= dimension; k++, at += dimension) {
    low = Math.min(low, points[at]);
    high = Math.max(high, points[at]);
  }
  return Math.max(low - value, value - high) > 1e-3 * (high - low);
}

/** A point's least barycentric coordinate, in the one of some simplices that holds it best. It is positive inside. */
export function depthInSimplices(point: readonly number[], simplices: ArrayLike<number>): number {
  let deepest = -Infinity;
  for (let at = 0; at < simplices.length; at += point.length * (point.length + 1)) {
    if (point.some((value, axis) => isBeside(value, simplices, at + axis, point.length))) continue;
    const depth = Math.min(...simplexCoordinates(point, simplices, at));
    if (depth > deepest && depth <= 1) deepest = depth;
  }
  return deepest;
}
