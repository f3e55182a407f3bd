import { range } from '../../support/arrays.js';
import { DisjointSets } from '../../support/disjoint-sets.js';
import { FacetTree } from '../facet-tree.js';
import { contactOf } from '../repair/contact.js';
import { sizeOf, type Surface, vertexOf } from '../surface.js';
import { cross, dot, minus } from '../vector.js';
import type { FlexibleBody } from './body.js';

/** Facets that cut deeper into each other than this share of the surface's size cross. */
const DEPTH = 1e-9;
const HALVINGS = 12;

interface Fold {
  readonly time: number;
  readonly where: number[];
}

const cornersOf = ({ dimension, facets }: Surface, facet: number): number[] => [
  ...facets.subarray(dimension * facet, dimension * (facet + 1)),
];

/** A segment stands for the upright triangle on it: two of those cross if the segments do. */
function triangleOf(surface: Surface, facet: number): number[][] {
  const [a, b, c] = cornersOf(surface, facet).map((vertex) => vertexOf(surface, vertex));
  if (c) return [a, b, c];
  const height = Math.hypot(b[0] - a[0], b[1] - a[1]);
  return [
    [...a, -height],
    [...b, 0],
    [...a, height],
  ];
}

/** Calls `visit` for the pairs of facets that cross and share no vertex, until it gives true. Gives a facet of that pair. */
function findCrossing(surface: Surface, visit: (facet: number, other: number) => boolean): number | undefined {
  const tree = new FacetTree(surface);
  const depth = DEPTH * sizeOf(surface);
  const axes = range(surface.dimension);
  return range(surface.facets.length / surface.dimension).find((facet) => {
    const [corners, triangle] = [cornersOf(surface, facet), triangleOf(surface, facet)];
    const [low, high] = [Math.min, Math.max].map((pick) =>
      axes.map((axis) => pick(...triangle.map((point) => point[axis]))),
    );
    return tree.search(
      low,
      high,
      (other) =>
        other > facet &&
        !cornersOf(surface, other).some((vertex) => corners.includes(vertex)) &&
        contactOf(triangle, triangleOf(surface, other), depth) === 'overlap' &&
        visit(facet, other),
    );
  });
}

/** Watches a deforming surface for the time at which it passes through itself. */
export class FoldWatch {
  private readonly shellOf: Int32Array;
  /** Pairs of shells that cross from the start, as the parts of a union do. */
  private readonly joined = new Set<string>();

  constructor(readonly body: FlexibleBody) {
    const { dimension, vertices, facets } = body.surface;
    const shells = new DisjointSets(vertices.length / dimension);
    facets.forEach((vertex, at) => shells.join(vertex, facets[at - (at % dimension)]));
    this.shellOf = facets.filter((_, at) => at % dimension === 0).map((vertex) => shells.find(vertex));
    findCrossing(body.surface, (facet, other) => !this.joined.add(this.pairOf(facet, other)));
  }

  /** The first fold in a span of time, found by halving it. A fast turn looks like a fold only in a long span. */
  between(start: number, end: number, halvings = HALVINGS): Fold | undefined {
    const [before, after] = [start, end].map((time) => this.body.surfaceAt(time));
    const normal = (surface: Surface, facet: number): number[] => {
      const [a, b, c] = triangleOf(surface, facet);
      return cross(minus(b, a), minus(c, a));
    };
    const facet =
      range(this.shellOf.length).find((k) => dot(normal(before, k), normal(after, k)) <= 0) ??
      findCrossing(after, (one, other) => !this.joined.has(this.pairOf(one, other)));
    if (facet === undefined) return undefined;
    if (halvings === 0) return { time: end, where: vertexOf(after, cornersOf(after, facet)[0]) };
    const middle = (start + end) / 2;
    return this.between(start, middle, halvings - 1) ?? this.between(middle, end, halvings - 1);
  }

  private pairOf(facet: number, other: number): string {
    return String([this.shellOf[facet], this.shellOf[other]].sort());
  }
}
