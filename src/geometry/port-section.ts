// The part of a flat boundary that the domain touches, in the coordinates of its own plane.
import { range } from '../support/arrays.js';
import type { Solid } from './cut-types.js';
import { Cutter } from './cut/cutter.js';
import { extentOf, facetCount } from './patches.js';
import { sectionAbove } from './section.js';
import { boundsOf, mapVertices, sizeOf, type Surface, vertexOf } from './surface.js';
import { cross, dot, minus, norm, plus, scale } from './vector.js';

/** Other solids are sectioned this share of the port's size into the domain, clear of ends that lie in its plane. */
const DEPTH = 1e-4;

/** A solid whose facets belong to named boundaries. */
export interface NamedSolid extends Solid {
  boundaryOf(facet: number): string;
}

/** A piece of a section's rim, and the boundary that goes on from there. */
interface RimPiece {
  /** In 3D from one point to another, with the section on the left. In 2D one point, where it begins or ends by turns. */
  readonly points: readonly (readonly number[])[];
  readonly neighbor: string;
}

export interface PortSection {
  readonly origin: readonly number[];
  /** Unit vectors in the plane. */
  readonly axes: readonly (readonly number[])[];
  /** The length of the mean normal: 1 if the boundary is flat. */
  readonly flatness: number;
  readonly rim: readonly RimPiece[];
}

/** Where a port ends: one vertex in 2D, or two in 3D. `jump` is 1 where a 2D port begins, and −1 where it ends. */
interface Joint {
  readonly vertices: readonly number[];
  readonly jump: number;
  readonly neighbor: string;
}

/** Where a line enters a solid, with a jump of 1, or leaves it. */
interface Crossing {
  readonly at: number;
  readonly jump: number;
  readonly neighbor: string;
}

const inSpace = (surface: Surface, vertex: number): number[] => [...vertexOf(surface, vertex), 0].slice(0, 3);

function jointsOf({ surface, boundaryOf }: NamedSolid, port: ReadonlySet<number>): Joint[] {
  const { dimension, facets } = surface;
  const sidesOf = (facet: number): Omit<Joint, 'neighbor'>[] =>
    range(dimension).map((k) => {
      const [from, to] = [k, (k + 1) % dimension].map((corner) => facets[dimension * facet + corner]);
      return dimension === 2 ? { vertices: [from], jump: k === 0 ? -1 : 1 } : { vertices: [to, from], jump: 1 };
    });
  const keyOf = (vertices: readonly number[]): string => vertices.toSorted((a, b) => a - b).join();
  const own = new Set([...port].flatMap((facet) => sidesOf(facet).map(({ vertices }) => keyOf(vertices))));
  const isOwn = new Uint8Array(surface.vertices.length / dimension);
  for (const facet of port) for (let k = 0; k < dimension; k++) isOwn[facets[dimension * facet + k]] = 1;
  // Each side of a facet beside the port runs against that of the port.
  return range(facetCount(surface))
    .filter((facet) => !port.has(facet) && (isOwn[facets[dimension * facet]] || isOwn[facets[dimension * facet + 1]]))
    .flatMap((facet) => sidesOf(facet).map((side) => ({ ...side, neighbor: boundaryOf(facet) })))
    .filter(({ vertices }) => own.has(keyOf(vertices)));
}

/** Of a 2D solid with the line y = 0. */
function crossingsOf({ surface, boundaryOf }: NamedSolid): Crossing[] {
  return range(facetCount(surface)).flatMap((facet) => {
    const [[x, y], [toX, toY]] = [0, 1].map((k) => vertexOf(surface, surface.facets[2 * facet + k]));
    if (y > 0 === toY > 0) return [];
    return [{ at: x + (y / (y - toY)) * (toX - x), jump: y > 0 ? 1 : -1, neighbor: boundaryOf(facet) }];
  });
}

function rimOnLine(outline: readonly Crossing[], others: readonly NamedSolid[]): RimPiece[] {
  const domains = [...others.map(({ domain }) => domain), 'inside'];
  const crossings = [...others.map(crossingsOf), outline]
    .flatMap((list, solid) => list.map((crossing) => ({ ...crossing, solid })))
    .sort((one, other) => one.at - other.at);
  const windings = domains.map(() => 0);
  const rim: RimPiece[] = [];
  for (const { at, jump, neighbor, solid } of crossings) {
    windings[solid] += jump;
    const isWet = domains.every((domain, k) => windings[k] > 0 === (domain === 'inside'));
    if (isWet !== (rim.length % 2 === 1)) rim.push({ points: [[at]], neighbor });
  }
  return rim;
}

