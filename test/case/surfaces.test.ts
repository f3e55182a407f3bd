import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compileCase } from '../../src/case/compile.js';
import { parseCase } from '../../src/case/load.js';
import { loadSurfaces } from '../../src/case/surfaces.js';
import { boundsOf } from '../../src/geometry/surface.js';
import { scratchFolder } from './scratch.js';

const TETRAHEDRON = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n';

async function bounds(dimension, body) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'my parts'));
  writeFileSync(join(folder, 'my parts', 'pièce.obj'.normalize('NFD')), TETRAHEDRON);
  const mesh = { box: [0, 1].map((value) => Array(dimension).fill(value)), cells: 2 };
  const text = JSON.stringify({ mesh, bodies: [body], physics: { type: 'heat', diffusivity: 1 } });
  const [{ surface }] = await loadSurfaces(compileCase(parseCase(text, join(folder, 'case.json'))));
  return boundsOf(surface);
}

const file = '.\\My Parts\\pièce.OBJ';

it('scales, then shifts, a file named as on Windows', async () => {
  expect(await bounds(3, { file, scale: 4, offset: [1, 2, 3] })).toEqual({ low: [1, 2, 3], high: [5, 6, 7] });
});

it('slices a 2D body at mid-height, or at a scaled height', async () => {
  expect(await bounds(2, { file, scale: 4, offset: [1, 2] })).toEqual({ low: [1, 2], high: [3, 4] });
  expect(await bounds(2, { file, scale: 4, slice: 3 })).toEqual({ low: [0, 0], high: [1, 1] });
});

it('places a shape like a file', async () => {
  const shape = { type: 'box', min: [0, 0], max: [1, 2] };
  expect(await bounds(2, { shape, scale: 2, offset: [1, 1] })).toEqual({ low: [1, 1], high: [3, 5] });
});

it.each([
  [{ file: 'my parts/piece.obj' }, /bodies\[0\]\.file: there is no file .* Did you mean/],
  [{ file, slice: 9 }, 'bodies[0].slice'],
  [{ file, scale: 1e-20, offset: [1, 1] }, 'Check scale and offset'],
  [{ shape: { type: 'box', min: [1, 1], max: [0, 2] } }, 'bodies[0].shape'],
])('names the key of %j', (body, message) => expect(bounds(2, body)).rejects.toThrow(message));
