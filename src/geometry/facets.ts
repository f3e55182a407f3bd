// Single facets, in space. A 2D surface lies in the plane z = 0.
import type { Surface } from './surface.js';
import { cross, dot, minus, norm, plus, scale, type Vector } from './vector.js';

/** As a share of a facet: lets a line that passes between two facets meet one of them. */
const SEAM = 1e-9;
const OUT_OF_PLANE = [0, 0, 1];

export const unit = (vector: Vector): number[] => scale(1 / norm(vector), vector);

export const along = (from: Vector, distance: number, direction: Vector): number[] => [
  from[0] + distance * direction[0],
  from[1] + distance * direction[1],
  from[2] + distance * direction[2],
];

/** Orthonormal directions across a unit normal: one in 2D, and two in 3D. */
export function tangentsOf(normal: Vector, dimension: number): Vector[] {
  const first = unit(cross(normal, Math.abs(normal[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
  return dimension === 2 ? [first] : [first, cross(normal, first)];
}

export function cornersOf({ dimension, vertices, facets }: Surface, facet: number): number[][] {
  const corners: number[][] = [];
  for (let k = 0; k < dimension; k++) {
    const at = dimension * facets[dimension * facet + k];
    corners.push([vertices[at], vertices[at + 1], dimension === 3 ? vertices[at + 2] : 0]);
  }
  return corners;
}

/** Out of the solid. It is as long as a segment, or twice as long as a triangle is large. */
export const normalOf = ([a, b, c]: readonly Vector[]): number[] => cross(minus(b, a), c ? minus(c, a) : OUT_OF_PLANE);

function nearestOnSegment(a: Vector, b: Vector, point: Vector): number[] {
  const edge = minus(b, a);
  return along(a, Math.max(0, Math.min(1, dot(minus(point, a), edge) / dot(edge, edge) || 0)), edge);
}

/** Whether a point in a triangle's plane lies in the triangle. */
function holds(corners: readonly Vector[], normal: Vector, point: Vector): boolean {
  const least = -SEAM * dot(normal, normal);
  return corners.every((from, k) => dot(cross(minus(corners[(k + 1) % 3], from), minus(point, from)), normal) >= least);
}

export function nearestOnFacet(corners: readonly Vector[], point: Vector): number[] {
  if (corners.length === 2) return nearestOnSegment(corners[0], corners[1], point);
  const normal = normalOf(corners);
  const foot = plus(point, scale(dot(minus(corners[0], point), normal) / dot(normal, normal), normal));
  if (holds(corners, normal, foot)) return foot;
  return corners
    .map((from, k) => nearestOnSegment(from, corners[(k + 1) % 3], point))
    .reduce((best, other) => (norm(minus(other, point)) < norm(minus(best, point)) ? other : best));
}

/** The barycentric coordinates of a point in a facet. */
export function weightsIn(corners: readonly Vector[], point: Vector): number[] {
  const arms = corners.map((corner) => minus(corner, point));
  const opposite = (k: number): number =>
    arms.length === 2 ? norm(arms[1 - k]) : norm(cross(arms[(k + 1) % 3], arms[(k + 2) % 3]));
  const parts = arms.map((_, k) => opposite(k));
  const whole = parts.reduce((a, b) => a + b);
  return parts.map((part) => part / whole);
}

/** How far along a line it meets a facet, if it does. By Cramer's rule, in scalars, since gaps are surveyed with millions of lines. */
export function crossingOf(
  { dimension, vertices, facets }: Surface,
  facet: number,
  from: Vector,
  direction: Vector,
): number | undefined {
  const isFlat = dimension === 2;
  const a = dimension * facets[dimension * facet];
  const b = dimension * facets[dimension * facet + 1];
  const c = dimension * facets[dimension * (facet + 1) - 1];
  // The facet's edges u and v, the line's direction d, and its start s, all from the first corner.
  const ux = vertices[b] - vertices[a];
  const uy = vertices[b + 1] - vertices[a + 1];
  const uz = isFlat ? 0 : vertices[b + 2] - vertices[a + 2];
  const vx = isFlat ? 0 : vertices[c] - vertices[a];
  const vy = isFlat ? 0 : vertices[c + 1] - vertices[a + 1];
  const vz = isFlat ? 1 : vertices[c + 2] - vertices[a + 2];
  const sx = from[0] - vertices[a];
  const sy = from[1] - vertices[a + 1];
  const sz = isFlat ? 0 : from[2] - vertices[a + 2];
  const { 0: dx, 1: dy, 2: dz } = direction;

  const determinant = volumeOf(ux, uy, uz, dx, dy, dz, vx, vy, vz);
  const alongU = volumeOf(sx, sy, sz, dx, dy, dz, vx, vy, vz) / determinant;
  const alongV = isFlat ? 0 : volumeOf(ux, uy, uz, dx, dy, dz, sx, sy, sz) / determinant;
  if (!(alongU >= -SEAM && alongV >= -SEAM && alongU + alongV <= 1 + SEAM)) return undefined;
  return -volumeOf(ux, uy, uz, sx, sy, sz, vx, vy, vz) / determinant;
}

/** a · (b × c). */
const volumeOf = (
  ax: number,
  ay: number,
  az: number,
  bx: number,
  by: number,
  bz: number,
  cx: number,
  cy: number,
  cz: number,
): number => ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
