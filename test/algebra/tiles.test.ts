import { expect, test } from 'vitest';
import { tilesOf } from '../../src/algebra/tiles.js';

/** A lattice of so many points along each axis. */
function lattice(...counts) {
  const [nx, ny, nz] = counts;
  return Float64Array.from({ length: 3 * nx * ny * nz }, (_, i) => {
    const point = Math.floor(i / 3);
    return [point % nx, Math.floor(point / nx) % ny, Math.floor(point / nx / ny)][i % 3];
  });
}

test('points that are few enough are one tile', () => {
  expect(new Set(tilesOf(lattice(4, 4, 4), 64))).toEqual(new Set([0]));
  expect(tilesOf(lattice(0, 0, 0), 64)).toHaveLength(0);
});

test('a long box is parted into cubes', () => {
  const points = lattice(16, 4, 8);
  const tiles = tilesOf(points, 64);
  const cubeOf = (point) => [0, 1, 2].map((axis) => points[3 * point + axis] >> 2).join();
  expect(new Set(tiles).size).toBe(8);
  expect(new Set(Array.from(tiles, (tile, point) => `${tile} ${cubeOf(point)}`)).size).toBe(8);
});
