import { exposedFacets } from './cut-grid.js';
import { boundsOf, type Surface } from './surface.js';

export interface MassProperties {
  /** In 2D, the enclosed area. */
  readonly volume: number;
  /** In 2D, the perimeter. */
  readonly area: number;
  readonly centroid: number[];
  /** About the centroid, at unit density. It is 3 by 3 in 2D too, where `inertia[2][2]` resists turning. */
  readonly inertia: number[][];
}

const AXES = [0, 1, 2];

/** Sums over the simplices that join each facet to one point. */
export function massProperties(given: Surface): MassProperties {
  const surface = given.overlaps ? exposedFacets(given) : given;
  // Moments about a distant point cancel, so a first pass finds the centroid and a second integrates about it.
  const { low, high } = boundsOf(surface);
  const middle = low.map((value, axis) => (value + high[axis]) / 2);
  const rough = momentsAbout(surface, middle);
  const centroid = middle.map((value, axis) => value + rough.first[axis] / rough.volume);
  const { volume, area, second } = momentsAbout(surface, centroid);
  const diagonal = (i: number): number => second[4 * ((i + 1) % 3)] + second[4 * ((i + 2) % 3)];
  const inertia = AXES.map((i) => AXES.map((j) => (i === j ? diagonal(i) : 0 - second[3 * i + j])));
  return { volume, area, centroid, inertia };
}

interface Moments {
  volume: number;
  area: number;
  first: Float64Array;
  second: Float64Array;
}

function momentsAbout({ dimension, vertices, facets }: Surface, origin: number[]): Moments {
  const moments = { volume: 0, area: 0, first: new Float64Array(3), second: new Float64Array(9) };
  const corners = new Float64Array(9);
  const sum = new Float64Array(3);
  for (let at = 0; at < facets.length; at += dimension) {
    sum.fill(0);
    for (let corner = 0; corner < dimension; corner++) {
      for (let axis = 0; axis < dimension; axis++) {
        corners[3 * corner + axis] = vertices[dimension * facets[at + corner] + axis] - origin[axis];
        sum[axis] += corners[3 * corner + axis];
      }
    }
    const [x, y, z] = dimension === 2 ? segmentNormal(corners) : triangleNormal(corners);
    const volume = (x * corners[0] + y * corners[1] + z * corners[2]) / dimension;
    moments.volume += volume;
    moments.area += Math.sqrt(x * x + y * y + z * z);
    for (let i = 0; i < dimension; i++) {
      moments.first[i] += (volume * sum[i]) / (dimension + 1);
      for (let j = 0; j < dimension; j++) {
        const squares = corners[i] * corners[j] + corners[3 + i] * corners[3 + j] + corners[6 + i] * corners[6 + j];
        moments.second[3 * i + j] += (volume * (squares + sum[i] * sum[j])) / ((dimension + 1) * (dimension + 2));
      }
    }
  }
  return moments;
}

/** The outward normal, as long as the segment. */
function segmentNormal(p: Float64Array): number[] {
  return [p[4] - p[1], p[0] - p[3], 0];
}

/** The outward normal, as long as the triangle is large. */
function triangleNormal(p: Float64Array): number[] {
  const [ux, uy, uz] = [p[3] - p[0], p[4] - p[1], p[5] - p[2]];
  const [vx, vy, vz] = [p[6] - p[0], p[7] - p[1], p[8] - p[2]];
  return [(uy * vz - uz * vy) / 2, (uz * vx - ux * vz) / 2, (ux * vy - uy * vx) / 2];
}
