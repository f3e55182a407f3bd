import { solidCellOf } from '../bodies/elastic/rest-mesh.js';
import { readJoined, type ReadOptions, readSurface } from '../geometry/files/read.js';
import { readSeries } from '../geometry/files/series.js';
import type { Body } from '../geometry/motion/body.js';
import { subdivide } from '../geometry/motion/subdivide.js';
import type { Repaired } from '../geometry/repair/repair.js';
import { movingSection, section } from '../geometry/section.js';
import { shapeSurface } from '../geometry/shapes.js';
import { mapVertices, roundingOf, sizeOf, type Surface } from '../geometry/surface.js';
import { InputError } from '../support/errors.js';
import type { BodySettings, Case } from './case.js';
import { locateSurface } from './locate.js';
import { caseError } from './messages.js';
import { groupsAsPatches, withEndsInFaces, withPickedPatches } from './patches.js';

/** A body must span this many roundings of its coordinates to keep its shape. */
const LEAST_RESOLUTION = 1e4;
/** A surface that bends is split as finely as the mesh, but into no more parts across than this, by dimension. */
const MOST_PARTS = { 2: 4096, 3: 64 };

export interface Loaded extends Repaired {
  /** For a series of surfaces: the vertices in each. */
  readonly frames?: Float64Array[];
}

/** The edge of the fluid's cells at a body. */
export const cellNear = ({ mesh: { box, cells } }: Case, { refine }: BodySettings): number =>
  Math.min(...cells.map((count, axis) => (box[1][axis] - box[0][axis]) / count)) / 2 ** refine.levels;

function bendable(surface: Surface, theCase: Case, body: BodySettings): Surface {
  const { displacement, elastic } = body.motion ?? {};
  if (!displacement && !elastic) return surface;
  const fluidCell = cellNear(theCase, body);
  const cell = elastic ? Math.min(fluidCell, solidCellOf(surface, elastic, fluidCell)) : fluidCell;
  return subdivide(surface, Math.max(cell / 2, sizeOf(surface) / MOST_PARTS[surface.dimension]));
}

const moved = (surface: Surface, { scale, offset }: BodySettings): Surface =>
  mapVertices(surface, (point) => point.map((value, axis) => scale * value + (offset[axis] ?? 0)));

function placed(surface: Surface, body: BodySettings): Surface {
  const result = moved(surface, body);
  if (sizeOf(result) > LEAST_RESOLUTION * roundingOf(result)) return result;
  throw new InputError('its shape is lost to rounding at this size and place. Check scale and offset.');
}

async function loadBody(theCase: Case, body: BodySettings, index: number): Promise<Loaded> {
  const { source, dimension } = theCase;
  async function atKey<T>(keys: string[], action: () => T | Promise<T>): Promise<T> {
    try {
      return await action();
    } catch (error) {
      throw error instanceof InputError ? caseError(source, ['bodies', index, ...keys], error.message) : error;
    }
  }
  const path = body.file === undefined ? undefined : locateSurface(source, index, body.file);
  const { tolerance, caps } = body;
  const options: ReadOptions = { tolerance, caps, patchesOf: (groups) => groupsAsPatches(theCase, body.name, groups) };
  if (body.motion?.frames) {
    const keys = ['motion', 'frames', 'files'];
    const paths = body.motion.frames.files.map((file, k) => locateSurface(source, index, file, [...keys, k]));
    const series = await atKey(keys, () => readSeries(path ? [path, ...paths] : paths, options));
    const solid = await atKey([], () => placed(series.surface, body));
    const frames = series.frames.slice(path ? 1 : 0).map((vertices) => moved({ ...solid, vertices }, body).vertices);
    const flat = dimension === 2 && (await atKey(['slice'], () => movingSection(solid, frames, body.slice)));
    return { repairs: series.repairs, ...(flat || { surface: solid, frames }) };
  }
  function read(): Promise<Repaired> {
    if (path) return atKey(['file'], () => readSurface(path, options));
    if (!body.files) return atKey(['shape'], () => ({ surface: shapeSurface(body.shape!), repairs: [] }));
    const paths = Object.entries(body.files).map(
      ([patch, file]) => [patch, locateSurface(source, index, file, ['files', patch])] as const,
    );
    return atKey(['files'], () => readJoined(new Map(paths), options));
  }
  const { surface, repairs } = await read();
  const solid = await atKey([], () => placed(surface, body));
  const fitted = solid.dimension === dimension ? solid : await atKey(['slice'], () => section(solid, body.slice));
  return { surface: { ...fitted, overlaps: surface.overlaps }, repairs };
}

/** Each body's surface at its starting place, in the case's dimension, with the repairs that its file needed. */
export async function loadSurfaces(theCase: Case): Promise<Loaded[]> {
  const surfaces: Loaded[] = [];
  for (const [index, body] of theCase.bodies.entries()) surfaces.push(await loadBody(theCase, body, index));
  return surfaces;
}

/** A body whose facets are shared out among its boundaries, and split if it is to bend. `create` gives a surface its motion. */
export function withBoundaries(
  theCase: Case,
  index: number,
  loaded: Surface,
  create: (surface: Surface) => Body,
): Body {
  const settings = theCase.bodies[index];
  const patched = settings.patches ? withPickedPatches(theCase, index, create(loaded)) : loaded;
  const body = create(bendable(patched, theCase, settings));
  const marked = withEndsInFaces(theCase, body);
  return marked === body.surface ? body : create(marked);
}
