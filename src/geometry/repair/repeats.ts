import { DisjointSets } from '../../support/disjoint-sets.js';
import { Groups } from '../../support/groups.js';
import type { Surface } from '../surface.js';
import { pointAt } from '../vector.js';
import { type Edges, facetOf, nextSide } from './edges.js';
import { keepFacets } from './facets.js';

/** The sets of facets on the same three vertices, each facet by its side along one edge that they share. */
function coincidentSides(edges: Edges): number[][] {
  const { facets } = edges.surface;
  const apex = (side: number): number => facets[nextSide(nextSide(side))];
  const sets: number[][] = [];
  for (let edge = 0; edge < edges.count; edge++) {
    const first = edges.firstSide(edge);
    if (edges.degree(edge) < 2 || (edges.degree(edge) === 2 && apex(first) !== apex(edges.twin(first)))) continue;
    // Each set is found once, at the edge that faces its highest vertex.
    const highest = Math.max(...edges.ends(edge));
    const byApex = new Groups<number>();
    for (const side of edges.sidesOf(edge)) if (apex(side) > highest) byApex.add(apex(side), side);
    for (const sides of byApex.values()) if (sides.length > 1) sets.push(sides);
  }
  return sets;
}

/**
 * Drops the copies of a facet that are there by mistake. Two solids that share a face both need it, which shows in
 * that more edges would be open without the copy. A copy with three open edges goes at once; of the rest, each
 * connected region is judged as a whole.
 */
export function dropRepeats(edges: Edges): Surface {
  const sets = coincidentSides(edges);
  if (sets.length === 0) return edges.surface;
  const dropped = new Uint8Array(edges.ofSide.length / 3);
  const isOpen = new Uint8Array(edges.count);
  for (const edge of edges.open) isOpen[edge] = 1;
  const regions = new DisjointSets(sets.length);
  const setAt = new Int32Array(edges.count).fill(-1);
  const copiesAt = new Int32Array(edges.count);
  sets.forEach((sides, set) => {
    const rim = pointAt(edges.ofSide, facetOf(sides[0]));
    if (rim.every((edge) => isOpen[edge])) {
      dropped[facetOf(sides.pop()!)] = 1;
      for (const edge of rim) isOpen[edge] = 0;
    }
    if (sides.length === 1) return;
    for (const edge of rim) {
      if (setAt[edge] >= 0) regions.join(set, setAt[edge]);
      setAt[edge] = set;
      copiesAt[edge] += sides.length - 1;
    }
  });
  const opened = new Int32Array(sets.length);
  copiesAt.forEach((copies, edge) => {
    if (copies % 2) opened[regions.find(setAt[edge])] += isOpen[edge] ? -1 : 1;
  });
  sets.forEach((sides, set) => {
    if (opened[regions.find(set)] <= 0) for (const side of sides.slice(1)) dropped[facetOf(side)] = 1;
  });
  return keepFacets(edges.surface, (facet) => !dropped[facet]);
}

/** Drops each pair of facets that lie back to back, which leaves the winding number as it was. */
export function dropOpposite(edges: Edges): Surface {
  const dropped = new Uint8Array(edges.ofSide.length / 3);
  for (const sides of coincidentSides(edges)) {
    const [forward, backward] = [1, -1].map((way) => sides.filter((side) => edges.direction(side) === way));
    for (let pair = 0; pair < Math.min(forward.length, backward.length); pair++) {
      dropped[facetOf(forward[pair])] = dropped[facetOf(backward[pair])] = 1;
    }
  }
  return keepFacets(edges.surface, (facet) => !dropped[facet]);
}
