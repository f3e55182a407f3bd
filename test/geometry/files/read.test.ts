import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { binaryStl, obj, ply, textStl } from '../../../scripts/parts/formats.js';
import { gear } from '../../../scripts/parts/gear.js';
import { wing } from '../../../scripts/parts/wing.js';
import { readSurface } from '../../../src/geometry/files/read.js';
import { Words } from '../../../src/geometry/files/words.js';
import { massProperties } from '../../../src/geometry/mass.js';
import { shapeSurface } from '../../../src/geometry/shapes.js';
import { mapVertices } from '../../../src/geometry/surface.js';
import { InputError } from '../../../src/support/errors.js';
import { soupOf, trianglesOf } from '../repair/solids.js';
import { CYLINDER_STEP } from './cylinder-step.js';

const folder = mkdtempSync(join(tmpdir(), 'cutslab-'));
const path = join(folder, 'pièce 1.dat');
afterAll(() => rmSync(folder, { recursive: true }));

function read(content, options?) {
  writeFileSync(path, content);
  return readSurface(path, options);
}

function patched(bytes, change) {
  const copy = Buffer.from(bytes);
  change(copy);
  return copy;
}

function plyOfLongs({ vertices, facets }) {
  const vertex = `element vertex ${vertices.length / 3}\n${[...'xyz'].map((axis) => `property double ${axis}\n`).join('')}`;
  const face = `element face ${facets.length / 3}\nproperty list uint64 int64 vertex_indices\n`;
  const rows = BigInt64Array.from(
    [...facets].flatMap((corner, k) => (k % 3 ? [corner] : [3, corner])),
    BigInt,
  );
  const header = `ply\nformat binary_little_endian 1.0\n${vertex}${face}end_header\n`;
  return Buffer.concat([header, vertices.slice().buffer, rows.buffer].map((part) => Buffer.from(part)));
}

const single = (surface) => mapVertices(surface, (point) => point.map(Math.fround));
const solid = single(shapeSurface({ type: 'ball', center: [0.1, -20, 3e-5], radius: 1.5, segments: 16 }));
const [text, binary] = [textStl(solid), binaryStl(solid)];
const halves = [trianglesOf(solid).slice(0, 9), trianglesOf(solid).slice(9)].map((half) => textStl(soupOf(half)));
const vertexCount = solid.vertices.length / 3;

test.each([
  ['binary STL', binary],
  ['binary STL that starts with solid', binaryStl(solid, 'solid part\nfacet normal')],
  ['binary STL with trailing bytes', Buffer.concat([binaryStl(solid, 'solid'), Buffer.alloc(77, 10)])],
  ['binary STL with a count of 0', patched(binaryStl(solid, 'solid'), (bytes) => bytes.writeUInt32LE(0, 80))],
  ['binary STL with a NaN normal', patched(binary, (bytes) => bytes.writeFloatLE(NaN, 84))],
  ['text STL', text],
  ['several solids', halves.join('\ufeff')],
  ['capitals', text.toUpperCase()],
  ['CR', text.replaceAll('\n', '\r')],
  ['CR LF, tabs and a closing Ctrl-Z', `${text.replaceAll('\n', '\r\n').replaceAll(' ', '\t')}\x1a`],
  ['one line', text.replaceAll('\n', ' ')],
  ['a byte-order mark', `\ufeff${text}`],
  ['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE with no mark', Buffer.from(text, 'utf16le').swap16()],
  ['a legacy code page', Buffer.from(textStl(solid, 'Düse'), 'latin1')],
  ['no-break spaces', text.replaceAll(' ', '\xa0')],
  ['keywords in the name', textStl(solid, 'vertex of a facet')],
  ['decimal commas', text.replaceAll('.', ',')],
  ['NaN normals', text.replace(/normal.*/g, 'normal -1.#IND00 nan NaN')],
  ['no endsolid', text.replace(/endsolid.*/, '')],
  ['gzipped text', gzipSync(text)],
  ['gzipped binary', gzipSync(binary)],
  ['OBJ', obj(solid)],
  ['OBJ with materials, slashes and comments', `mtllib a.mtl\n${obj(solid).replace(/ (\d+)$/gm, ' $1/1/1 # f')}`],
  ['OBJ with continued lines', obj(solid).replace(/ (\d+)$/gm, ' \\\n$1')],
  ['OBJ with a backslash that touches a word', obj(solid).replace(/ (\S+)$/gm, '\\\r\n$1')],
  ['OBJ with one that touches the keyword', `# C:\\parts\\\n${obj(solid).replace(/^([vf]) /gm, '$1\\\n')}`],
  ['PLY with 64-bit integers', plyOfLongs(solid)],
  ['OBJ counted from the end', obj(solid).replace(/(?<=^f.* )\d+/gm, (index) => index - vertexCount - 1)],
  ['text PLY', ply(solid, 'ascii')],
  [
    'PLY with colours',
    String(ply(solid, 'ascii'))
      .replace(/^(\S+ \S+ [\d.e-]+)$(?<=^[\d-].*)/gm, '$1 255')
      .replace('double z', 'double z\nproperty uchar red'),
  ],
  ['little-endian PLY', ply(solid, 'binary_little_endian')],
  ['big-endian PLY', ply(solid, 'binary_big_endian')],
])('reads %s exactly', async (_, content) => {
  const { surface, repairs } = await read(content);
  expect(repairs).toEqual([]);
  expect(String(trianglesOf(surface))).toBe(String(trianglesOf(solid)));
});

