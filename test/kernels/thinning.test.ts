import { expect, test } from 'vitest';
import { thinRule } from '../../src/kernels/thinning.js';
import { monomials } from '../../src/forms/basis.js';
import { range } from '../../src/support/arrays.js';
import { NumberList } from '../../src/support/number-list.js';
import { noise } from '../simulation/cases.js';

const CLOUDS = {
  'fill a cube': ([a, b, c]) => [a, b, c],
  'lie in a plane': ([a, b]) => [a, b, 1 - (a + b) / 2],
  'fill a speck': (point) => point.map((value) => 0.3 + 1e-6 * value),
  coincide: () => [0.1, 0.2, 0.3],
};

test.each(Object.keys(CLOUDS).flatMap((cloud) => [2, 4, 6].map((degree) => [cloud, degree])))(
  'thinning points that %s keeps their moments up to degree %d, with positive weights',
  (cloud, degree) => {
    const { exponents, recipe } = monomials(3, degree);
    const unit = (i, k) => (1 + noise(i, k)) / 2;
    const given = range(2000).map((i) => [...CLOUDS[cloud]([0, 1, 2].map((k) => unit(i, k))), unit(i, 3) ** 4 / 500]);
    const points = new NumberList();
    points.append([9, 9, 9, 9, ...given.flat()]);
    thinRule(points, 4, 4, recipe);

    const [earlier, ...kept] = range(points.length / 4).map((i) => [...points.values.subarray(4 * i, 4 * i + 4)]);
    const moment = (rule, [a, b, c]) => rule.reduce((sum, [x, y, z, w]) => sum + w * x ** a * y ** b * z ** c, 0);
    expect(earlier).toEqual([9, 9, 9, 9]);
    expect(kept.length).toBeLessThan(given.length / 4);
    expect(kept.every((point) => point[3] > 0)).toBe(true);
    for (const powers of exponents) expect(moment(kept, powers)).toBeCloseTo(moment(given, powers), 11);
  },
);
