// A pipe is often drawn as its metal. The fluid is then in the bore, whose wall is a part of that surface.
import { massProperties } from '../geometry/mass.js';
import { facetCount } from '../geometry/patches.js';
import { capEnds } from '../geometry/repair/caps.js';
import { Edges, facetOf } from '../geometry/repair/edges.js';
import { selectFacets } from '../geometry/repair/facets.js';
import { rims } from '../geometry/repair/holes.js';
import { sizeOf, type Surface, vertexOf } from '../geometry/surface.js';
import { minus, norm } from '../geometry/vector.js';
import { listAt, positionsByValue, range } from '../support/arrays.js';
import { DisjointSets } from '../support/disjoint-sets.js';
import { type FlatFace, freePath, isBehind, rimOf } from './flat-faces.js';

/** As a share of the part's size. A shorter passage is a bolt's hole, or an obstacle in the fluid. */
const LEAST_BORE = 0.4;

/** Whether a face is one that a bore may open in: it has a hole, and looks into the open from the end of the metal. */
function isMouth(edges: Edges, face: FlatFace, size: number): boolean {
  const { surface } = edges;
  const loops = [...rims(new Edges(compacted(selectFacets(surface, face.facets))))];
  if (loops.length < 2) return false;
  // At a shoulder within a bore, the wall goes on in front of the face.
  const outer = rimOf(edges, face).find(({ from }) => norm(minus(from, face.farthest)) === 0);
  if (!outer || !isBehind(face, outer.across)) return false;
  return freePath(surface, face.point, face.normal, size) === Infinity;
}

/** Without the vertices that no facet uses. */
function compacted(surface: Surface): Surface {
  const used = new Map([...new Set(surface.facets)].map((vertex, place) => [vertex, place]));
  const vertices = Float64Array.from([...used.keys()].flatMap((vertex) => vertexOf(surface, vertex)));
  return { dimension: 3, vertices, facets: surface.facets.map((vertex) => used.get(vertex)!) };
}

/** The pieces into which a surface falls without some of its facets. */
function piecesWithout(edges: Edges, removed: ReadonlySet<number>): Surface[] {
  const sets = new DisjointSets(facetCount(edges.surface));
  for (let side = 0; side < edges.ofSide.length; side++) {
    const pair = [facetOf(side), facetOf(edges.twin(side))] as const;
    if (edges.twin(side) >= 0 && !pair.some((facet) => removed.has(facet))) sets.join(...pair);
  }
  const { labels, count } = sets.labels();
  const members = positionsByValue(labels, count);
  return range(count)
    .map((piece) => listAt(members, piece))
    .filter(([first]) => !removed.has(first))
    .map((facets) => compacted(selectFacets(edges.surface, facets)));
}

/** The wall of the largest passage through a solid, with open ends, and facing away from the fluid. */
export function findBore(surface: Surface, faces: readonly FlatFace[]): Surface | undefined {
  const edges = new Edges(surface);
  const size = sizeOf(surface);
  const mouths = faces.filter((face) => isMouth(edges, face, size));
  const passages = piecesWithout(edges, new Set(mouths.flatMap(({ facets }) => [...facets])))
    .filter((piece) => sizeOf(piece) >= LEAST_BORE * size)
    .map((piece) => ({ piece, capped: capEnds(new Edges(piece)) }))
    .filter(({ capped }) => capped.count >= 2)
    // The metal's normals point into a bore, so it encloses a negative volume.
    .map(({ piece, capped }) => ({ piece, volume: -massProperties(capped.surface).volume }))
    .filter(({ volume }) => volume > 0)
    .sort((a, b) => b.volume - a.volume);
  const wall = passages[0]?.piece;
  return wall && { ...wall, facets: wall.facets.toReversed() };
}
