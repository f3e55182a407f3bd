import { InputError } from '../../support/errors.js';
import { checkFacetCount, isCoordinate, SoupBuilder, type Soup } from './soup.js';
import { Words } from './words.js';

interface Scalar {
  readonly size: number;
  readonly read: (view: DataView, offset: number, littleEndian: boolean) => number;
}

interface Property {
  readonly name: string;
  readonly type: Scalar;
  /** The type of the length, if the property is a list. */
  readonly lengthType?: Scalar;
}

interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

/** The numbers after the header, from text or bytes. */
interface Body {
  /** Undefined at the end of the file. */
  next(type: Scalar): number | undefined;
  place(): string;
}

const SCALARS: [string[], Scalar][] = [
  [['char', 'int8'], { size: 1, read: (view, at) => view.getInt8(at) }],
  [['uchar', 'uint8'], { size: 1, read: (view, at) => view.getUint8(at) }],
  [['short', 'int16'], { size: 2, read: (view, at, little) => view.getInt16(at, little) }],
  [['ushort', 'uint16'], { size: 2, read: (view, at, little) => view.getUint16(at, little) }],
  [['int', 'int32'], { size: 4, read: (view, at, little) => view.getInt32(at, little) }],
  [['uint', 'uint32'], { size: 4, read: (view, at, little) => view.getUint32(at, little) }],
  [['int64'], { size: 8, read: (view, at, little) => Number(view.getBigInt64(at, little)) }],
  [['uint64'], { size: 8, read: (view, at, little) => Number(view.getBigUint64(at, little)) }],
  [['float', 'float32'], { size: 4, read: (view, at, little) => view.getFloat32(at, little) }],
  [['double', 'float64'], { size: 8, read: (view, at, little) => view.getFloat64(at, little) }],
];
const FORMATS = ['ascii', 'binary_little_endian', 'binary_big_endian'];
const CORNER_LISTS = ['vertex_indices', 'vertex_index'];

export function parsePly(bytes: Buffer): Soup {
  const words = new Words(bytes);
  const { format, elements } = parseHeader(words);
  const body = format === 'ascii' ? textBody(words) : binaryBody(bytes, words.offset, format === FORMATS[1]);
  const vertexCount = elements.reduce((sum, { name, count }) => sum + (name === 'vertex' ? count : 0), 0);
  const soup = new SoupBuilder();
  for (const element of elements) readElement(element, body, soup, vertexCount);
  return soup.finish();
}

function parseHeader(words: Words): { format: string; elements: Element[] } {
  const word = (): string => (words.nextInLine() ? words.text().toLowerCase() : '');
  const scalar = (name: string): Scalar =>
    SCALARS.find(([names]) => names.includes(name))?.[1] ?? words.fail(`${words.quoted()} is not a type of PLY.`);
  const elements: Element[] = [];
  let format = '';
  while (words.next() && words.text().toLowerCase() !== 'end_header') {
    if (words.is('format')) {
      format = word();
    } else if (words.is('element')) {
      const [name, count] = [word(), word()];
      if (!/^\d+$/.test(count)) words.fail(`${words.quoted()} is not a count of elements.`);
      if (name === 'face') checkFacetCount(Number(count));
      elements.push({ name, count: Number(count), properties: [] });
    } else if (words.is('property')) {
      const element = elements.at(-1) ?? words.fail('a property comes before any element.');
      const first = word();
      const lengthType = first === 'list' ? scalar(word()) : undefined;
      element.properties.push({ lengthType, type: scalar(lengthType ? word() : first), name: word() });
    }
    words.nextLine();
  }
  if (!words.nextLine()) words.fail('the file is cut short: nothing follows its header.');
  if (!FORMATS.includes(format)) words.fail(`the header must give one of the formats ${FORMATS.join(', ')}.`);
  return { format, elements };
}

function textBody(words: Words): Body {
  return { next: () => (words.next() ? words.number() : undefined), place: () => `line ${words.line}` };
}

function binaryBody(bytes: Buffer, start: number, littleEndian: boolean): Body {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let offset = start;
  return {
    next({ size, read }) {
      if (offset + size > bytes.length) return undefined;
      offset += size;
      return read(view, offset - size, littleEndian);
    },
    place: () => `byte ${offset}`,
  };
}

function readElement({ name, count, properties }: Element, body: Body, soup: SoupBuilder, vertexCount: number): void {
  const column = (...names: string[]): number => {
    const found = properties.findIndex((property) => names.includes(property.name));
    if (found < 0) throw new InputError(`the header gives the element ${name} no property ${names[0]}.`);
    return found;
  };
  const axes = name === 'vertex' ? ['x', 'y', 'z'].map((axis) => column(axis)) : undefined;
  const cornerColumn = name === 'face' || name === 'tristrips' ? column(...CORNER_LISTS) : -1;
  const values = new Float64Array(properties.length).fill(NaN);
  let row = 0;
  const fail = (cause: string): never => {
    throw new InputError(`${body.place()}, ${name} ${row + 1} of ${count}: ${cause}`);
  };
  const next = (type: Scalar): number => body.next(type) ?? fail('the file is cut short. Copy or export it again.');

  for (; row < count && properties.length > 0; row++) {
    const corners: number[] = [];
    properties.forEach(({ type, lengthType }, at) => {
      if (!lengthType) return void (values[at] = next(type));
      const length = next(lengthType);
      if (!Number.isInteger(length) || length < 0) fail(`${length} is not the length of a list.`);
      checkFacetCount(length / 4);
      for (let entry = 0; entry < length; entry++) {
        const value = next(type);
        if (at === cornerColumn) corners.push(value);
      }
    });
    if (axes) {
      if (!axes.every((at) => isCoordinate(values[at]))) fail('a coordinate is not a finite number.');
      soup.addVertex(values[axes[0]], values[axes[1]], values[axes[2]]);
    }
    for (const polygon of name === 'tristrips' ? stripTriangles(corners) : [corners]) {
      const stray = polygon.find((corner) => !(Number.isInteger(corner) && corner >= 0 && corner < vertexCount));
      if (stray !== undefined) fail(`there is no vertex ${stray}; they count from 0 to ${vertexCount - 1}.`);
      soup.addPolygon(polygon);
    }
  }
}

/** Strips are parted by -1, and every other triangle of a strip runs backwards. */
function* stripTriangles(corners: number[]): Generator<number[]> {
  let start = 0;
  for (let at = 0; at < corners.length; at++) {
    if (corners[at] === -1) start = at + 1;
    if (at < start + 2) continue;
    const triangle = corners.slice(at - 2, at + 1);
    if (new Set(triangle).size === 3) yield (at - start) % 2 ? triangle.reverse() : triangle;
  }
}
