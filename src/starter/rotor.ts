// Finds the axis that a part is made to turn about.
import { FacetTree } from '../geometry/facet-tree.js';
import { unit } from '../geometry/facets.js';
import { massProperties } from '../geometry/mass.js';
import { rotate } from '../geometry/motion/rotation.js';
import { extentOfFacet, facetCount } from '../geometry/patches.js';
import { sizeOf, type Surface, vertexOf } from '../geometry/surface.js';
import { cross, dot, minus, norm, plus, scale, type Vector } from '../geometry/vector.js';
import { eigenpairs } from '../numerics/dense.js';
import { range } from '../support/arrays.js';

export interface Rotor {
  readonly center: Vector;
  /** A unit vector. */
  readonly axis: Vector;
  /** Why this is taken for the axis. */
  readonly reason: string;
  readonly diameter: number;
  /** Along the axis, from the center: the reach of the whole part, and that of its outer half. */
  readonly whole: Span;
  readonly blades: Span;
}

type Span = readonly [from: number, to: number];

/** In the order in which they are preferred. */
const AXES = [
  [0, 0, 1],
  [0, 1, 0],
  [1, 0, 0],
];
const MOST_REPEATS = 36;
const SAMPLES = 300;
/** A turned part matches itself if this share of its area comes within this share of its size. A keyway may not. */
const MATCH = { area: 0.95, distance: 0.005 };
/** Two moments of inertia that differ by less than this share are those across a rotor. */
const ALIKE_MOMENTS = 0.1;

/** Points that are spread evenly over the area. */
function samplesOf(surface: Surface): Vector[] {
  const facets = range(facetCount(surface)).map((facet) => extentOfFacet(surface, facet));
  const share = facets.reduce((sum, { area }) => sum + area, 0) / SAMPLES;
  const samples: Vector[] = [];
  let covered = 0;
  for (const { area, center } of facets) {
    covered += area;
    while (share * (samples.length + 0.5) < covered) samples.push(center);
  }
  return samples;
}

/** How often the part repeats in a turn about an axis through the center. */
function repeatsAbout(surface: Surface, samples: readonly Vector[], center: Vector, axis: Vector): number {
  const tree = FacetTree.of(surface);
  const reach = MATCH.distance * sizeOf(surface);
  const matchesAfter = (angle: number): boolean => {
    const turned = samples.map((point) => plus(center, rotate(scale(angle, axis), minus(point, center))));
    return turned.filter((point) => tree.nearest(point, reach).facet >= 0).length >= MATCH.area * samples.length;
  };
  // A small turn moves a slender part too little to tell, so half a turn or so must match as well.
  const repeats = (count: number): boolean =>
    [1, Math.floor(count / 2)].every((steps) => matchesAfter((2 * Math.PI * steps) / count));
  return range(MOST_REPEATS + 1).findLast((count) => count > 1 && repeats(count)) ?? 1;
}

/** The one of the two directions whose largest component is positive. */
const upward = (axis: Vector): Vector =>
  scale(Math.sign(axis.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))), unit(axis));

function findAxis(surface: Surface): Pick<Rotor, 'center' | 'axis' | 'reason'> {
  const { centroid: center, inertia } = massProperties(surface);
  const principal = eigenpairs(inertia);
  const samples = samplesOf(surface);
  const candidates = [...AXES, ...principal.map(({ vector }) => upward(vector))];
  const repeats = candidates.map((axis) => repeatsAbout(surface, samples, center, axis));
  const most = Math.max(...repeats);
  if (most > 1) {
    const reason = most < MOST_REPEATS ? `the part repeats ${most} times about it` : 'the part is round about it';
    return { center, axis: candidates[repeats.indexOf(most)], reason };
  }
  const [low, middle, high] = principal;
  const [below, above] = [middle.value - low.value, high.value - middle.value];
  const isAlike = (difference: number): boolean => difference < ALIKE_MOMENTS * middle.value;
  if (isAlike(below) === isAlike(above)) return { center, axis: AXES[0], reason: 'the part shows no axis of its own' };
  const axis = upward((isAlike(below) ? high : low).vector);
  return { center, axis, reason: 'the part has no symmetry, but its mass is spread evenly about it' };
}

export function rotorOf(surface: Surface): Rotor {
  const { center, axis, reason } = findAxis(surface);
  const arms = range(surface.vertices.length / 3).map((vertex) => minus(vertexOf(surface, vertex), center));
  const radiusOf = (arm: Vector): number => norm(cross(axis, arm));
  const radius = arms.reduce((most, arm) => Math.max(most, radiusOf(arm)), 0);
  const spanOf = (some: readonly Vector[]): Span =>
    some.reduce<Span>(
      ([from, to], arm) => [Math.min(from, dot(arm, axis)), Math.max(to, dot(arm, axis))],
      [Infinity, -Infinity],
    );
  const blades = spanOf(arms.filter((arm) => radiusOf(arm) > radius / 2));
  return { center, axis, reason, diameter: 2 * radius, whole: spanOf(arms), blades };
}
