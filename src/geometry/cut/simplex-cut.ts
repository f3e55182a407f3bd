import { InputError } from '../../support/errors.js';
import type { SimplexCut, Solid } from '../cut-types.js';
import { BinaryPartition, overlay, type Patch, type Portal } from './binary-partition.js';
import { type Cell, outwardSide } from './cell.js';
import type { Facet, Fragment } from './facet.js';
import type { Plane } from './plane.js';
import { type Opening, PieceOutline, triangulate, type Wall } from './triangulate.js';

/** The winding number of each solid's surface about some point. */
export type Windings = readonly number[];

export function isInDomain(solids: readonly Solid[], windings: Windings): boolean {
  for (let solid = 0; solid < solids.length; solid++) if (!admits(solids[solid], windings[solid])) return false;
  return true;
}

function admits({ domain }: Solid, winding: number): boolean {
  return winding > 0 === (domain === 'inside');
}

/** Cuts a Kuhn simplex, given the fragments in its cell and the windings just inside its first vertex. */
export function cutSimplex(
  solids: readonly Solid[],
  cell: Cell,
  axes: readonly number[],
  cellFragments: readonly Fragment[],
  start: Windings,
): SimplexCut {
  const within: Fragment[] = [];
  const onFaces: Fragment[] = [];
  for (const { facet, polygon } of cellFragments) {
    const part = cell.clipToSimplex(polygon, axes);
    if (part) (cell.liesInFace(facet.plane, axes) ? onFaces : within).push({ facet, polygon: part });
  }
  if (within.length + onFaces.length === 0) return isInDomain(solids, start) ? 'whole' : [];

  const partition = new BinaryPartition(cell.simplex(axes), within);
  const { regions, portals } = partition;
  const windings = spreadWindings(partition, partition.regionAt(cell.corners[0], axes), start);
  const owners = connectedParts(solids, windings, portals);

  const outlines: PieceOutline[] = [];
  for (let region = 0; region < regions.length; region++) {
    if (owners[region] < 0) continue;
    if (owners[region] === outlines.length) outlines.push(new PieceOutline());
    const outline = outlines[owners[region]];
    outline.regions.push(regions[region]);
    for (const polygon of regions[region]) {
      const face = cell.faceOf(polygon.plane, axes);
      if (face < 0) continue;
      if (onFaces.length === 0) outline.openings.push({ polygon, face });
      else addFace(solids, outline, { polygon, face }, outwardSide(axes, face), onFaces, windings[region]);
    }
  }
  for (const { front, back, patches } of portals) {
    if (owners[front] === owners[back]) continue;
    const side = owners[front] < 0 ? 1 : -1;
    const { walls } = outlines[owners[side > 0 ? back : front]];
    for (const patch of patches) walls.push(wallOf(solids, patch, side, windings[side > 0 ? front : back]));
  }
  if (outlines.length === 1 && outlines[0].walls.length === 0) return 'whole';
  return outlines.map((outline) => triangulate(cell, outline));
}

/** Divides a region's share of a face into openings and walls, by what lies beyond the facets in that face. */
function addFace(
  solids: readonly Solid[],
  outline: PieceOutline,
  { polygon, face }: Opening,
  outward: number,
  fragments: readonly Fragment[],
  windings: Windings,
): void {
  const coplanar = fragments.filter(({ facet }) => facet.plane.coincides(polygon.plane));
  for (const patch of overlay(polygon, coplanar)) {
    const beyond = cross(windings, patch, outward);
    if (isInDomain(solids, beyond)) outline.openings.push({ polygon: patch.polygon, face });
    else outline.walls.push(wallOf(solids, patch, outward, beyond));
  }
}

/** The change in its solid's winding number on passing through a facet towards one side of its plane. */
function jump(facet: Facet, plane: Plane, side: number): number {
  return -side * facet.plane.alignment(plane);
}

/** The windings after passing through a patch towards one side of its plane. */
function cross(windings: Windings, { polygon, facets }: Patch, side: number): Windings {
  if (facets.length === 0) return windings;
  const beyond = windings.slice();
  for (const facet of facets) beyond[facet.solid] += jump(facet, polygon.plane, side);
  return beyond;
}

/** Gives a wall to the first facet through which one leaves the domain on passing towards `side`. */
function wallOf(solids: readonly Solid[], patch: Patch, side: number, beyond: Windings): Wall {
  for (const facet of patch.facets) {
    const solid = solids[facet.solid];
    const change = jump(facet, patch.polygon.plane, side);
    if (admits(solid, beyond[facet.solid]) || change !== (solid.domain === 'inside' ? -1 : 1)) continue;
    return { polygon: patch.polygon, facet, sign: -change };
  }
  const solid = solids.findIndex((candidate, index) => !admits(candidate, beyond[index]));
  throw new InputError(`The surface of body ${solid + 1} is not closed, or not wound one way.`);
}

/** The windings of every region, carried from one of them through the portals. */
function spreadWindings({ regions, portals }: BinaryPartition, first: number, start: Windings): Windings[] {
  // Each region's portals form a linked list of ends: end 2p is the front of portal p, and 2p + 1 its back.
  const firstEnd = new Array<number>(regions.length);
  const nextEnd = new Array<number>(2 * portals.length);
  for (let region = 0; region < regions.length; region++) firstEnd[region] = -1;
  for (let end = 0; end < nextEnd.length; end++) {
    const region = end & 1 ? portals[end >> 1].back : portals[end >> 1].front;
    nextEnd[end] = firstEnd[region];
    firstEnd[region] = end;
  }
  const windings = new Array<Windings>(regions.length);
  const reached = new Array<number>(regions.length);
  windings[first] = start;
  reached[0] = first;
  for (let done = 0, count = 1; count < regions.length; done++) {
    if (done === count) throw new Error('The regions of a simplex are not connected.');
    for (let end = firstEnd[reached[done]]; end >= 0; end = nextEnd[end]) {
      const { front, back, patches } = portals[end >> 1];
      const next = end & 1 ? front : back;
      if (windings[next]) continue;
      windings[next] = cross(windings[reached[done]], patches[0], end & 1 ? 1 : -1);
      reached[count++] = next;
    }
  }
  return windings;
}

/** Per region: the index of the connected part of the domain that holds it, or -1 outside the domain. */
function connectedParts(solids: readonly Solid[], windings: readonly Windings[], portals: readonly Portal[]): number[] {
  const owners = new Array<number>(windings.length);
  for (let region = 0; region < owners.length; region++)
    owners[region] = isInDomain(solids, windings[region]) ? region : -1;
  for (let { front, back } of portals) {
    if (owners[front] < 0 || owners[back] < 0) continue;
    while (owners[front] !== front) front = owners[front] = owners[owners[front]];
    while (owners[back] !== back) back = owners[back] = owners[owners[back]];
    owners[Math.max(front, back)] = Math.min(front, back);
  }
  // A region points to an earlier one, which by then holds the index of their part.
  for (let region = 0, parts = 0; region < owners.length; region++) {
    if (owners[region] >= 0) owners[region] = owners[region] === region ? parts++ : owners[owners[region]];
  }
  return owners;
}