/** Of a 3D solid with the plane z = 0. */
function sectionOf({ surface, domain, boundaryOf }: NamedSolid): NamedSolid {
  const boundaries = range(facetCount(surface)).map(boundaryOf);
  const places = new Map([...new Set(boundaries)].map((name, place) => [name, place]));
  const names = [...places.keys()];
  const flat = sectionAbove(
    { ...surface, patches: { names, ofFacet: Int32Array.from(boundaries, (name) => places.get(name)!) } },
    0,
  );
  return { surface: flat, domain, boundaryOf: (facet) => names[flat.patches!.ofFacet[facet]] };
}

function rimInPlane(outline: NamedSolid, others: readonly NamedSolid[]): RimPiece[] {
  const sections = others.map(sectionOf);
  if (sections.some(({ surface, domain }) => domain === 'inside' && facetCount(surface) === 0)) return [];
  const solids = [...sections.filter(({ surface }) => facetCount(surface) > 0), outline];
  const margin = sizeOf(outline.surface);
  const bounds = boundsOf(outline.surface);
  const [low, high] = [bounds.low.map((from) => from - margin), bounds.high.map((to) => to + margin)];
  const pieces = new Cutter(2, solids).cut(low, high).flatMap((cut) => (cut === 'whole' ? [] : cut));
  return pieces.flatMap(({ walls, wallSolids, wallFacets, wallNormals }) =>
    Array.from(wallSolids, (solid, wall) => {
      const [a, b] = [0, 2].map((at) => low.map((from, k) => from + walls[4 * wall + at + k] * (high[k] - from)));
      const isForward = (b[1] - a[1]) * wallNormals[2 * wall] > (b[0] - a[0]) * wallNormals[2 * wall + 1];
      return { points: isForward ? [a, b] : [b, a], neighbor: solids[solid].boundaryOf(wallFacets[wall]) };
    }),
  );
}

/** What other solids leave of some facets of one. Its axes are fixed to those facets, and so move with them. */
export function portSection(
  owner: NamedSolid,
  facets: ReadonlySet<number>,
  others: readonly NamedSolid[],
): PortSection {
  const { surface, domain } = owner;
  const { dimension } = surface;
  const { area, center: origin, normal: mean } = extentOf(surface, facets);
  const flatness = norm(mean);
  const joints = jointsOf(owner, facets);
  if (joints.length === 0) return { origin, axes: [], flatness: 0, rim: [] };

  const normal = scale(1 / flatness, mean);
  const across =
    dimension === 2
      ? [0, 0, 1]
      : minus(...(joints[0].vertices.map((vertex) => inSpace(surface, vertex)) as [number[], number[]]));
  const first = scale(1 / norm(cross(across, normal)), cross(across, normal));
  const axes = dimension === 2 ? [first] : [first, cross(normal, first)];
  const depth = (domain === 'inside' ? -DEPTH : DEPTH) * area ** (1 / (dimension - 1));
  const nudged = plus(origin, scale(depth, normal));
  // The last axis completes a right-handed frame, which keeps the solids' sides.
  const frame = [...axes, dimension === 2 ? scale(-1, normal) : normal];
  const local = (point: readonly number[]): number[] =>
    frame.map((axis) => dot(axis, minus([point[0], point[1], point[2] ?? 0], nudged)));
  const turned = others.map((solid) => ({ ...solid, surface: mapVertices(solid.surface, local) }));
  const placeOf = (vertex: number): number[] => local(vertexOf(surface, vertex)).slice(0, -1);

  if (dimension === 2) {
    const outline = joints.map(({ vertices, jump, neighbor }) => ({ at: placeOf(vertices[0])[0], jump, neighbor }));
    return { origin, axes, flatness, rim: rimOnLine(outline, turned) };
  }
  const ends = joints.flatMap(({ vertices }) => vertices);
  const places = new Map([...new Set(ends)].map((vertex, place) => [vertex, place]));
  const loops: Surface = {
    dimension: 2,
    vertices: Float64Array.from([...places.keys()].flatMap(placeOf)),
    facets: Int32Array.from(ends, (vertex) => places.get(vertex)!),
  };
  const outline: NamedSolid = { surface: loops, domain: 'inside', boundaryOf: (facet) => joints[facet].neighbor };
  return { origin, axes, flatness, rim: rimInPlane(outline, turned) };
}
