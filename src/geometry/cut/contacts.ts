import { range } from '../../support/arrays.js';
import type { Solid } from '../cut-types.js';
import type { FacetTree } from '../facet-tree.js';
import { boundsOf } from '../surface.js';
import { minus } from '../vector.js';
import type { Point } from './equation.js';
import { cornersOf, makeFacet, planeOf } from './facet.js';
import type { Plane } from './plane.js';

/** Faces this close, relative to the largest coordinate, were one face before rounding. */
const CONTACT_DISTANCE = 16 * Number.EPSILON;
/** A point that is special to no symmetry, in units of the solids' extent from their lowest corner. */
const LANDMARK = [Math.SQRT1_2, Math.LOG10E, 1 / Math.PI];
/** For points that define no plane. A small integer, like every name, keeps names out of floating point. */
const UNNAMED = 0;

/** Facets that meet face to face up to rounding, but not exactly. */
export interface Contacts {
  /** No gap between them is wider than this. */
  readonly gap: number;
  /** Per solid: its facets in contact, each with the side (1 or -1) of its plane on which the gap lies. */
  readonly facets: readonly Map<number, number>[];
}

export function findContacts(solids: readonly Solid[], trees: readonly FacetTree[]): Contacts {
  const { low, extent, magnitude } = spanOf(solids);
  const gap = CONTACT_DISTANCE * magnitude;
  const facets = solids.map(() => new Map<number, number>());
  // Facets in contact have one plane, and so one distance from any point. That leaves few to search around.
  const [x, y, z] = LANDMARK.map((share, axis) => low[axis] + share * extent);
  const planes = solids.map((solid) => distancesFrom({ x, y, z, name: UNNAMED }, solid, gap, extent));
  const sorted = planes.map(({ distances }) => distances.toSorted());

  solids.forEach(({ surface, domain }, solid) => {
    const { distances, errors } = planes[solid];
    solids.forEach((other, otherSolid) => {
      // Within a solid, shells grow together. Between solids, it is the domain that is squeezed out.
      const side = solid === otherSolid || domain === 'outside' ? 1 : -1;
      const otherSide = solid === otherSolid || other.domain === 'outside' ? 1 : -1;
      for (let index = 0; index < distances.length; index++) {
        const expected = -side * otherSide * distances[index];
        if (!holdsNear(sorted[otherSolid], expected, errors[index])) continue;
        const corners = cornersOf(surface, index, 0);
        const [from, to] = boxAround(corners, gap);
        trees[otherSolid].search(from, to, (otherIndex) => {
          if (Math.abs(planes[otherSolid].distances[otherIndex] - expected) > errors[index]) return;
          const otherCorners = cornersOf(other.surface, otherIndex, surface.vertices.length / surface.dimension);
          if (!isContact(corners, otherCorners, -side * otherSide, gap)) return;
          facets[solid].set(index, side);
          facets[otherSolid].set(otherIndex, otherSide);
        });
      }
    });
  });
  return { gap, facets };
}

function spanOf(solids: readonly Solid[]): { low: number[]; extent: number; magnitude: number } {
  const bounds = solids.map(({ surface }) => boundsOf(surface));
  const low = range(3).map((axis) => Math.min(...bounds.map((own) => own.low[axis] ?? 0)));
  const high = range(3).map((axis) => Math.max(...bounds.map((own) => own.high[axis] ?? 0)));
  return { low, extent: Math.max(...minus(high, low)), magnitude: Math.max(...[...low, ...high].map(Math.abs)) };
}

/** The signed distance from each facet's plane to a point, and how far moving its corners by `gap` could change it. */
function distancesFrom(
  point: Point,
  { surface }: Solid,
  gap: number,
  extent: number,
): { distances: Float64Array; errors: Float64Array } {
  const distances = new Float64Array(surface.facets.length / surface.dimension);
  const errors = new Float64Array(distances.length);
  for (let index = 0; index < distances.length; index++) {
    const corners = cornersOf(surface, index, 0);
    distances[index] = height(planeOf(corners), point);
    errors[index] = gap * (2 + (4 * extent) / widthOf(corners));
  }
  return { distances, errors };
}

/** A segment's length, or a triangle's least altitude to within a factor of two. */
function widthOf([a, b, c]: readonly Point[]): number {
  const [ux, uy, uz] = [b.x - a.x, b.y - a.y, b.z - a.z];
  const first = ux * ux + uy * uy + uz * uz;
  if (!c) return Math.sqrt(first);
  const [vx, vy, vz] = [c.x - a.x, c.y - a.y, c.z - a.z];
  const cross = (uy * vz - uz * vy) ** 2 + (uz * vx - ux * vz) ** 2 + (ux * vy - uy * vx) ** 2;
  return Math.sqrt(cross / Math.max(first, vx * vx + vy * vy + vz * vz));
}

function holdsNear(sorted: Float64Array, value: number, error: number): boolean {
  let first = 0;
  for (let end = sorted.length; first < end;) {
    const middle = (first + end) >> 1;
    if (sorted[middle] < value - error) first = middle + 1;
    else end = middle;
  }
  return first < sorted.length && sorted[first] <= value + error;
}

function boxAround(corners: readonly Point[], margin: number): number[][] {
  const axes = (['x', 'y', 'z'] as const).map((axis) => corners.map((corner) => corner[axis]));
  return [axes.map((values) => Math.min(...values) - margin), axes.map((values) => Math.max(...values) + margin)];
}

function height({ nx, ny, nz, p }: Plane, { x, y, z }: Point): number {
  return nx * (x - p.x) + ny * (y - p.y) + nz * (z - p.z);
}

/** Whether two facets, with normals alike (1) or opposed (-1), share some area and are within `gap` on all of it. */
function isContact(corners: readonly Point[], others: readonly Point[], alignment: number, gap: number): boolean {
  const facet = makeFacet(0, 0, corners);
  const otherPlane = planeOf(others);
  if (!facet || facet.plane.alignment(otherPlane) !== alignment || facet.plane.coincides(otherPlane)) return false;
  let shared = others;
  facet.edges.forEach((edge, i) => {
    shared = wherePositive(shared, (point) => facet.inward[i] * height(edge, point) - gap);
  });
  return shared.length > 0 && shared.every((point) => Math.abs(height(facet.plane, point)) <= gap);
}

/** The part of a convex polygon on which an affine function is positive. */
function wherePositive(polygon: readonly Point[], level: (point: Point) => number): Point[] {
  return polygon.flatMap((from, i) => {
    const to = polygon[(i + 1) % polygon.length];
    const kept = level(from) > 0 ? [from] : [];
    if (level(from) > 0 === level(to) > 0) return kept;
    const t = level(from) / (level(from) - level(to));
    const [x, y, z] = (['x', 'y', 'z'] as const).map((axis) => from[axis] + t * (to[axis] - from[axis]));
    return [...kept, { x, y, z, name: UNNAMED }];
  });
}
