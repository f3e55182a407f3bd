import { orient2d } from 'robust-predicates';
import { InputError } from '../support/errors.js';
import type { Surface } from './surface.js';
import { cross, minus, norm } from './vector.js';

type Point = readonly number[];

export type Shape =
  | { readonly type: 'box'; readonly min: Point; readonly max: Point }
  | { readonly type: 'ball'; readonly center: Point; readonly radius: number; readonly segments?: number }
  | {
      readonly type: 'cylinder';
      readonly from: Point;
      readonly to: Point;
      readonly radius: number;
      readonly segments?: number;
    }
  | { readonly type: 'polygon'; readonly points: readonly Point[] };

const DEFAULT_SEGMENTS = { circle: 512, cylinder: 128, sphere: 96 };

/** A ball has half the square of its segments in facets. */
export const MAX_SEGMENTS = { circle: 1_000_000, cylinder: 1_000_000, sphere: 3000 };

/** The faceted shape, in as many dimensions as its points have coordinates. Its vertices lie on the true shape. */
export function shapeSurface(shape: Shape): Surface {
  if ('radius' in shape && !(shape.radius > 0)) throw new InputError(`The radius of a ${shape.type} must be positive.`);
  switch (shape.type) {
    case 'box':
      return box(shape.min, shape.max);
    case 'ball':
      return shape.center.length === 2
        ? circle(shape.center, shape.radius, segmentsOf('circle', shape.segments))
        : sphere(shape.center, shape.radius, segmentsOf('sphere', shape.segments));
    case 'cylinder':
      return cylinder(shape.from, shape.to, shape.radius, segmentsOf('cylinder', shape.segments));
    case 'polygon':
      return polygon(shape.points);
  }
}

function segmentsOf(kind: keyof typeof MAX_SEGMENTS, segments = DEFAULT_SEGMENTS[kind]): number {
  if (Number.isInteger(segments) && segments >= 3 && segments <= MAX_SEGMENTS[kind]) return segments;
  throw new InputError(`A ${kind} takes a whole number of segments from 3 to ${MAX_SEGMENTS[kind]}, not ${segments}.`);
}

function loop(points: readonly Point[]): Surface {
  const facets = points.flatMap((_, index) => [index, (index + 1) % points.length]);
  return { dimension: 2, vertices: Float64Array.from(points.flat()), facets: Int32Array.from(facets) };
}

function solid(points: readonly Point[], facets: number[]): Surface {
  return { dimension: 3, vertices: Float64Array.from(points.flat()), facets: Int32Array.from(facets) };
}

function box(min: Point, max: Point): Surface {
  if (!min.every((value, axis) => value < max[axis])) {
    throw new InputError('The min of a box must lie below its max on every axis.');
  }
  const corner = (bits: number): Point => min.map((value, axis) => ((bits >> axis) & 1 ? max[axis] : value));
  if (min.length === 2) return loop([0, 1, 3, 2].map(corner));
  const facets = [0, 1, 2].flatMap((axis) => {
    const [w, u, v] = [0, 1, 2].map((step) => 1 << ((axis + step) % 3));
    return [0, v, u + v, 0, u + v, u, w, w + u, w + u + v, w, w + u + v, w + v];
  });
  return solid([0, 1, 2, 3, 4, 5, 6, 7].map(corner), facets);
}

/** Points on the unit circle, exactly on the axes and exactly symmetric about them. */
function unitCircle(segments: number): Point[] {
  const sine = (quarterSteps: number): number => {
    const inHalf = quarterSteps % (2 * segments);
    const value = Math.sin((Math.PI / 2) * (Math.min(inHalf, 2 * segments - inHalf) / segments));
    return quarterSteps % (4 * segments) > 2 * segments ? -value : value;
  };
  return Array.from({ length: segments }, (_, step) => [sine(4 * step + segments), sine(4 * step)]);
}

function circle(center: Point, radius: number, segments: number): Surface {
  return loop(unitCircle(segments).map((point) => point.map((value, axis) => center[axis] + radius * value)));
}

