// Finds the fluid in a surface, and the ends through which it enters and leaves.
import { parse } from 'node:path';
import { readSoup, repairSoup, withPath } from '../geometry/files/read.js';
import { objText } from '../geometry/files/write-obj.js';
import { type Extent, extentOf, facetsOfPatch, keepPatches } from '../geometry/patches.js';
import { Edges } from '../geometry/repair/edges.js';
import type { Repaired } from '../geometry/repair/repair.js';
import { type Patches, sizeOf, type Surface } from '../geometry/surface.js';
import { dot, minus, norm, scale, type Vector } from '../geometry/vector.js';
import { InputError } from '../support/errors.js';
import { findBore } from './bore.js';
import { type FlatFace, flatFacesOf, freePath, isBehind, rimOf } from './flat-faces.js';
import type { Part } from './starter.js';

export interface End extends Extent {
  /** Its name as a patch. */
  readonly name: string;
  /** If the case must pick the face, a point of it. */
  readonly near?: Vector;
}

export interface Duct extends Repaired {
  /** The file that holds the fluid's surface, and its text if it is a new one. */
  readonly file: string;
  readonly text?: string;
  readonly hasCaps: boolean;
  /** The inlet comes first. */
  readonly ends: readonly End[];
  /** How the ends were found. */
  readonly finding: string;
}

const INLET = /(^|[^a-z])(in|inlet|inflow|entry)([^a-z]|$)/i;
const OUTLET = /(^|[^a-z])(out|outlet|outflow|exit)([^a-z]|$)/i;
const CAP = /^cap\d+$/;
/** Behind an end, the fluid goes on for at least this many of the end's widths. Behind a side it does not. */
const LEAST_DEPTH = 0.75;
/** As a share of the largest end's area. Smaller faces are chamfers and lettering. */
const LEAST_AREA = 0.01;
/** The cosine between an end and the wall at its rim. A mitre or a chamfer stays below it, and a coarse mesh's facet does not. */
const MOST_SLANT = 0.75;
const MOST_ENDS = 32;

const portsOf = (groups: Patches): Patches | undefined =>
  keepPatches(groups, (name) => INLET.test(name) || OUTLET.test(name));

function patchesLike(surface: Surface, pattern: RegExp): End[] {
  const { patches } = surface;
  return (patches?.names ?? [])
    .map((name, patch) => ({ name, ...extentOf(surface, facetsOfPatch(patches!, patch)) }))
    .filter(({ name, area }) => pattern.test(name) && area > 0);
}

function flatEnds(surface: Surface, faces: readonly FlatFace[]): End[] {
  const size = sizeOf(surface);
  const edges = new Edges(surface);
  const isCutOff = (face: FlatFace): boolean =>
    rimOf(edges, face).every(({ across }) => isBehind(face, across) && dot(across.normal, face.normal) < MOST_SLANT);
  const deep = faces.filter(isCutOff).filter(({ point, center, farthest, normal }) => {
    const width = 2 * norm(minus(farthest, center));
    return freePath(surface, point, scale(-1, normal), size) >= LEAST_DEPTH * width;
  });
  const ends = deep.filter(({ area }) => area >= LEAST_AREA * deep[0].area);
  // Of equal ends, the inlet is the first along the axes, as with caps.
  const rank = ({ area }: FlatFace): number => Math.round(100 * (area / ends[0].area));
  const sum = ({ center }: FlatFace): number => center[0] + center[1] + center[2];
  const outlet = (k: number): string => (ends.length > 2 ? `outlet${k}` : 'outlet');
  return ends
    .sort((a, b) => rank(b) - rank(a) || sum(a) - sum(b))
    .map((face, k) => ({ ...face, name: k === 0 ? 'inlet' : outlet(k), near: face.point }));
}

function ductOf(whole: Repaired, file: string): Duct {
  const { surface } = whole;
  const caps = patchesLike(surface, CAP);
  const hasCaps = caps.length > 0;
  const [inlets, outlets] = [INLET, OUTLET].map((pattern) => patchesLike(surface, pattern));
  if (inlets.length === 1 && outlets.length > 0) {
    const ends = [...inlets, ...outlets, ...caps];
    return { ...whole, file, hasCaps, ends, finding: 'The file names its ends' };
  }
  if (caps.length >= 2) return { ...whole, file, hasCaps, ends: caps, finding: 'The open ends get caps' };

  const faces = flatFacesOf(surface);
  const wall = findBore(surface, faces);
  if (!wall) {
    const finding = 'The surface is taken for that of the fluid, and its flat ends for the ports';
    return { ...whole, file, hasCaps, ends: flatEnds(surface, faces), finding };
  }
  const bore = repairSoup(wall, { caps: true }).surface;
  const boreFile = `${parse(file.replace(/\.gz$/i, '')).name}-bore.obj`;
  return {
    ...whole,
    surface: bore,
    file: boreFile,
    text: objText(wall),
    hasCaps: true,
    ends: patchesLike(bore, CAP),
    finding: `The part is taken for a duct's metal. The wall of its bore is in ${boreFile}, whose ends get caps`,
  };
}

export function findDuct({ path, file }: Part): Promise<Duct> {
  return withPath(path, async () => {
    const duct = ductOf(repairSoup(await readSoup(path), { caps: true, patchesOf: portsOf }), file);
    const { length } = duct.ends;
    if (length >= 2 && length <= MOST_ENDS) return duct;
    throw new InputError(
      `a duct needs from 2 to ${MOST_ENDS} ends, and this surface shows ${length}. Leave its ends open, or cut them flat, ` +
        'or name them inlet and outlet in the file. For the flow around the part, use --as stream.',
    );
  });
}
