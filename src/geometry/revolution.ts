import { sampleIndices } from '../support/sampling.js';
import { FacetTree } from './facet-tree.js';
import { cornersOf, normalOf } from './facets.js';
import { rotate } from './motion/rotation.js';
import { sizeOf, type Surface, vertexOf } from './surface.js';
import { cross, dot, inSpace, minus, norm, plus, scale, type Vector } from './vector.js';

/** A polygon stands for a circle if it has at least 24 sides. This is half the angle of one, and a little more. */
const HALF_SIDE = Math.PI / 23.5;
/** As a share of a surface's size: the rounding of a file in single precision, and of an axis as a user types it. */
const ROUNDING = 1e-5;
const MOST_SAMPLES = 500;
/** Turns that are no simple share of a whole one. */
const ANGLES = [0.0731, 1.0237, 2.4];

/** Whether a surface is one of revolution about a line, but for its facets. The axis is a unit vector in space. */
export function isRoundAbout(surface: Surface, center: readonly number[], axis: Vector): boolean {
  const { dimension, facets, vertices } = surface;
  const origin = inSpace(center);
  const armOf = (vertex: number): Vector => minus(inSpace(vertexOf(surface, vertex)), origin);
  const armsOf = (facet: number): Vector[] => cornersOf(surface, facet).map((corner) => minus(corner, origin));
  const rounding = ROUNDING * sizeOf(surface);

  // No facet may push the fluid as it turns by more than a side of such a polygon does.
  let radius = 0;
  for (let vertex = 0; vertex * dimension < vertices.length; vertex++)
    radius = Math.max(radius, norm(cross(axis, armOf(vertex))));
  for (let facet = 0; facet * dimension < facets.length; facet++) {
    const arms = armsOf(facet);
    const [a, b] = arms;
    const normal = normalOf(arms);
    const most = Math.sin(HALF_SIDE) * radius * norm(normal);
    if (Math.abs(dot(normal, cross(axis, a))) > most || Math.abs(dot(normal, cross(axis, b))) > most) return false;
  }

  // A turned vertex must lie on the surface, to within the sag of the facet that it comes to.
  const tree = new FacetTree(surface);
  const staysOnSurface = (vertex: number, angle: number): boolean => {
    const { facet, distance } = tree.nearest(plus(origin, rotate(scale(angle, axis), armOf(vertex))));
    const seen = armsOf(facet).map((arm) => cross(axis, arm));
    const chord = Math.max(...seen.map((corner, k) => norm(minus(corner, seen[(k + 1) % dimension]))));
    const sag = chord ** 2 / (4 * Math.max(...seen.map(norm)));
    return distance <= Math.min(sag, radius * HALF_SIDE ** 2) + rounding;
  };
  return sampleIndices(vertices.length / dimension, MOST_SAMPLES).every((vertex) =>
    ANGLES.every((angle) => staysOnSurface(vertex, angle)),
  );
}
