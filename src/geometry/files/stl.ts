import { InputError } from '../../support/errors.js';
import { checkFacetCount, isCoordinate, MAX_FACETS, SoupBuilder, type Soup } from './soup.js';
import { Words } from './words.js';

const COUNT_OFFSET = 80;
const HEADER_BYTES = 84;
const FACET_BYTES = 50;
const NORMAL_BYTES = 12;

/** Whether the length is just what the facet count asks for. No text passes, whatever the header says. */
export function fitsBinaryStl(bytes: Buffer): boolean {
  return bytes.length >= HEADER_BYTES && bytes.length === HEADER_BYTES + FACET_BYTES * bytes.readUInt32LE(COUNT_OFFSET);
}

export function parseBinaryStl(bytes: Buffer): Soup {
  const stated = bytes.length < HEADER_BYTES ? Infinity : bytes.readUInt32LE(COUNT_OFFSET);
  const room = Math.floor((bytes.length - HEADER_BYTES) / FACET_BYTES);
  if (stated > room && stated > MAX_FACETS) {
    throw new InputError(
      'this is no STL, OBJ, PLY or STEP file, or it is cut short. Export it in one of these formats.',
    );
  }
  if (stated > room) {
    throw new InputError(
      `the file is cut short: it ends at byte ${bytes.length}, in facet ${room + 1} of ${stated}. Copy or export it again.`,
    );
  }
  // Exporters that write to a stream cannot go back to fill in the count.
  const count = stated || room;
  checkFacetCount(count);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const vertices = new Float64Array(9 * count);
  for (let facet = 0; facet < count; facet++) {
    for (let entry = 0; entry < 9; entry++) {
      const offset = HEADER_BYTES + FACET_BYTES * facet + NORMAL_BYTES + 4 * entry;
      const value = view.getFloat32(offset, true);
      if (!isCoordinate(value)) throw new InputError(`facet ${facet + 1}, byte ${offset}: a coordinate is ${value}.`);
      vertices[9 * facet + entry] = value;
    }
  }
  const facets = new Int32Array(3 * count);
  for (let corner = 0; corner < facets.length; corner++) facets[corner] = corner;
  const doubt = stated < room ? `its header counts ${stated} facets and its length ${room}` : undefined;
  return { dimension: 3, vertices, facets, doubt };
}

/** Only the vertices, the ends of facets and the names of solids matter. Normals are skipped, whatever they hold. */
export function parseTextStl(bytes: Buffer): Soup {
  const words = new Words(bytes);
  const soup = new SoupBuilder();
  const coordinate = (): number => {
    words.next();
    return words.coordinate();
  };
  let corners: number[] = [];
  let inFacet = false;
  let ended = false;
  const endFacet = (): void => {
    if (corners.length < 3) words.fail(`a facet has ${corners.length} vertices, and needs three.`);
    soup.addPolygon(corners);
    corners = [];
    inFacet = ended = false;
  };
  while (words.next()) {
    if (words.is('vertex')) {
      corners.push(soup.vertexCount);
      soup.addVertex(coordinate(), coordinate(), coordinate());
      inFacet = true;
    } else if (words.is('facet')) {
      if (corners.length > 0) endFacet();
    } else if (words.is('normal')) {
      inFacet = true;
    } else if (words.is('endloop') || words.is('endfacet')) {
      if (inFacet) endFacet();
    } else if (words.startsWith('solid') || words.startsWith('endsolid')) {
      ended = words.startsWith('endsolid');
      if (inFacet) endFacet();
      soup.startGroup(ended ? '' : words.nameInLine(/\sfacet\s+normal\s/i));
      if (!skipName(words, bytes)) break;
    } else if (corners.length > 0) {
      words.fail(`found ${words.quoted()} where a vertex or endloop belongs. The file is damaged or cut short.`);
    } else if (words.startsWith('#')) {
      words.nextLine();
    }
  }
  if (inFacet) words.fail('the file is cut short inside a facet. Copy or export it again.');
  return { ...soup.finish(), doubt: ended ? undefined : `it ends on line ${words.line} with no endsolid` };
}

const LONGEST_NAME = 512;

/** A name may hold keywords, so it runs to the end of the line, unless the facets follow on that same line. */
function skipName(words: Words, bytes: Buffer): boolean {
  const [rest] = bytes.toString('latin1', words.offset, words.offset + LONGEST_NAME).split(/[\r\n]/, 1);
  return /\sfacet\s+normal(\s+\S+){3}\s+outer\s/i.test(rest) || words.nextLine();
}
