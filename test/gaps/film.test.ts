import { expect, test } from 'vitest';
import { findFacings } from '../../src/gaps/facing.js';
import { Film } from '../../src/gaps/film.js';
import { Solid } from '../../src/gaps/solid.js';
import { shapeSurface } from '../../src/geometry/shapes.js';

const solid = (shape, domain?) => new Solid(shapeSurface(shape), domain);
const floor = (dimension) =>
  solid({ type: 'box', min: Array(dimension).fill(-9), max: Array(dimension).fill(9).with(-1, 0) });
const facingsOf = (one, other, reach) => findFacings(one, other, { depth: 0, reach, margin: (gap) => gap / 2 });

function squeezeOf(one, other, gap) {
  const [facing] = facingsOf(one, other, 2 * gap);
  expect(facing.gap / gap).toBeCloseTo(1, 1);
  return new Film(one, other, facing, gap / 2).resistanceAt(gap).squeeze;
}

const gap = 0.004;

test.each([
  [
    'a disk',
    solid({ type: 'ball', center: [0.3, 1 + gap], radius: 1 }),
    floor(2),
    3 * Math.SQRT2 * Math.PI * gap ** -1.5,
  ],
  [
    'a disk in a bore',
    solid({ type: 'ball', center: [0, gap - 1], radius: 1 }),
    solid({ type: 'ball', center: [0, 0], radius: 2, segments: 1024 }, 'inside'),
    3 * Math.SQRT2 * Math.PI * (2 / gap) ** 1.5,
  ],
])('the film under %s resists as Reynolds says', (_, one, other, exact) => {
  expect(Math.abs(squeezeOf(one, other, gap) / exact - 1)).toBeLessThan(0.05);
});

test('crossed rods face each other with their edges, and resist as a sphere on a plane does', () => {
  const gap = 4e-4;
  const rod = (from, to) => solid({ type: 'cylinder', from, to, radius: 1, segments: 1024 });
  const [upper, lower] = [rod([-3, 0, 2 + gap], [3, 0, 2 + gap]), rod([0, -3, 0], [0, 3, 0])];
  expect(Math.abs((squeezeOf(upper, lower, gap) * gap) / (6 * Math.PI) - 1)).toBeLessThan(0.05);
});

test('walls that cross face nowhere', () => {
  const shaft = solid({ type: 'cylinder', from: [0, 0, -1], to: [0.2, 0, 1], radius: 0.3, segments: 12 });
  expect(findFacings(shaft, floor(3), { depth: 0.1, reach: 0.1, margin: () => 0.01 })).toEqual([]);
});
