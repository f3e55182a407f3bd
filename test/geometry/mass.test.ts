import { expect, test } from 'vitest';
import { massProperties } from '../../src/geometry/mass.js';
import { repair } from '../../src/geometry/repair/repair.js';
import { shapeSurface } from '../../src/geometry/shapes.js';
import { mapVertices } from '../../src/geometry/surface.js';

const near = (values) => values.map((value) => expect.closeTo(value, 12));

test.each([0, 1e9])('a box at %d from the origin has its textbook inertia', (far) => {
  const box = shapeSurface({ type: 'box', min: [far, far, far], max: [far + 1, far + 2, far + 3] });
  expect(massProperties(box)).toEqual({
    volume: expect.closeTo(6, 12),
    area: 22,
    centroid: near([far + 0.5, far + 1, far + 1.5]),
    inertia: [near([6.5, 0, 0]), near([0, 5, 0]), near([0, 0, 2.5])],
  });
});

test('a shear gives products of inertia', () => {
  const cube = shapeSurface({ type: 'box', min: [0, 0, 0], max: [1, 1, 1] });
  const { inertia } = massProperties(mapVertices(cube, ([x, y, z]) => [x + y, y, z]));
  expect(inertia).toEqual([near([1 / 6, -1 / 12, 0]), near([-1 / 12, 1 / 4, 0]), near([0, 0, 1 / 4])]);
});

test('a right triangle has its centroid at a third of each leg', () => {
  const points = [
    [0, 0],
    [3, 0],
    [0, 4],
  ];
  expect(massProperties(shapeSurface({ type: 'polygon', points }))).toEqual({
    volume: expect.closeTo(6, 12),
    area: expect.closeTo(12, 12),
    centroid: near([1, 4 / 3]),
    inertia: [near([16 / 3, 2, 0]), near([2, 3, 0]), near([0, 0, 25 / 3])],
  });
});

test.each([2, 3])('in %dD, solids that overlap count as their union', (dimension) => {
  const box = (from, to) =>
    shapeSurface({ type: 'box', min: [from, 0, 0].slice(0, dimension), max: [to, 1, 2].slice(0, dimension) });
  const [a, b] = [box(0, 2), box(1, 3.5)];
  const vertices = Float64Array.of(...a.vertices, ...b.vertices);
  const facets = Int32Array.of(...a.facets, ...b.facets.map((vertex) => vertex + a.vertices.length / dimension));
  const both =
    dimension === 3 ? repair({ dimension, vertices, facets }).surface : { dimension, vertices, facets, overlaps: true };
  const { volume, area, centroid, inertia } = massProperties(box(0, 3.5));
  expect(massProperties(both)).toEqual({
    volume: expect.closeTo(volume, 12),
    area: expect.closeTo(area, 12),
    centroid: near(centroid),
    inertia: inertia.map(near),
  });
});
