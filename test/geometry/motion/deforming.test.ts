import { expect, test } from 'vitest';
import { massProperties } from '../../../src/geometry/mass.js';
import { DeformingBody, displacedBy } from '../../../src/geometry/motion/deforming.js';
import { FoldWatch } from '../../../src/geometry/motion/folds.js';
import { throughFrames } from '../../../src/geometry/motion/frames.js';
import { subdivide } from '../../../src/geometry/motion/subdivide.js';
import { Edges } from '../../../src/geometry/repair/edges.js';
import { shapeSurface } from '../../../src/geometry/shapes.js';
import { parseFormula } from '../../../src/schema/formula.js';

test('frames at uneven times reproduce a cubic and its rate', () => {
  const times = [0, 0.3, 0.5, 1.1, 1.2, 2];
  const path = throughFrames(
    times.map((t) => Float64Array.of(t ** 3 - t, 7)),
    2,
    { times },
  );
  expect(path.movesAlong).toEqual([true, false]);
  for (const t of [0, 0.1, 0.8, 1.2, 2]) {
    expect(path.positionsAt(t)[0]).toBeCloseTo(t ** 3 - t, 12);
    expect(path.velocitiesAt(t)[0]).toBeCloseTo(3 * t ** 2 - 1, 12);
  }
});

test('periodic frames converge at fourth order, also across the seam', () => {
  const [coarse, fine] = [16, 32].map((count) => {
    const times = Array.from({ length: count }, (_, k) => 1 + (2 * Math.PI * k) / count);
    const path = throughFrames(
      times.map((t) => Float64Array.of(Math.sin(t), 0)),
      2,
      { times, period: 2 * Math.PI },
    );
    return Math.max(...Array.from({ length: 400 }, (_, k) => Math.abs(path.positionsAt(k / 23)[0] - Math.sin(k / 23))));
  });
  expect(Math.log2(coarse / fine)).toBeGreaterThan(3.8);
});

test('a subdivided box stays closed and keeps its volume', () => {
  const fine = subdivide(shapeSurface({ type: 'box', min: [0, 0, 0], max: [3, 1, 0.2] }), 0.4);
  expect(fine.facets.length).toBeGreaterThan(300);
  expect(new Edges(fine).open).toHaveLength(0);
  expect(massProperties(fine).volume).toBeCloseTo(0.6, 12);
});

test.each([2, 3])('a waist that pinches through is found in %dD, and a fast turn is no fold', (dimension) => {
  const cube = { type: 'box', min: Array(dimension).fill(-1), max: Array(dimension).fill(1) };
  const surface = subdivide(shapeSurface(cube), 0.8);
  const watch = (...formulas) => {
    const displacement = [...formulas, 0].slice(0, dimension).map((text) => parseFormula(text, {}));
    return new FoldWatch(
      new DeformingBody({ name: 'a', surface, domain: 'outside' }, displacedBy(surface, displacement), 0),
    );
  };
  const fold = watch(0, '-t * y * (1 - x^2)').between(0, 1.3);
  expect(fold.time).toBeCloseTo(1, 2);
  expect(Math.abs(fold.where[0])).toBeLessThan(0.8);
  expect(watch('x*cos(t) - y*sin(t) - x', 'x*sin(t) + y*cos(t) - y').between(0, 3)).toBeUndefined();
});
