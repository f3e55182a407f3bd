import { range } from '../../support/arrays.js';
import { inheritedPatches, type Surface } from '../surface.js';

/** The same solid with no edge above a length, so that it can bend. Neighbors halve a shared edge alike. */
export function subdivide(surface: Surface, length: number): Surface {
  const { dimension, vertices, facets } = surface;
  const axes = range(dimension);
  const points = Array.from(vertices);
  const middles = new Map<string, number>();
  const middleOf = (a: number, b: number): number => {
    const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
    if (!middles.has(key)) {
      middles.set(key, points.length / dimension);
      points.push(...axes.map((axis) => (points[dimension * a + axis] + points[dimension * b + axis]) / 2));
    }
    return middles.get(key)!;
  };
  const kept: number[] = [];
  const add = (corners: number[]): void => {
    const lengths = corners.map((from, k) =>
      Math.hypot(
        ...axes.map(
          (axis) => points[dimension * from + axis] - points[dimension * corners[(k + 1) % dimension] + axis],
        ),
      ),
    );
    const longest = lengths.indexOf(Math.max(...lengths));
    if (lengths[longest] <= length) return void kept.push(...corners);
    const next = (longest + 1) % dimension;
    const middle = middleOf(corners[longest], corners[next]);
    add(corners.with(next, middle));
    add(corners.with(longest, middle));
  };
  const origins: number[] = [];
  for (let at = 0; at < facets.length; at += dimension) {
    add([...facets.subarray(at, at + dimension)]);
    while (dimension * origins.length < kept.length) origins.push(at / dimension);
  }
  const patches = inheritedPatches(surface, origins);
  return { ...surface, vertices: Float64Array.from(points), facets: Int32Array.from(kept), patches };
}
