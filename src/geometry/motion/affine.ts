import type { Surface } from '../surface.js';

/** x ↦ value + slope (x − origin). Measuring from a nearby origin keeps the digits of a model far from zero. */
export interface Affine {
  readonly origin: readonly number[];
  readonly value: readonly number[];
  readonly slope: readonly (readonly number[])[];
}

export function applyAffine(
  { origin, value, slope }: Affine,
  axis: number,
  points: ArrayLike<number>,
  at: number,
): number {
  let sum = 0;
  for (let k = 0; k < origin.length; k++) sum += slope[axis][k] * (points[at + k] - origin[k]);
  return value[axis] + sum;
}

/** A point, moved by a displacement. */
export const displaced = (displacement: Affine, point: readonly number[]): number[] =>
  point.map((value, axis) => value + applyAffine(displacement, axis, point, 0));

const lastPlaces = new WeakMap<Surface, { key: string; moved: Surface }>();

/** A surface, moved by a displacement. Its last place is kept, since a cut and its map both ask for that. */
export function displacedSurface(displacement: Affine, surface: Surface): Surface {
  const key = JSON.stringify(displacement);
  const last = lastPlaces.get(surface);
  if (last?.key === key) return last.moved;
  const { dimension } = surface;
  const vertices = new Float64Array(surface.vertices);
  for (let at = 0; at < vertices.length; at += dimension) {
    for (let axis = 0; axis < dimension; axis++)
      vertices[at + axis] += applyAffine(displacement, axis, surface.vertices, at);
  }
  const moved = { ...surface, vertices };
  lastPlaces.set(surface, { key, moved });
  return moved;
}
