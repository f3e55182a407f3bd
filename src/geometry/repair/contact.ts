import { normalOf } from '../facets.js';
import { cross, dot, minus, norm, type Vector } from '../vector.js';

/** How two triangles meet: not at all, at their rims or tips only, or by crossing or covering each other. */
export type Contact = 'none' | 'touch' | 'overlap';

/** Edges at a smaller angle give no direction that can be trusted. */
const PARALLEL = 1e-9;

/** By separating axes: the least depth to which their shadows on a line overlap. */
export function contactOf(one: readonly Vector[], other: readonly Vector[], tolerance: number): Contact {
  if (clearOfPlane(one, other, tolerance) || clearOfPlane(other, one, tolerance)) return 'none';
  const [a, b] = [one, other].map((triangle) => triangle.map((point) => minus(point, one[0])));
  const shadow = (triangle: Vector[], axis: Vector): number[] => triangle.map((point) => dot(point, axis) / norm(axis));
  const depthAlong = (axis: Vector): number => {
    const [p, q] = [shadow(a, axis), shadow(b, axis)];
    return Math.min(Math.max(...p) - Math.min(...q), Math.max(...q) - Math.min(...p));
  };
  const [normalA, normalB] = [normalOf(a), normalOf(b)];
  const coplanar = shadow(b, normalA).every((height) => Math.abs(height) <= tolerance);
  const [sidesA, sidesB] = [a, b].map((triangle) => triangle.map((point, k) => minus(triangle[(k + 1) % 3], point)));
  const pairs = [...sidesA.map((side) => [side, normalA]), ...sidesB.map((side) => [side, normalB])];
  if (!coplanar) for (const p of sidesA) for (const q of sidesB) pairs.push([p, q]);
  let depth = coplanar ? Infinity : Math.min(depthAlong(normalA), depthAlong(normalB));
  for (const [p, q] of pairs) {
    const axis = cross(p, q);
    if (norm(axis) > PARALLEL * norm(p) * norm(q)) depth = Math.min(depth, depthAlong(axis));
    if (depth < -tolerance) return 'none';
  }
  return depth > tolerance ? 'overlap' : 'touch';
}

/** The cheap test that settles nearly every pair. */
function clearOfPlane(triangle: readonly Vector[], plane: readonly Vector[], tolerance: number): boolean {
  const normal = normalOf(plane);
  const first = dot(normal, minus(triangle[0], plane[0]));
  const second = dot(normal, minus(triangle[1], plane[0]));
  const third = dot(normal, minus(triangle[2], plane[0]));
  const margin = tolerance * norm(normal);
  return Math.min(first, second, third) > margin || Math.max(first, second, third) < -margin;
}