/** A subdivided octahedron. The sines space the vertices evenly along its three equators. */
function sphere(center: Point, radius: number, segments: number): Surface {
  const steps = Math.ceil(segments / 4);
  const points: Point[] = [];
  const indices = new Map<number, number>();
  const vertex = (lattice: number[]): number => {
    const key = lattice.reduce((sum, value) => sum * (2 * steps + 1) + value, 0);
    if (!indices.has(key)) {
      const direction = lattice.map((value) => Math.sin((Math.PI / 2) * (value / steps)));
      indices.set(key, points.length);
      points.push(direction.map((value, axis) => center[axis] + radius * (value / norm(direction))));
    }
    return indices.get(key)!;
  };
  const facets: number[] = [];
  for (let octant = 0; octant < 8; octant++) {
    const [x, y, z] = [0, 1, 2].map((axis) => ((octant >> axis) & 1 ? -1 : 1));
    const at = (i: number, j: number): number => vertex([x * i, y * j, z * (steps - i - j)]);
    const add = (a: number, b: number, c: number): number => facets.push(a, ...(x * y * z > 0 ? [b, c] : [c, b]));
    for (let i = 0; i < steps; i++) {
      for (let j = 0; i + j < steps; j++) {
        add(at(i, j), at(i + 1, j), at(i, j + 1));
        if (i + j + 1 < steps) add(at(i + 1, j), at(i + 1, j + 1), at(i, j + 1));
      }
    }
  }
  return solid(points, facets);
}

/** In 2D, the section through the axis: a rectangle. */
function cylinder(from: Point, to: Point, radius: number, segments: number): Surface {
  const length = Math.hypot(...to.map((value, axis) => value - from[axis]));
  if (!(length > 0)) throw new InputError('The two ends of a cylinder, from and to, must differ.');
  if (from.length === 2) {
    const left = [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
    const beside = (end: Point, side: number): Point => end.map((value, axis) => value + side * radius * left[axis]);
    return loop([beside(from, -1), beside(to, -1), beside(to, 1), beside(from, 1)]);
  }
  const along = minus(to, from).map((value) => value / length);
  const slant = along.map(Math.abs);
  const farthestAxis = slant.indexOf(Math.min(...slant));
  const across = cross(
    along,
    along.map((_, axis) => Number(axis === farthestAxis)),
  );
  const u = across.map((value) => value / norm(across));
  const v = cross(along, u);
  const rim = (end: Point): Point[] =>
    unitCircle(segments).map(([x, y]) => end.map((value, axis) => value + radius * (x * u[axis] + y * v[axis])));
  const facets: number[] = [];
  for (let a = 0; a < segments; a++) {
    const b = (a + 1) % segments;
    const [topA, topB] = [segments + a, segments + b];
    facets.push(a, b, topB, a, topB, topA, 2 * segments, b, a, 2 * segments + 1, topA, topB);
  }
  return solid([...rim(from), ...rim(to), from, to], facets);
}

/** Positive if the path a, b, c turns left. Exact. */
function turn(a: Point, b: Point, c: Point): number {
  return -Math.sign(orient2d(a[0], a[1], b[0], b[1], c[0], c[1]));
}

function compare(a: Point, b: Point): number {
  return a[0] - b[0] || a[1] - b[1];
}

function polygon(given: readonly Point[]): Surface {
  if (given.some((point) => point.length !== 2)) throw new InputError('The points of a polygon have two coordinates.');
  const points = given.filter((point, index) => compare(point, given[(index + 1) % given.length]) !== 0);
  if (points.length < 3) throw new InputError('A polygon needs at least three different points.');
  refuseCrossing(points);
  // The first point in reading order is a convex corner, so the turn there is that of the whole polygon.
  const first = points.reduce((best, point, index) => (compare(point, points[best]) < 0 ? index : best), 0);
  const counterclockwise = turn(points.at(first - 1)!, points[first], points[(first + 1) % points.length]) > 0;
  return loop(counterclockwise ? points : points.toReversed());
}

function refuseCrossing(points: readonly Point[]): void {
  const sides = points
    .map((point, index) => ({ index, ends: [point, points[(index + 1) % points.length]].sort(compare) }))
    .sort((one, other) => compare(one.ends[0], other.ends[0]));
  sides.forEach(({ index, ends: [a, b] }, at) => {
    for (let next = at + 1; next < sides.length && compare(sides[next].ends[0], b) <= 0; next++) {
      const [c, d] = sides[next].ends;
      const adjacent = [1, points.length - 1].includes(Math.abs(index - sides[next].index));
      const meet = adjacent
        ? turn(a, b, c) === 0 && turn(a, b, d) === 0 && compare(c, b) < 0
        : turn(a, b, c) * turn(a, b, d) <= 0 && turn(c, d, a) * turn(c, d, b) <= 0;
      if (meet) {
        throw new InputError(
          `The polygon crosses itself: the side between [${a}] and [${b}] meets the side between [${c}] and [${d}]. ` +
            'List the points in their order round the outline.',
        );
      }
    }
  });
}
