// Which facets of a body belong to which boundary.
import { cornersOf } from '../geometry/facets.js';
import type { Body } from '../geometry/motion/body.js';
import { extentOfFacet, faceNear, facetCount, keepPatches, withPatch } from '../geometry/patches.js';
import { boundsOf, NO_PATCH, type Patches, sizeOf, type Surface } from '../geometry/surface.js';
import { boundaryNames, FACES, patchName } from '../mesh/boundaries.js';
import { quoted, suggestion } from '../schema/words.js';
import { range } from '../support/arrays.js';
import { LIMITS } from '../support/limits.js';
import { formatPoint } from '../support/wording.js';
import { AXES, evaluateMany, type Expr } from '../symbolic/expression.js';
import { type Case, conditionsOf } from './case.js';
import { caseError, type KeyPath } from './messages.js';

/** A file's coordinates are good to this share of their size, but to no less than the second share of the body's. */
const FILE_ROUNDING = { ofCoordinates: 1e-6, most: 1e-3 };

const hasCondition = (theCase: Case, boundary: string): boolean =>
  conditionsOf(theCase).some(({ given }) => given.has(boundary));

const isBodyName = ({ bodies }: Case, name: string): boolean => bodies.some((body) => body.name === name);

/** The parts of a file that are patches. One name for the whole is no part, and hundreds are not meant as patches. */
export function groupsAsPatches(theCase: Case, body: string, groups: Patches): Patches | undefined {
  const isWhole = groups.names.length === 1 && !groups.ofFacet.includes(NO_PATCH);
  const keepsAll = !isWhole && groups.names.length <= LIMITS.patches;
  return keepPatches(groups, (patch) => {
    const name = patchName(body, patch);
    return !isBodyName(theCase, name) && (keepsAll || hasCondition(theCase, name));
  });
}

function facetsWhere(theCase: Case, key: KeyPath, start: Surface, formula: Expr): number[] {
  const all = range(facetCount(start));
  const centers = all.map((facet) => extentOfFacet(start, facet).center);
  const coordinates = AXES.map((axis, k) => [axis, Float64Array.from(centers, (center) => center[k])]);
  const [values] = evaluateMany([formula], Object.fromEntries(coordinates), all.length);
  const bad = values.findIndex(Number.isNaN);
  if (bad >= 0) {
    const place = formatPoint(centers[bad].slice(0, start.dimension));
    throw caseError(theCase.source, key, `the formula gives NaN at ${place}. Mend it there.`);
  }
  const facets = all.filter((facet) => values[facet] !== 0);
  if (facets.length > 0) return facets;
  const { low, high } = boundsOf(start);
  const span = `At t = 0 the body spans ${formatPoint(low, 7)} to ${formatPoint(high, 7)}`;
  throw caseError(theCase.source, key, `it is 0 at the centroid of every facet. ${span}. Leave room for rounding.`);
}

/** A body's surface with the patches that the case picks. Each takes its facets from those before it. */
export function withPickedPatches(theCase: Case, index: number, body: Body): Surface {
  const rules = Object.entries(theCase.bodies[index].patches ?? {});
  const keyOf = (patch: string): KeyPath => ['bodies', index, 'patches', patch];
  const start = body.surfaceAt(0);
  let { surface } = body;
  for (const [patch, { where, near }] of rules) {
    const facets = near ? faceNear(start, near) : facetsWhere(theCase, [...keyOf(patch), 'where'], start, where!);
    surface = withPatch(surface, patch, facets);
  }
  for (const [patch] of rules) {
    if (surface.patches!.ofFacet.includes(surface.patches!.names.indexOf(patch))) continue;
    throw caseError(theCase.source, keyOf(patch), 'later patches take all of its facets. Pick others.');
  }
  return surface;
}

