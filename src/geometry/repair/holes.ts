import { positionsByValue } from '../../support/arrays.js';
import { DisjointSets } from '../../support/disjoint-sets.js';
import { normalOf } from '../facets.js';
import type { Surface } from '../surface.js';
import { norm, pointAt } from '../vector.js';
import { type Edges, facetOf } from './edges.js';
import { addFacets, areaOf, refuseAt } from './facets.js';
import { MAX_CORNERS, triangulate } from './triangulate.js';

/** A hole is small up to this share of the area of its piece. A single missing facet can be closed in only one way. */
const HOLE_SHARE = 0.02;
/** The share that all the holes of a piece may have together. */
const TOTAL_SHARE = 0.1;

export interface Rim {
  readonly vertices: number[];
  /** The last of its edges. */
  readonly edge: number;
}

/** Closes small holes, and refuses a surface with a large one. */
export function closeHoles(edges: Edges): { surface: Surface; places: number[][] } {
  const { surface } = edges;
  const pieces = new DisjointSets(surface.facets.length / 3);
  edges.ofSide.forEach((edge, side) => pieces.join(facetOf(side), facetOf(edges.firstSide(edge))));
  const { labels, count } = pieces.labels();
  const [areas, sizes, closedAreas] = [0, 1, 2].map(() => new Float64Array(count));
  labels.forEach((piece, facet) => {
    areas[piece] += areaOf(surface, facet);
    sizes[piece]++;
  });

  const added: number[] = [];
  const origins: number[] = [];
  const places: number[][] = [];
  for (const { vertices, edge } of rims(edges)) {
    const piece = labels[facetOf(edges.firstSide(edge))];
    const place = pointAt(surface.vertices, vertices[0]);
    const refuse = (cause: string): never =>
      refuseAt(
        place,
        `${cause}. The surface must enclose a solid: mend it, or export the model as a solid. For the open ends of a pipe, set caps: true.`,
      );
    if (sizes[piece] <= 2) refuse('a loose facet is joined to no solid');
    if (vertices.length > MAX_CORNERS) refuse(`there is a gap with ${vertices.length} edges, too many to close`);
    const lid = triangulate(surface.vertices, vertices);
    let area = 0;
    for (let at = 0; at < lid.length; at += 3) {
      const corners = lid.slice(at, at + 3);
      area += norm(normalOf(corners.map((vertex) => pointAt(surface.vertices, vertex)))) / 2;
      added.push(...corners);
      origins.push(facetOf(edges.firstSide(edge)));
    }
    closedAreas[piece] += area;
    if (area > (vertices.length === 3 ? TOTAL_SHARE : HOLE_SHARE) * areas[piece]) {
      if (edges.degree(edge) > 1) refuse('an inner wall or a fin has no thickness');
      const percent = ((100 * area) / areas[piece]).toFixed(1);
      refuse(`there is a gap too large to close, with ${vertices.length} edges and ${percent}% of its piece's area`);
    }
    if (closedAreas[piece] > TOTAL_SHARE * areas[piece]) refuse('there is one of many gaps, too large to close in all');
    places.push(place);
  }
  return { surface: addFacets(surface, added, origins), places };
}

/** The open edges as loops that pass no vertex twice, each running against the facet at its last edge. */
export function* rims(edges: Edges): Generator<Rim> {
  const vertexCount = edges.surface.vertices.length / 3;
  const ends = new Int32Array(2 * edges.open.length);
  edges.open.forEach((edge, index) => ends.set(edges.ends(edge), 2 * index));
  const { start: starts, items } = positionsByValue(ends, vertexCount);
  const cursors = starts.slice();
  const walked = new Uint8Array(edges.open.length);
  const depths = new Int32Array(vertexCount).fill(-1);
  for (let first = 0; first < vertexCount; first++) {
    const path = [first];
    depths[first] = 0;
    // Every vertex has an even number of open edges, so a walk can only run out where it began.
    for (let vertex = first; cursors[vertex] < starts[vertex + 1];) {
      const end = items[cursors[vertex]++];
      if (walked[end >> 1]) continue;
      walked[end >> 1] = 1;
      vertex = ends[end ^ 1];
      if (depths[vertex] < 0) {
        depths[vertex] = path.push(vertex) - 1;
        continue;
      }
      const others = path.splice(depths[vertex] + 1);
      for (const other of others) depths[other] = -1;
      const vertices = [vertex, ...(end % 2 ? others : others.reverse())];
      yield { vertices, edge: edges.open[end >> 1] };
    }
    depths[first] = -1;
  }
}
