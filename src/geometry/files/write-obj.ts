import { range } from '../../support/arrays.js';
import type { Surface } from '../surface.js';
import { pointAt } from '../vector.js';

/** The text of an OBJ file, with every digit of the coordinates. */
export function objText({ vertices, facets }: Surface): string {
  const points = range(vertices.length / 3).map((vertex) => `v ${pointAt(vertices, vertex).join(' ')}\n`);
  const countedFromOne = facets.map((vertex) => vertex + 1);
  const faces = range(facets.length / 3).map((facet) => `f ${pointAt(countedFromOne, facet).join(' ')}\n`);
  return points.concat(faces).join('');
}
