import { Groups } from '../../support/groups.js';
import type { Surface } from '../surface.js';
import { cross, dot, minus, norm, pointAt } from '../vector.js';
import { type Edges, facetOf } from './edges.js';
import { addFacets, grown, keepFacets, segmentTree } from './facets.js';

interface Junction {
  readonly vertex: number;
  /** How far along the edge it lies. */
  readonly along: number;
}

/** Splits the facets at each open edge that passes within a distance of an open vertex. */
export function splitJunctions(edges: Edges, tolerance: number): { surface: Surface; count: number } {
  const { surface } = edges;
  const junctions = findJunctions(edges, tolerance);
  const split = new Set<number>();
  let count = 0;
  for (const [edge, found] of junctions) {
    found.sort((one, other) => one.along - other.along);
    for (const side of edges.sidesOf(edge)) split.add(facetOf(side));
    count += found.length;
  }

  const added: number[] = [];
  const origins: number[] = [];
  for (const facet of split) {
    const corners = pointAt(surface.facets, facet);
    const between = corners.map((corner, k) => {
      const edge = edges.ofSide[3 * facet + k];
      const vertices = (junctions.get(edge) ?? []).map(({ vertex }) => vertex);
      return corner === edges.ends(edge)[0] ? vertices : vertices.reverse();
    });
    subdivide(corners, between, added);
    while (3 * origins.length < added.length) origins.push(facet);
  }
  return { surface: keepFacets(addFacets(surface, added, origins), (facet) => !split.has(facet)), count };
}

function findJunctions(edges: Edges, tolerance: number): Groups<Junction> {
  const { vertices, facets } = edges.surface;
  const ends = edges.open.map((edge) => edges.ends(edge));
  const tree = segmentTree(vertices, ends);
  const junctions = new Groups<Junction>();
  edges.openVertices().forEach((isOpen, vertex) => {
    if (!isOpen) return;
    const point = pointAt(vertices, vertex);
    tree.search(grown(point, -tolerance), grown(point, tolerance), (index) => {
      const start = pointAt(vertices, ends[index][0]);
      const span = minus(pointAt(vertices, ends[index][1]), start);
      const offset = minus(point, start);
      const along = dot(offset, span) / dot(span, span);
      if (!(along > 0 && along < 1) || norm(cross(offset, span)) > tolerance * norm(span)) return;
      const edge = edges.open[index];
      if (!pointAt(facets, facetOf(edges.firstSide(edge))).includes(vertex)) junctions.add(edge, { vertex, along });
    });
  });
  return junctions;
}

/** Fans from the vertices on one side to the opposite corner. The two outer blades inherit the other sides. */
function subdivide(corners: number[], between: number[][], triangles: number[]): void {
  const side = between.findIndex((vertices) => vertices.length > 0);
  if (side < 0) return void triangles.push(...corners);
  const [next, last] = [(side + 1) % 3, (side + 2) % 3];
  const chain = [corners[side], ...between[side], corners[next]];
  for (let at = 1; at < chain.length; at++) {
    const inherited = [[], at === chain.length - 1 ? between[next] : [], at === 1 ? between[last] : []];
    subdivide([chain[at - 1], chain[at], corners[last]], inherited, triangles);
  }
}
