import { createRequire } from 'node:module';
import { range } from '../../support/arrays.js';
import { InputError } from '../../support/errors.js';
import { sizeOf } from '../surface.js';
import { SoupBuilder, type Soup } from './soup.js';

interface Tessellation {
  success: boolean;
  meshes: { attributes: { position: { array: number[] } }; index: { array: number[] } }[];
}

interface OpenCascade {
  ReadStepFile(content: Uint8Array, parameters: Record<string, string | number>): Tessellation;
}

/** Of the model's size. */
const DEFAULT_TOLERANCE = 2e-4;

/** Of the model's size too. A curved face would get more facets than the limit, and only after minutes. */
const FINEST_TOLERANCE = 1e-6;

/** Of the model's size too. STEP files state their numbers to about twelve digits. */
const SAME_LEVEL = 1e-10;

/** The largest angle between neighbouring facets on a curved face, in radians. */
const ANGULAR_TOLERANCE = 0.3;

/** The entity that names another file, and how much of it is looked at. */
const EXTERNAL = 'DOCUMENT_FILE';
const LONGEST_ENTITY = 1000;

/** Tessellates a CAD model, in millimetres. No facet is farther from the model than the tolerance. */
export async function parseStep(bytes: Buffer, tolerance?: number): Promise<Soup> {
  if (!bytes.includes('END-ISO-10303-21')) {
    throw new InputError('the file is cut short: it lacks the closing END-ISO-10303-21. Copy or export it again.');
  }
  const [part, ...others] = externalParts(bytes);
  if (part) {
    throw new InputError(
      `this assembly keeps parts in other files (${part}${others.length > 0 ? ` and ${others.length} more` : ''}), ` +
        'which are not read. Export it as a single STEP file, with no external references.',
    );
  }
  if (tolerance !== undefined) {
    const finest = FINEST_TOLERANCE * sizeOf(await parseStep(bytes));
    if (!(tolerance >= finest) && finest < Infinity) {
      throw new InputError(`the tolerance ${tolerance} mm is too fine. Give at least ${finest.toPrecision(2)}.`);
    }
  }
  const messages: string[] = [];
  const cascade = await loadOpenCascade((message) => messages.push(message));
  const { success, meshes } = tessellate(cascade, bytes.subarray(bytes.indexOf('ISO-10303-21')), tolerance);
  const complaint = messages
    .find((message) => /err|fail/i.test(message))
    ?.replace(/\*+/g, '')
    .trim();
  if (!success) throw new InputError(`the STEP model cannot be read${complaint ? ` (${complaint})` : ''}.`);

  const soup = new SoupBuilder();
  for (const { attributes, index } of meshes) {
    const first = soup.vertexCount;
    const { array } = attributes.position;
    for (let at = 0; at < array.length; at += 3) soup.addVertex(array[at], array[at + 1], array[at + 2]);
    for (let at = 0; at < index.array.length; at += 3) {
      soup.addPolygon(index.array.slice(at, at + 3).map((vertex) => first + vertex));
    }
  }
  const surface = soup.finish();
  for (const axis of range(3)) joinCloseLevels(surface.vertices, axis, SAME_LEVEL * sizeOf(surface));
  return { ...surface, doubt: complaint };
}

/**
 * Makes the coordinates along an axis equal where they differ by rounding. Placing a part leaves the facets of one flat face,
 * and the faces of parts that fit, in planes that all cross each other, and the exact cut would follow each crossing.
 */
function joinCloseLevels(vertices: Float64Array, axis: number, tolerance: number): void {
  const places = range(vertices.length / 3).map((vertex) => 3 * vertex + axis);
  let level = -Infinity;
  for (const at of places.sort((a, b) => vertices[a] - vertices[b])) {
    if (vertices[at] > level + tolerance) level = vertices[at];
    vertices[at] = level;
  }
}

/** The STEP files that a model refers to. Without them it would lack parts, or all of its shape. */
function externalParts(bytes: Buffer): string[] {
  const names = new Set<string>();
  for (let at = bytes.indexOf(EXTERNAL); at >= 0; at = bytes.indexOf(EXTERNAL, at + 1)) {
    const entity = bytes.toString('utf8', at + EXTERNAL.length, at + LONGEST_ENTITY).replace(/[\r\n]/g, '');
    const name = /^\s*\(\s*'([^']+\.(stp|step|stpz|p21))'/i.exec(entity)?.[1];
    if (name) names.add(name);
  }
  return [...names];
}

function tessellate(cascade: OpenCascade, bytes: Buffer, tolerance?: number): Tessellation {
  try {
    return cascade.ReadStepFile(bytes, {
      linearUnit: 'millimeter',
      linearDeflectionType: tolerance === undefined ? 'bounding_box_ratio' : 'absolute_value',
      linearDeflection: tolerance ?? DEFAULT_TOLERANCE,
      angularDeflection: ANGULAR_TOLERANCE,
    });
  } catch {
    // A broken model surfaces as a C++ exception or a trap, and neither says more than that.
    return { success: false, meshes: [] };
  }
}

function loadOpenCascade(print: (message: string) => void): Promise<OpenCascade> {
  let start: (options: object) => Promise<OpenCascade>;
  try {
    start = createRequire(import.meta.url)('occt-import-js');
  } catch {
    throw new InputError(
      'STEP files need the optional package occt-import-js. Run "npm install occt-import-js", or export an STL file.',
    );
  }
  return start({ print, printErr: print });
}
