import { expect, test } from 'vitest';
import { loadSurfaces } from '../../src/case/surfaces.js';
import { isRoundAbout } from '../../src/geometry/revolution.js';
import { caseOf } from '../simulation/solve.js';

async function surfaceOf(dimension, shape) {
  const mesh = { box: [Array(dimension).fill(-2), Array(dimension).fill(2)], cells: 4 };
  const [{ surface }] = await loadSurfaces(
    caseOf({ mesh, bodies: [{ shape }], physics: { type: 'stokes', viscosity: 1 } }),
  );
  return surface;
}

const outline = (radiusAt) => ({
  type: 'polygon',
  points: Array.from({ length: 200 }, (_, k) =>
    [Math.cos, Math.sin].map((wave) => radiusAt(k) * wave((k * Math.PI) / 100)),
  ),
});

test.each([
  ['a circle', { type: 'ball', center: [0, 0], radius: 1, segments: 32 }, true],
  ['a dodecagon', { type: 'ball', center: [0, 0], radius: 1, segments: 12 }, false],
  ['a circle that is a little off its axis', { type: 'ball', center: [0.001, 0], radius: 1, segments: 256 }, false],
  ['a circle with a small notch', outline((k) => (k === 7 ? 0.99 : 1)), false],
  ['a slight oval', outline((k) => 1 + 0.002 * Math.cos((k * Math.PI) / 50)), false],
  ['a sphere', { type: 'ball', center: [0, 0, 0.3], radius: 1, segments: 48 }, true],
  ['a cube', { type: 'box', min: [-1, -1, -1], max: [1, 1, 1] }, false],
])('whether %s is round about z', async (_, shape, isRound) => {
  const dimension = (shape.center ?? shape.min ?? [0, 0]).length;
  expect(isRoundAbout(await surfaceOf(dimension, shape), Array(dimension).fill(0), [0, 0, 1])).toBe(isRound);
});
