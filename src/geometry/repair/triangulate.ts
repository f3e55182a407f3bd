import earcut from 'earcut';
import { cross, dot, minus, pointAt } from '../vector.js';

/** A polygon that is not convex takes up to the square of its corners in time. */
export const MAX_CORNERS = 50_000;

/** The triangles of a polygon in space, wound as it is: a fan where that does not fold. */
export function triangulate(vertices: Float64Array, corners: number[]): number[] {
  if (corners.length === 3) return corners;
  const origin = pointAt(vertices, corners[0]);
  const points = corners.map((corner) => minus(pointAt(vertices, corner), origin));
  const blades = points.slice(2).map((point, index) => cross(points[index + 1], point));
  const normal = blades.reduce((sum, blade) => sum.map((value, axis) => value + blade[axis]));
  const fan: number[] = [];
  for (let at = 2; at < corners.length; at++) fan.push(corners[0], corners[at - 1], corners[at]);
  if (blades.every((blade) => dot(blade, normal) > 0)) return fan;

  const slant = normal.map(Math.abs);
  const axis = slant.indexOf(Math.max(...slant));
  const side = Math.sign(normal[axis]);
  const ears = earcut(points.flatMap((point) => [point[(axis + 1) % 3], side * point[(axis + 2) % 3]]));
  return ears.length > 0 ? ears.map((index) => corners[index]) : fan;
}