/** The facets of a body that lie in a face of the box but for a file's rounding, and stay there, with the domain on the box's side. */
function endInFace({ mesh }: Case, body: Body, face: number): number[] {
  const axis = face >> 1;
  if (body.movesAlong[axis]) return [];
  const start = body.surfaceAt(0);
  const { dimension, vertices, facets } = start;
  const size = sizeOf(start);
  const plane = mesh.box[face % 2][axis];
  const reach = Math.min(FILE_ROUNDING.ofCoordinates * Math.max(size, Math.abs(plane)), FILE_ROUNDING.most * size);
  const isInPlane = (coordinate: number): boolean => Math.abs(coordinate - plane) <= reach;
  const outOfBox = (face % 2 ? 1 : -1) * (body.domain === 'inside' ? 1 : -1);
  return range(facetCount(start)).filter(
    (facet) =>
      isInPlane(vertices[dimension * facets[dimension * facet] + axis]) &&
      cornersOf(start, facet).every((corner) => isInPlane(corner[axis])) &&
      outOfBox * extentOfFacet(start, facet).normal[axis] > 0.5,
  );
}

/** A body's vertices, with those of some facets moved onto a face of the box if they lie beyond it. */
function pulledInto(
  { mesh }: Case,
  body: Body,
  face: number,
  end: readonly number[],
  vertices: Float64Array,
): Float64Array {
  const { dimension, facets, vertices: start } = body.surfaceAt(0);
  const axis = face >> 1;
  const pulled = vertices.slice();
  for (const vertex of end.flatMap((facet) => [...facets.subarray(dimension * facet, dimension * (facet + 1))])) {
    const at = dimension * vertex + axis;
    const shift = mesh.box[face % 2][axis] - start[at];
    if (face % 2 ? shift < 0 : shift > 0) pulled[at] = vertices[at] + shift;
  }
  return pulled;
}

/**
 * Shares out the ends of a body that lie in faces of the box. A patch with a condition of its own keeps its facets, and is
 * brought into the box. The others are marked if the case names that face, whose conditions then hold on them.
 */
export function withEndsInFaces(theCase: Case, body: Body): Surface {
  const { names = [], ofFacet } = body.surface.patches ?? {};
  const hasOwn = names.map((patch) => hasCondition(theCase, patchName(body.name, patch)));
  const isKept = (facet: number): boolean => ofFacet !== undefined && hasOwn[ofFacet[facet]];
  let { surface } = body;
  for (const face of range(2 * surface.dimension)) {
    const isNamed = hasCondition(theCase, FACES[face]);
    const end = isNamed || hasOwn.includes(true) ? endInFace(theCase, body, face) : [];
    const kept = end.filter(isKept);
    if (kept.length > 0) surface = { ...surface, vertices: pulledInto(theCase, body, face, kept, surface.vertices) };
    if (!isNamed || kept.length === end.length) continue;
    const boxFaces = surface.boxFaces?.slice() ?? new Int8Array(facetCount(surface)).fill(-1);
    for (const facet of end) if (!isKept(facet)) boxFaces[facet] = face;
    surface = { ...surface, boxFaces };
  }
  return surface;
}

/** Refuses a condition on a patch that the surfaces have turned out to lack, and a patch with another body's name. */
export function checkPatchNames(theCase: Case, bodies: readonly Body[]): void {
  const { source } = theCase;
  const patchesOf = ({ name, surface }: Body): string[] =>
    surface.patches?.names.map((patch) => patchName(name, patch)) ?? [];
  for (const [index, body] of bodies.entries()) {
    const taken = patchesOf(body).find((patch) => isBodyName(theCase, patch));
    if (taken) throw caseError(source, ['bodies', index], `its patch ${quoted(taken)} has a body's name. Rename one.`);
  }
  const known = new Set([...boundaryNames(theCase), ...bodies.flatMap(patchesOf), 'default']);
  for (const { key, given } of conditionsOf(theCase)) {
    const unknown = [...given.keys()].find((name) => !known.has(name));
    if (unknown === undefined) continue;
    const body = bodies.findLast(({ name }) => unknown.startsWith(patchName(name, '')))!;
    const advice = body.surface.patches
      ? suggestion(unknown, patchesOf(body))
      : 'It has none: name them in its file, or with files, patches or caps.';
    throw caseError(source, [...key.split('.'), unknown], `body ${quoted(body.name)} has no such patch. ${advice}`);
  }
}
