import { cornersOf } from '../../../src/geometry/facets.js';
import { shapeSurface } from '../../../src/geometry/shapes.js';

export const box = (min, max) => shapeSurface({ type: 'box', min, max });

export const trianglesOf = (surface) =>
  Array.from({ length: surface.facets.length / 3 }, (_, facet) => cornersOf(surface, facet));

export const soupOf = (triangles) => ({
  dimension: 3,
  vertices: Float64Array.from(triangles.flat(2)),
  facets: Int32Array.from({ length: 3 * triangles.length }, (_, corner) => corner),
});

export const merged = (...surfaces) => soupOf(surfaces.flatMap(trianglesOf));

export const reversed = (surface) => soupOf(trianglesOf(surface).map((triangle) => triangle.toReversed()));
