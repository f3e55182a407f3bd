import { cornersOf, normalOf } from '../../src/geometry/facets.js';
import type { Surface } from '../../src/geometry/surface.js';
import { norm, pointAt } from '../../src/geometry/vector.js';

export { objText as obj } from '../../src/geometry/files/write-obj.js';

const triples = (values: ArrayLike<number>): number[][] =>
  Array.from({ length: values.length / 3 }, (_, index) => pointAt(values, index));

/** The unit normal, then the three corners. */
function stlRecord(surface: Surface, facet: number): number[][] {
  const corners = cornersOf(surface, facet);
  const normal = normalOf(corners);
  return [normal.map((value) => value / norm(normal)), ...corners];
}

export function binaryStl(surface: Surface, title = ''): Buffer {
  const count = surface.facets.length / 3;
  const bytes = Buffer.alloc(84 + 50 * count);
  bytes.write(title, 0, 80);
  bytes.writeUInt32LE(count, 80);
  for (let facet = 0; facet < count; facet++) {
    stlRecord(surface, facet)
      .flat()
      .forEach((value, entry) => bytes.writeFloatLE(value, 84 + 50 * facet + 4 * entry));
  }
  return bytes;
}

export function textStl(surface: Surface, name = 'part'): string {
  const facets = triples(surface.facets).map((_, facet) => {
    const [normal, ...corners] = stlRecord(surface, facet).map((point) => point.join(' '));
    const vertices = corners.map((corner) => `    vertex ${corner}\n`).join('');
    return `facet normal ${normal}\n  outer loop\n${vertices}  endloop\nendfacet\n`;
  });
  return `solid ${name}\n${facets.join('')}endsolid ${name}\n`;
}

export function ply(surface: Surface, format: 'ascii' | 'binary_little_endian' | 'binary_big_endian'): Buffer {
  const [points, faces] = [triples(surface.vertices), triples(surface.facets).map((corners) => [3, ...corners])];
  const header =
    `ply\nformat ${format} 1.0\nelement vertex ${points.length}\n` +
    'property double x\nproperty double y\nproperty double z\n' +
    `element face ${faces.length}\nproperty list int int vertex_indices\nend_header\n`;
  if (format === 'ascii')
    return Buffer.from(header + [...points, ...faces].map((row) => `${row.join(' ')}\n`).join(''));
  const body = new DataView(new ArrayBuffer(24 * points.length + 16 * faces.length));
  const littleEndian = format === 'binary_little_endian';
  points.flat().forEach((value, at) => body.setFloat64(8 * at, value, littleEndian));
  faces.flat().forEach((value, at) => body.setInt32(24 * points.length + 4 * at, value, littleEndian));
  return Buffer.concat([Buffer.from(header), new Uint8Array(body.buffer)]);
}
