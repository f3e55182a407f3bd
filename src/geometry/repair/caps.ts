import { cornersOf, normalOf } from '../facets.js';
import { NO_PATCH, sizeOf, type Surface } from '../surface.js';
import { dot, norm, plus, pointAt, scale } from '../vector.js';
import { type Edges, facetOf } from './edges.js';
import { addFacets, refuseAt } from './facets.js';
import { type Rim, rims } from './holes.js';
import { MAX_CORNERS, triangulate } from './triangulate.js';

/** A triangular gap whose lid goes on from the facet beside it, to this cosine, is a facet that the file lacks. */
const SMOOTH = 0.8;
/** Areas and places that differ by less than this share are equal but for a file's rounding. */
const ALIKE = 1e-4;

interface Lid {
  readonly corners: number[];
  readonly area: number;
  readonly center: number[];
}

function lidOn({ vertices }: Surface, rim: Rim): Lid {
  if (rim.vertices.length > MAX_CORNERS)
    refuseAt(pointAt(vertices, rim.vertices[0]), `an open end has ${rim.vertices.length} edges, too many to cap.`);
  const corners = triangulate(vertices, rim.vertices);
  let [area, moment] = [0, [0, 0, 0]];
  for (let at = 0; at < corners.length; at += 3) {
    const points = corners.slice(at, at + 3).map((vertex) => pointAt(vertices, vertex));
    const part = norm(normalOf(points)) / 2;
    area += part;
    moment = plus(moment, scale(part / 3, plus(...points)));
  }
  return { corners, area, center: scale(1 / area, moment) };
}

function isMissingFacet(edges: Edges, { vertices, edge }: Rim): boolean {
  if (vertices.length > 3) return false;
  const own = normalOf(vertices.map((vertex) => pointAt(edges.surface.vertices, vertex)));
  const beside = normalOf(cornersOf(edges.surface, facetOf(edges.firstSide(edge))));
  return Math.abs(dot(own, beside)) >= SMOOTH * norm(own) * norm(beside);
}

/** By falling area, and equal ones by rising x, y and z, so that the names do not depend on the order in the file. */
function compareLids(one: Lid, other: Lid, size: number): number {
  if (Math.abs(one.area - other.area) > ALIKE * one.area) return other.area - one.area;
  const offsets = one.center.map((value, axis) => value - other.center[axis]);
  return offsets.find((offset) => Math.abs(offset) > ALIKE * size) ?? 0;
}

/** Puts a lid on each open end, as the patches `cap1`, `cap2`, … They take over any such names of the file's. */
export function capEnds(edges: Edges): { surface: Surface; count: number } {
  const { surface } = edges;
  const size = sizeOf(surface);
  const lids = [...rims(edges)]
    .filter((rim) => !isMissingFacet(edges, rim))
    .map((rim) => lidOn(surface, rim))
    .filter(({ area }) => area > 0)
    .sort((one, other) => compareLids(one, other, size));

  const count = surface.facets.length / 3;
  const added = lids.flatMap(({ corners }) => corners);
  const caps = lids.map((_, k) => `cap${k + 1}`);
  const names = [...new Set([...(surface.patches?.names ?? []), ...caps])];
  const ofFacet = new Int32Array(count + added.length / 3).fill(NO_PATCH);
  ofFacet.set(surface.patches?.ofFacet ?? []);
  let first = count;
  for (const [k, { corners }] of lids.entries()) {
    ofFacet.fill(names.indexOf(caps[k]), first, first + corners.length / 3);
    first += corners.length / 3;
  }
  const lidded = addFacets({ ...surface, patches: undefined }, added, []);
  return { surface: { ...lidded, patches: { names, ofFacet } }, count: lids.length };
}