test('numbers are rounded as the language rounds them', () => {
  const spelled = fc
    .tuple(fc.double({ min: -1e25, max: 1e25, noNaN: true }), fc.nat(18))
    .chain(([value, digits]) => fc.constantFrom(value.toExponential(digits), value.toFixed(digits)));
  const property = fc.property(spelled, (word) => {
    const words = new Words(Buffer.from(word));
    return words.next() && words.number() === Number(word);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test.each([0, 1, 2, 3, 4, 5, 6])('a face that is not convex keeps its area, from corner %d', async (start) => {
  const outline = ['0 0', '1 0', '2 0', '2 1', '1 1', '1 2', '0 2'];
  const ring = outline.map((_, at) => ((at + start) % 7) + 1);
  const lines = [
    ...[0, 1].flatMap((z) => outline.map((point) => `v ${point} ${z}`)),
    `f ${ring.toReversed().join(' ')}`,
    `f ${ring.map((vertex) => vertex + 7).join(' ')}`,
    ...ring.map((a) => `f ${a} ${(a % 7) + 1} ${(a % 7) + 8} ${a + 7}`),
  ];
  const { surface, repairs } = await read(lines.join('\n'));
  expect(repairs).toEqual([]);
  expect(massProperties(surface)).toMatchObject({ volume: expect.closeTo(3, 13), area: 14 });
});

test('a STEP model is tessellated to within the tolerance', { timeout: 60_000 }, async () => {
  const tolerance = 1e-3;
  const { volume, area } = massProperties((await read(CYLINDER_STEP, { tolerance })).surface);
  expect(volume).toBeLessThan(2000 * Math.PI);
  expect(volume).toBeGreaterThan(2000 * Math.PI - tolerance * area);
  await expect(read(CYLINDER_STEP, { tolerance: 1e-12 })).rejects.toThrow(/too fine/);
});

test('a flat face of a STEP model stays in one plane, though rounding has tilted it', { timeout: 60_000 }, async () => {
  const tilted = CYLINDER_STEP.replace("DIRECTION('',(0.,0.,1.))", "DIRECTION('',(1.E-13,0.,1.))");
  const { vertices } = (await read(tilted)).surface;
  expect(new Set(vertices.filter((_, at) => at % 3 === 2)).size).toBe(2);
});

test.each([
  ['an empty file', '', /empty/],
  ['no facets in text', 'solid\nendsolid\n', /no facets/],
  ['no facets in binary', Buffer.alloc(84), /no facets/],
  ['binary cut short', binary.subarray(0, 1000), /cut short.* facet 19 of 128/],
  ['a count that is too low', patched(binary, (bytes) => bytes.writeUInt32LE(127, 80)), /counts 127 facets/],
  ['text cut inside a facet', text.slice(0, text.indexOf('endloop')), /line 7: .*cut short/],
  ['text cut between facets', text.slice(0, text.lastIndexOf('facet normal')), /cut short.* no endsolid/],
  ['gzip cut short', gzipSync(text).subarray(0, 500), /gzip.* cut short/],
  ['PLY cut short', ply(solid, 'binary_big_endian').subarray(0, -5), /face 128 of 128: .*cut short/],
  [
    'STEP with a part in another file',
    CYLINDER_STEP.replace('DATA;', "DATA;\n#999=DOCUMENT_FILE('nut.stp','','',#1,'',$);"),
    /other files \(nut.stp\)/,
  ],
  ['OBJ with a backslash inside a line', 'v 0 0 0\nf 1 \\ 1 1\n1 1', /line 2: a backslash/],
  ['STEP cut short', CYLINDER_STEP.slice(0, 900), /cut short/],
  ['NaN in text', text.replace(/vertex \S+/, 'vertex nan'), /line 4: .*"nan"/],
  ['NaN in binary', patched(binary, (bytes) => bytes.writeFloatLE(NaN, 150)), /facet 2, .*NaN/],
  ['a comma among points', `${obj(solid)}v 1,234 0 0`, /line 195: .*ambiguous/],
  ['a missing vertex', `${obj(solid)}f 1 2 999`, /line 195: .*vertex 999/],
  ['too many facets', String(ply(solid, 'ascii')).replace('face 128', 'face 5000001'), /5,000,000 facets/],
  ['another format', '<html></html>', /no STL, OBJ, PLY or STEP/],
])('refuses %s, and names the file', async (_, content, message) => {
  const error = await read(content).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(error.message).toContain(path);
});

test('refuses a missing file, a folder and a file above the limit', async () => {
  await expect(readSurface(join(folder, 'absent.stl'))).rejects.toThrow(/absent.stl: .*no such file/);
  await expect(readSurface(folder)).rejects.toThrow(/folder/);
  writeFileSync(path, '');
  truncateSync(path, 2 ** 30 + 1);
  await expect(readSurface(path)).rejects.toThrow(/1 GiB/);
});

test.each(Object.entries({ gear, wing }))('the shipped %s is what its generator makes', async (name, part) => {
  const { surface, repairs } = await readSurface(`jobs/parts/${name}.stl`);
  expect(repairs).toEqual([]);
  expect(String(trianglesOf(surface))).toBe(String(trianglesOf(single(part()))));
});
