import { InputError } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import { roundingOf, sizeOf, type Surface } from '../surface.js';
import { capEnds } from './caps.js';
import { Edges } from './edges.js';
import { placeOf, refuseAt, turnFacets } from './facets.js';
import { closeHoles } from './holes.js';
import { nest } from './nesting.js';
import { dropOpposite } from './repeats.js';
import { findShells } from './shells.js';
import { stitch } from './stitch.js';
import { weldEqual } from './weld.js';

/** Shells closer than this share of the whole size touch. Single precision leaves slanted faces about that far apart. */
const CONTACT_SHARE = 1e-6;

export interface Repaired {
  readonly surface: Surface;
  /** One sentence for each kind of repair that was made. */
  readonly repairs: string[];
}

/**
 * Makes the boundary of a solid from triangles as a file lists them. A clean surface keeps its coordinates and the
 * order of its facets. With a `doubt` that the triangles are all there, a hole is refused however small.
 * With `caps`, open ends get lids. Facets stay in their patches.
 */
export function repair(soup: Surface, doubt?: string, caps = false): Repaired {
  if (soup.facets.length === 0) throw new InputError('there are no facets. Export the model as a solid or a mesh.');
  const repairs: string[] = [];
  const closed = close(weldEqual(soup), repairs, doubt, caps);
  const oriented = orient(closed, repairs);
  return { surface: { ...oriented, ...weldEqual(oriented) }, repairs };
}

function close(surface: Surface, repairs: string[], doubt: string | undefined, caps: boolean): Edges {
  const { edges, flat, repeated, welded, junctions, tolerance } = stitch(surface);
  if (edges.count === 0) refuseAt([...surface.vertices.subarray(0, 3)], 'every facet is flat, so there is no solid.');
  if (welded) {
    const distance = tolerance.toExponential(1);
    repairs.push(`Welded ${counted(welded, 'vertex', 'vertices')} that rounding had set apart by up to ${distance}.`);
  }
  if (flat) repairs.push(`Removed ${counted(flat, 'flat facet')}.`);
  if (repeated) repairs.push(`Removed ${counted(repeated, 'repeated facet')}.`);
  if (junctions) repairs.push(`Split facets at ${counted(junctions, 'T-junction')}.`);
  if (edges.open.length === 0) return edges;

  if (doubt) refuseAt(edges.place(edges.open[0]), `the surface is open, and the file seems cut short: ${doubt}.`);
  const left = caps ? withCaps(edges, repairs) : edges;
  return left.open.length > 0 ? withoutHoles(left, repairs) : left;
}

function withCaps(edges: Edges, repairs: string[]): Edges {
  const { surface, count } = capEnds(edges);
  if (count > 0) repairs.push(`Capped ${counted(count, 'open end')}.`);
  return stitch(surface).edges;
}

function withoutHoles(edges: Edges, repairs: string[]): Edges {
  const { surface: lidded, places } = closeHoles(edges);
  repairs.push(`Closed ${counted(places.length, 'small hole')}, ${places[1] ? 'one ' : ''}near ${placeOf(places[0])}.`);
  // Where a rim runs straight, its lid has flat facets or T-junctions of its own.
  const closed = stitch(lidded).edges;
  if (closed.open.length > 0) refuseAt(closed.place(closed.open[0]), 'a gap is too tangled to close. Mend it.');
  return closed;
}

function orient(edges: Edges, repairs: string[]): Surface {
  const tolerance = 4 * roundingOf(edges.surface);
  const { shells, signs } = findShells(edges, tolerance);
  const outward = turnFacets(edges.surface, (facet) => signs[facet]);
  const { isCavity, overlapping } = nest(outward, shells, Math.max(tolerance, CONTACT_SHARE * sizeOf(outward)));

  let [strays, insideOut, hollowed] = [0, 0, 0];
  shells.forEach(({ members }, shell) => {
    if (isCavity[shell]) for (const facet of members) signs[facet] *= -1;
    const turned = members.reduce((sum, facet) => sum + Number(signs[facet] < 0), 0);
    if (turned < members.length) strays += turned;
    else if (isCavity[shell]) hollowed++;
    else insideOut++;
  });
  if (strays) repairs.push(`Oriented ${counted(strays, 'facet')} wound the wrong way.`);
  if (insideOut) repairs.push(`Turned ${counted(insideOut, 'inside-out shell')} to face outward.`);
  if (hollowed) repairs.push(`Turned ${counted(hollowed, 'shell')} inside a solid to bound a cavity.`);

  const oriented = turnFacets(edges.surface, (facet) => signs[facet]);
  if (!overlapping && !shells.some((shell) => shell.compound)) return oriented;
  repairs.push('Joined solids that overlap or share a face into their union.');
  return { ...dropOpposite(new Edges(oriented)), overlaps: true };
}
